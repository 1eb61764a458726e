"""Builds the simulator, runs the cases on all cores, and records the results."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import spec
from hls import origin, rtl
from hls.project import MANIFEST, Project
from ref.link.channel import noise_sigma
from spec.support.command import command_line
from spec.support.errors import InputError
from verif import results
from verif.architectures import architecture_of
from verif.plan import cases
from verif.plan.cases import Case
from verif.plan.library import PAPER_POINTS, Library, suitable_points
from verif.results import RegressionRun
from verif.roms.comparison import check_roms
from verif.sim import build
from verif.sim.coverage import Coverage
from verif.sim.script import Outcome
from verif.sim.simulation import Simulation
from verif.sim.verilog import Verilog, read_folder
from verif.sim.waves import MEGABYTE

Progress = Callable[[str, float], None]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of the command, under the same names."""

    rtl: Path | None = None
    ebn0: list[float] = field(default_factory=list)
    full: bool = False
    batches: int = 1
    batch_frames: int = cases.BATCH_FRAMES
    seed: int = 1
    only: list[str] = field(default_factory=list)
    frames: Path | None = None
    waves: int | None = None
    waves_limit: float = 200
    coverage: bool = False
    soak: int | None = None
    simulator: str | None = None
    jobs: int = field(default_factory=lambda: os.cpu_count() or 1)

    @property
    def step(self) -> str:
        """A part of the plan must not replace the results of the whole."""
        return "replay" if self.only or self.frames else "coverage" if self.coverage else "verif"

    @property
    def waves_bytes(self) -> int:
        return int(self.waves_limit * MEGABYTE)

    def command(self, project: Project, **changes: object) -> str:
        words = [str(project.shown)]
        defaults = vars(Settings()) | {"seed": None}
        for name, value in (vars(self) | changes).items():
            if name == "jobs" or value == defaults.get(name):
                continue
            text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            option = f"--{name.replace('_', '-')}"
            if value is True:
                words.append(option)
            else:
                words += [f"{option}={text}"] if text.startswith("-") else [option, text]
        return command_line("verif", *words)


def run(
    project: Project, settings: Settings, progress: Progress = lambda stage, done: None
) -> dict[str, Any]:
    tools = build.tools()
    manifest = project.manifest
    library, chosen = plan(project, settings)
    verilog, inputs = verilog_of(project, settings, progress)
    roms = None if settings.step == "replay" else check_roms(project, library.design, verilog)

    work = project.work("verif")
    progress("Verilator", 0)
    executable = build.simulator(
        verilog,
        manifest,
        work,
        waves=settings.waves is not None,
        coverage=settings.coverage,
        jobs=settings.jobs,
        on_progress=lambda done: progress("Verilator", done),
    )
    simulation = Simulation(
        executable=executable,
        rtl=verilog.folder,
        work=work,
        waves_from=settings.waves,
        waves_bytes=settings.waves_bytes,
        coverage=settings.coverage,
    )
    counts = Coverage(verilog) if settings.coverage else None

    def simulate(case: Case) -> RegressionRun:
        start = time.monotonic()
        make = case.maker(library, manifest, settings.seed)
        script, excuse = case.script(make, settings.seed), case.scenario.excuse(make)
        # Without a frame to send, there is nothing that the Verilog could get wrong.
        lacks_frames = not excuse and case.scenario.lacks_frames(script.steps)
        outcome = Outcome() if lacks_frames else simulation.run(case.name, script)
        if counts:
            counts.absorb(simulation.counts(case.name))
        waves = outcome.failure.waves_from if outcome.failure else 0
        traced = simulation.waves(case.name)
        return RegressionRun(
            case=case,
            outcome=outcome,
            excuse=excuse,
            lacks_frames=lacks_frames,
            seconds=time.monotonic() - start,
            replay=settings.command(project, only=[case.name], waves=waves),
            waves=project.show(traced) if settings.waves is not None and traced.exists() else None,
        )

    runs = _in_parallel(simulate, chosen, settings.jobs, progress)
    if counts:
        counts.save(work / "coverage.dat")
    return results.write(
        project,
        settings.step,
        runs,
        command=settings.command(project),
        tool=tools,
        inputs=inputs,
        seed=settings.seed,
        roms=roms,
        coverage=counts.summary() if counts else None,
        **provenance(project, settings, verilog),
    )


