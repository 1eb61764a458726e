"""`python -m verif.sweep`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import spec
from reports import cli, render
from reports.hardware import sizes
from reports.simulation import error_rate_plot
from spec.arguments import add_design_arguments, design_from
from spec.support.command import command_line
from spec.support.files import write_atomically
from spec.support.locks import locked
from spec.support.numbers import whole
from spec.support.stored import read_stored, write_json
from verif.architectures import architecture_named
from verif.regression import COUNTS
from verif.sweep.points import MeasurementError, Workload, measure, point
from verif.sweep.sizes import Sizing

FORMAT, VERSION = "hars-sweep", 1
RESULT, PLOT = "sweep.json", "sweep.png"


def main() -> int:
    parser = cli.parser(
        "verif.sweep",
        "Show throughput against LUTs for the sizes of a design, as a table and a plot.",
        "python -m verif.sweep wimax --lanes 88,132,264 --contexts 2,4 --measure 132",
    )
    add_design_arguments(parser, hardware=False)
    add = parser.add_argument
    add("--lanes", dest="lane_counts", type=_numbers, metavar="LIST", help="default: all that fit")
    add("--contexts", dest="context_counts", type=_numbers, metavar="LIST", help="default: to suit")
    add("--clock-mhz", type=float, metavar="MHZ", help="that Mb/s assume (default: the design's)")
    add("--mode", default=0, metavar="NAME", help="the frames' code, in a core of several (0)")
    add("--ebn0", type=float, default=4.0, metavar="DB", help="of the frames (4)")
    add(
        "--frames",
        type=whole(*COUNTS["batch_frames"]),
        default=2048,
        metavar="N",
        help="sent back to back (2048)",
    )
    add(
        "--measure",
        type=_numbers,
        nargs="?",
        const=[],
        metavar="LANES",
        help="run cocotb and Yosys, minutes a size, on these lane counts (default: on all)",
    )
    add("-o", "--output", type=Path, metavar="DIR", help="default: build/DESIGN-sweep")
    add("--json", action="store_true", help="print JSON")
    arguments = parser.parse_args()
    return cli.run(lambda: _run(arguments), spec.InputError)


def _numbers(text: str) -> list[int]:
    return sorted(set(map(whole(0, 10**9), text.split(","))))


def _run(arguments: argparse.Namespace) -> int:
    design = design_from(arguments)
    sizing = architecture_named(design.architecture).sizing
    if sizing is None:
        raise spec.InputError(
            f"{design.name} is a {design.architecture} core, which has only one size: "
            "measure it with `python -m hls synth` and `python -m verif`"
        )
    if not -10 <= arguments.ebn0 <= 30:
        raise spec.InputError(f"--ebn0 {arguments.ebn0}: use -10 to 30 dB")
    load = Workload(arguments.ebn0, arguments.frames, design.mode_index(arguments.mode))
    folder = arguments.output or Path("build") / f"{design.name}-sweep"
    with locked(folder / RESULT):
        return _sweep(sizing, design, load, folder, arguments)


def _sweep(
    sizing: Sizing, design: spec.Design, load: Workload, folder: Path, arguments: argparse.Namespace
) -> int:
    sized = _sized_designs(sizing, design, arguments, folder)
    _require_own(folder)

    decoded = load.decoded(design)
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "command": command_line("verif.sweep", *sys.argv[1:]),
        "design": design.name,
        "mode": design.modes[load.mode].name if design.other_modes else None,
        "ebn0_db": load.ebn0_db,
        "frames": load.frames,
        "clock_mhz": design.hardware.clock_mhz,
        "points": [],
    }
    if not (folder / RESULT).exists():
        write_json(folder / RESULT, document)
    try:
        _measure(sized, arguments.measure, load)
    except MeasurementError as error:
        cli.complain(str(error))
        return cli.CHECK_FAILED
    document["points"] = [
        point(sizing, each, project, load, decoded) for project, each in sized.items()
    ]
    write_json(folder / RESULT, document)

    for note in design.notes:
        cli.warn(note)
    if arguments.json:
        cli.print_json(document)
    else:
        render.show([sizes.table(document)])
    if reason := error_rate_plot.why_unavailable():
        cli.warn(f"no plot is drawn: {reason}")
    else:
        write_atomically(folder / PLOT, sizes.image(document))
        cli.tell(f"Plot: {folder / PLOT}")
    return cli.OK


def _sized_designs(
    sizing: Sizing, design: spec.Design, arguments: argparse.Namespace, folder: Path
) -> dict[Path, spec.Design]:
    lane_counts = arguments.lane_counts or sizing.lane_choices(design)
    for lanes in arguments.measure or []:
        if lanes not in lane_counts:
            raise spec.InputError(
                f"--measure {lanes}: use one of {', '.join(map(str, lane_counts))}"
            )
    sized = {}
    for lanes in lane_counts:
        for contexts in arguments.context_counts or [None]:
            hardware = replace(
                design.hardware, lanes=lanes, contexts=contexts, samples_per_beat=None
            )
            each = replace(design, hardware=hardware)
            size = sizing.resolve(each)
            sized[folder / f"lanes-{size.lanes}-contexts-{size.contexts}"] = each
    return sized


def _require_own(folder: Path) -> None:
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    remedy = f"{folder} exists and holds no earlier sweep: name another with -o"
    if not (folder / RESULT).is_file():
        raise spec.InputError(remedy)
    read_stored(folder / RESULT, FORMAT, remedy, VERSION)


def _measure(sized: dict[Path, spec.Design], lanes: list[int] | None, load: Workload) -> None:
    if lanes is None:
        return
    chosen = [
        project for project, each in sized.items() if not lanes or each.hardware.lanes in lanes
    ]
    with cli.progress() as progress:
        task = progress.add_task("", total=len(chosen))

        def show(stage: str) -> None:
            progress.update(task, description=f"{project.name}: {stage}")

        for project in chosen:
            measure(sized[project], project, load, show)
            progress.advance(task)


if __name__ == "__main__":
    sys.exit(main())
