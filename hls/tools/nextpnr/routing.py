"""From the open flow's Verilog through Yosys and nextpnr to a clock, or to a bitstream."""

import json
import os
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

from hls import origin, rtl
from hls.project import Project, step
from hls.target import Target, target_for
from hls.tools.nextpnr import fit
from hls.tools.nextpnr.job import Job
from hls.tools.nextpnr.launch import PACKAGE, RESOURCES, StepError, Usage, run_program
from hls.tools.nextpnr.names import Names
from hls.tools.nextpnr.timing import read_timing
from hls.tools.yosys.launch import run_yosys
from hls.tools.yosys.script import ECP5_SYNTH, FEWEST_LUTS, LEAST_DEPTH, ecp5_script
from spec.support import ecp5
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import sha256

DEFAULT_PART = ecp5.EXAMPLE
DEFAULT_SEED = 1

_PRODUCTS = ("netlist.json", "report.json", "routed.config", "routed.bit")


@step("route")
def route(
    project: Project,
    *,
    part: str | None = None,
    seed: int = DEFAULT_SEED,
    on_stage: Callable[[str], None] = lambda stage: None,
    on_warning: Callable[[str], None] = lambda warning: None,
) -> dict[str, Any]:
    """Write and return results/route.json. With a `part`, a project's board is left aside."""
    target = target_for(project, None if part else "ecp5")
    device = _device(part or (target.board.part if target.board else DEFAULT_PART))
    for package in ("pyosys", PACKAGE):
        require_package(package, "route")
    on_stage("open flow")
    lowered = rtl.ensure(target.source)
    verilog = [*target.files(lowered["outputs"]), *target.shell]
    pins = [target.constraints] if target.board else []
    inputs = project.hashes([*target.files(lowered["inputs"]), *verilog, *pins])

    def check_fit(used: Usage, available: Usage) -> None:
        if refusal := fit.refusal(used, available, device.name, project.info):
            raise InputError(refusal)
        if warning := fit.warning(used, available):
            on_warning(warning)

    work = project.work("route")
    for name in _PRODUCTS:
        (work / name).unlink(missing_ok=True)
    few_wires = project.info.hardware.mapping == "few-wires"
    # The modules that are no block are those of `INLINE off` functions, such as a word of nodes.
    blocks = {target.source.top, *target.source.info.blocks}
    apart = [name for name, of in lowered["modules"].items() if few_wires and of not in blocks]
    sources = [_from(work, path) for path in verilog if path.suffix == ".v"]
    (work / "synth.ys").write_text(ecp5_script(sources, target.top, apart), "utf-8")
    pin_file = _from(work, target.constraints) if target.board else None
    job = Job(work, device, target.clock_mhz, seed, pin_file, on_stage, check_fit)
    figures: dict[str, Any] = {}
    log = work / "nextpnr.log"
    try:
        if failure := run_yosys(work, lambda stage: on_stage(f"Yosys, {stage}")):
            raise StepError(failure, work / "yosys.log")
        options = job.route_in_steps() if few_wires else job.route_in_one_run()
        figures = _figures(work, target, lowered["modules"])
        failure = _miss(figures, target)
        if not failure and target.board:
            on_stage("writing the bitstream")
            _pack(work, target)
    except StepError as error:
        options, failure, log = [], str(error), error.log
    has_bitstream = target.board and not failure

    changes = [
        *(["--part", part] if part else []),
        *(["--seed", str(seed)] * (seed != DEFAULT_SEED)),
    ]
    return project.write_result(
        "route",
        command=project.command("route", *changes),
        tool=_tool(),
        passed=not failure,
        inputs=inputs,
        failures=[failure] if failure else [],
        rtl=project.relative(target.source.rtl),
        rtl_origin=origin.OPEN_FLOW,
        part=device.name,
        board=target.board.name if target.board else None,
        target_mhz=target.clock_mhz,
        **{"fmax_mhz": None} | figures,
        bitstream=project.relative(target.bitstream) if has_bitstream else None,
        outputs={project.relative(target.bitstream): sha256(target.bitstream)}
        if has_bitstream
        else {},
        options={
            "yosys": ECP5_SYNTH,
            "abc": LEAST_DEPTH,
            "abc_apart": FEWEST_LUTS if apart else None,
            "nextpnr": " ".join(options),
        },
        log=project.relative(log),
    )


def _device(name: str) -> ecp5.Ecp5Part:
    if device := ecp5.ecp5_part(name):
        return device
    raise InputError(
        f"{name} is no ECP5 part: give a whole name such as {DEFAULT_PART}. "
        "For AMD's parts, use `hls vivado`"
    )


def _from(work: Path, path: Path) -> str:
    return Path(os.path.relpath(path, work)).as_posix()


def _figures(work: Path, target: Target, functions: dict[str, str]) -> dict[str, Any]:
    module = json.loads((work / "netlist.json").read_bytes())["modules"][target.top]
    report = json.loads((work / "report.json").read_bytes())
    counts = {key: report["utilization"][cell] for cell, key in RESOURCES.items()}
    return {
        "resources": {key: count["used"] for key, count in counts.items()},
        "available": {key: count["available"] for key, count in counts.items()},
        **(read_timing(report, Names(module, target.top, functions)) or {}),
    }


def _miss(figures: dict[str, Any], target: Target) -> str | None:
    if "fmax_mhz" not in figures:
        return "nextpnr timed no path from one register to another"
    if (fmax := figures["fmax_mhz"]) >= target.clock_mhz:
        return None
    return (
        f"the clock is missed: {fmax:.2f} MHz, where {target.clock_mhz:g} MHz is asked; "
        f"emit the project with --clock-mhz {int(0.95 * fmax)}, or try another --seed"
    )


def _pack(work: Path, target: Target) -> None:
    run_program("ecppack", ["--compress", "routed.config", "routed.bit"], work / "ecppack.log")
    (work / "routed.bit").replace(target.bitstream)


def _tool() -> str:
    nextpnr = ".".join(metadata.version(PACKAGE).split(".")[:3])
    return f"nextpnr {nextpnr} after Yosys {metadata.version('pyosys')}"