def plan(project: Project, settings: Settings) -> tuple[Library, list[Case]]:
    library = library_of(project, settings)
    return library, _cases(project, settings, library)


def library_of(project: Project, settings: Settings) -> Library:
    design = design_of(project)
    points = PAPER_POINTS if project.manifest.get("paper_decoder") else suitable_points(design)
    return Library(design, points, settings.seed, settings.full)


def verilog_of(
    project: Project, settings: Settings, progress: Progress
) -> tuple[Verilog, dict[str, str]]:
    """The Verilog to test, lowered if need be, and the hashes for a result's `inputs`."""
    sources: list[Path] = []
    if settings.rtl is None:
        progress("open flow", 0)
        rtl.ensure(project)
        sources = project.design_files
    verilog = read_folder(settings.rtl or project.show(project.rtl), project.top)
    return verilog, project.hashes([*sources, *verilog.files])


def provenance(project: Project, settings: Settings, verilog: Verilog) -> dict[str, Any]:
    """The keys of a result that say which Verilog it is about."""
    untested = origin.unused_vitis_verilog(project, verilog.folder)
    return {
        "rtl": project.relative(verilog.folder),
        "rtl_origin": origin.origin(project, verilog.folder),
        "rtl_fingerprint": verilog.fingerprint,
        "vitis_command": settings.command(project, rtl=untested) if untested else None,
    }


def design_of(project: Project) -> spec.Design:
    path, manifest = project.shown / MANIFEST, project.manifest
    architecture_of(project)  # Refuses an unknown one by its name.
    if "tester_of" in manifest:
        raise InputError(f"{project.shown} is a test system: name the core's folder, above it")
    needed: dict[str, tuple[str, ...]] = {
        "hardware": ("groups", "contexts", "load_clocks"),
        "s_axis": ("tdata_bits", "tuser_bits", "beats", "samples_per_beat", "sample_bits", "tuser"),
        "m_axis": ("tdata_bits", "tuser_bits", "beats", "bits_per_beat", "tuser"),
        "design": ("code",),
    }
    if manifest.get("interface") == "dma":
        port = ("tdata_bits", "beats", "record_bytes", "record")
        needed |= {"s_axis": (*port, "sample_bits"), "m_axis": (*port, "bits")}
    for table, keys in needed.items():
        for key in keys:
            if not isinstance(manifest.get(table), dict) or not manifest[table].get(key):
                raise InputError(f"{path}: {table}.{key} is missing: emit the project again")
    try:
        return spec.from_dict(manifest["design"])
    except spec.InputError as error:
        raise InputError(f"{path}: {error}") from None


def _cases(project: Project, settings: Settings, library: Library) -> list[Case]:
    points, manifest = library.points, project.manifest
    if settings.frames:
        planned = cases.saved(settings.frames, library, manifest)
    else:
        chosen = settings.ebn0 or (points if settings.full else (points[0], points[-1]))
        for point in chosen:
            noise_sigma(library.design.code, point)  # Refuses a bad one before the long build.
        # The longest cases first, so that no core is left with one of them at the end.
        planned = cases.batches(
            sorted(set(chosen)), settings.batches, settings.batch_frames, settings.seed
        )
        interface = manifest.get("interface", "stream")
        planned += cases.directed(architecture_of(project).scenarios, interface)
    return cases.select(planned, settings.only) if settings.only else planned


def _in_parallel(
    simulate: Callable[[Case], RegressionRun], chosen: list[Case], jobs: int, progress: Progress
) -> list[RegressionRun]:
    pool = ThreadPoolExecutor(jobs)
    try:
        progress("cocotb", 0)
        futures = [pool.submit(simulate, case) for case in chosen]
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            progress("cocotb", done / len(futures))
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)
