"""`verif --prove`: whatever an architecture can prove of the open flow's Verilog."""

from importlib import metadata

from hls.project import Project
from spec.support.errors import InputError
from spec.support.extras import require_package
from verif.architectures import architecture_of
from verif.proof import frames
from verif.proof.lemmas import session as lemmas
from verif.regression import (
    Progress,
    Result,
    Settings,
    check,
    design_of,
    provenance,
    quiet,
    verilog_of,
)


@check("prove")
def run(project: Project, settings: Settings, progress: Progress = quiet) -> Result:
    """Prove the open flow's Verilog; write and return results/prove.json."""
    if settings != Settings(rtl=settings.rtl, jobs=settings.jobs):
        raise InputError("--prove covers every run, and takes only --rtl, --jobs and --json")
    for package in ("pyosys", "pysat"):
        require_package(package, "synth")
    architecture, design = architecture_of(project), design_of(project)
    if not architecture.proof:
        raise InputError(f"there is no proof for {project.info.hardware.title}: use --soak FRAMES")
    verilog, inputs = verilog_of(project, settings, progress)

    work = project.work("prove")
    found = frames.prove(project, verilog, architecture.proof, work, progress)
    stated = architecture.lemmas(design) if architecture.lemmas else []
    found["lemmas"] = stated and lemmas.prove(project, verilog, stated, work, progress)
    complaints = [
        *map(frames.complaint, found["properties"]),
        *map(lemmas.complaint, found["lemmas"]),
    ]
    yosys, pysat = map(metadata.version, ("pyosys", "python-sat"))
    return project.write_result(
        "prove",
        command=settings.command(project, prove=True, seed=None),
        tool=f"Yosys {yosys} and the CaDiCaL of PySAT {pysat}",
        passed=not any(complaints),
        inputs=inputs,
        failures=list(filter(None, complaints)),
        waves=[row["waves"] for row in found["properties"] if row["waves"]],
        **found,
        # Vitis's Verilog cannot be proved, so the command for it is the regression's.
        **provenance(project, settings, verilog),
    )
