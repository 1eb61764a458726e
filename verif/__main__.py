"""`python -m verif`."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

import spec
from hls.project import Project
from ref.commands._options import add_link, add_mode, add_raw_ber, noise_from
from reports import cli
from reports.hardware.board import board_entry
from spec.support.numbers import positive, whole
from verif import display, regression
from verif.board import session
from verif.proof import session as proof
from verif.regression import COUNTS, Settings
from verif.soak import session as soak
from verif.soak.simulators import SIMULATORS


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    return cli.run(lambda: _run(arguments), spec.InputError)


def _parser() -> argparse.ArgumentParser:
    parser = cli.parser(
        "verif",
        "Check a project's Verilog against the spec, bit for bit, under cocotb and Verilator.",
        "python -m verif build/wimax --batches 8\n"
        "  python -m verif build/wifi --mode wifi-1944-r56 --channel bsc --raw-ber 0.005\n"
        "  python -m verif build/wimax --soak 1e6\n"
        "  python -m verif build/wimax --prove\n"
        "  python -m verif build/wimax --serial /dev/ttyUSB1",
    )
    add = parser.add_argument
    add("project", type=Path, metavar="DIR", help="a folder that `python -m codegen` wrote")
    add("--rtl", type=Path, metavar="FOLDER", help="Vitis's syn/verilog (default: the open flow's)")
    add_mode(parser)
    add("--full", action="store_true", help="seven Eb/N0 points instead of two, and every S0")
    add("--ebn0", metavar="DB", help="points of your own, such as 2.5,4 or 2.5:4:0.25")
    add_raw_ber(parser)
    add("--batches", type=whole(*COUNTS["batches"]), metavar="N", help="per point (1)")
    add("--batch-frames", type=whole(*COUNTS["batch_frames"]), metavar="N", help="per batch (128)")
    add("--seed", type=whole(*COUNTS["seed"]), metavar="N", help="of all that is random (1)")
    add("--only", type=lambda text: text.split(","), metavar="NAMES", help="scenarios, or batches")
    add("--frames", type=Path, metavar="FILE", help="replay what `ref ber --save-failed` wrote")
    add(
        "--waves",
        type=whole(*COUNTS["waves"]),
        nargs="?",
        const=0,
        metavar="CLOCK",
        help="with --only or --frames: write a VCD file for each case, from this clock on (0)",
    )
    add("--waves-limit", type=positive, metavar="MB", help="keep only a waveform's end (200)")
    add("--coverage", action="store_true", help="count the lines and toggles that the plan reaches")
    add("--soak", type=whole(*COUNTS["soak"]), metavar="FRAMES", help="a long random run instead")
    add(
        "--simulator", choices=SIMULATORS, help="with --soak (sliced, which runs 256 cores at once)"
    )
    add("--prove", action="store_true", help="formal proofs instead")
    add("--serial", metavar="PORT", help="run the batches on a board's test system instead")
    add("--timeout", type=positive, metavar="SECONDS", help="with --serial: for a reply (2)")
    add("--jobs", type=whole(*COUNTS["jobs"]), metavar="J", help="parallel processes (all cores)")
    add("--json", action="store_true", help="print the results as JSON")
    add_link(parser)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    given = {field.name: getattr(arguments, field.name) for field in fields(Settings)}
    given["ebn0"], given["raw_ber"] = noise_from(arguments)
    settings = Settings(**{name: value for name, value in given.items() if value is not None})
    if settings.waves is not None and not (settings.only or settings.frames):
        raise spec.InputError("--waves of every case would fill a disk: name one with --only")
    if settings.frames and (options := settings.changed(*regression.OF_BATCHES)):
        raise spec.InputError(f"--frames replays only the file: drop {' and '.join(options)}")
    if arguments.timeout and arguments.serial is None:
        raise spec.InputError("--timeout is for a board's replies: add --serial PORT")
    if arguments.waves_limit and settings.waves is None:
        raise spec.InputError("--waves-limit is for waveforms: add --waves")
    if settings.simulator and not settings.soak:
        raise spec.InputError("--simulator is for the soak: add --soak FRAMES")
    if arguments.prove and arguments.serial is not None:
        raise spec.InputError("--prove needs no board: drop --serial")
    project = Project.open(arguments.project)
    with _telling_notes(), cli.progress() as bar:
        task = bar.add_task("frames", total=1)

        def progress(stage: str, done: float) -> None:
            bar.update(task, description=stage, completed=done)

        if arguments.serial is not None:
            result = session.run(project, settings, arguments.serial, arguments.timeout, progress)
            result["throughput"] = board_entry(result, project.info)
            show = display.board
        elif arguments.prove:
            result, show = proof.run(project, settings, progress), display.proof
        elif settings.soak:
            result, show = soak.run(project, settings, progress), display.soak
        else:
            result, show = regression.run(project, settings, progress), display.regression
    if arguments.json:
        cli.print_json(result)
    else:
        show(project, result)
    return cli.OK if result["passed"] else cli.CHECK_FAILED


@contextmanager
def _telling_notes() -> Iterator[None]:
    """A run that is cut off notes on its exception what it had found, and how to go on."""
    try:
        yield
    except BaseException as stop:
        for note in getattr(stop, "__notes__", ()):
            cli.tell(note)
        raise


if __name__ == "__main__":
    sys.exit(main())
