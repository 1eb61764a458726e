"""`python -m ref calibrate`: fit a decoder's parameters to a code and write a design file."""

import argparse
import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import spec
from ref.architectures import method_of
from ref.calibration.calibrate import Calibration, run_searches, searches_of
from ref.calibration.journal import Journal
from ref.calibration.meter import Search
from ref.calibration.search import optimizer
from ref.commands import _options
from ref.decoders import resolve
from ref.runs import records, workers
from reports import cli, render
from reports.output_files import check_output
from reports.simulation.error_rate import AXES, axis_text, scientific
from spec import Design
from spec.arguments import add_design_arguments, design_from
from spec.settings import fitting_name
from spec.support.locks import locked
from spec.support.numbers import finite, positive, whole

DESCRIPTION = "Find the parameters that suit a code, and write them as a design file."
EXAMPLE = "python -m ref calibrate my-code.alist -o mine.toml"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser)
    _options.add_mode(parser, "each in turn; only its gain changes")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: NAME-calibrated.toml"
    )
    parser.add_argument(
        "--ebn0",
        metavar="DB",
        help="points to tune for, as 3,3.5 or FIRST:LAST:STEP (default: three, at frame error "
        "rates from about 5%% to 0.1%%; for a parallel core, from 1%% down)",
    )
    _options.add_raw_ber(parser)
    parser.add_argument(
        "--neutral", action="store_true", help="start from plain values, not the design's own"
    )
    parser.add_argument(
        "--keep-scale",
        action="store_true",
        help="keep the samples' width and gain, on which a front end rests",
    )
    parser.add_argument(
        "--keep-widths", action="store_true", help="layered: keep the widths, and so the size"
    )
    parser.add_argument(
        "--effort",
        type=positive,
        default=Search.effort,
        metavar="E",
        help="scales the frames simulated, and so the time (default: %(default)s)",
    )
    parser.add_argument(
        "--iteration-weight",
        type=finite,
        default=Search.iteration_weight,
        metavar="W",
        help="minimize BER x iterations^W; raise it for throughput (default: %(default)s)",
    )
    _options.add_seed(parser)
    _options.add_link(parser)
    parser.add_argument(
        "--jobs",
        type=whole(1, _options.MAX_JOBS),
        metavar="J",
        help="cores to use, which changes no result (default: all)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    _options.add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        cli.tell("interrupted: the same command resumes from here")
        raise


def _run(arguments: argparse.Namespace) -> int:
    design = design_from(arguments)
    search = Search(
        effort=arguments.effort,
        iteration_weight=arguments.iteration_weight,
        seed=arguments.seed,
        link=_options.link_from(arguments),
        keep_scale=arguments.keep_scale,
        keep_widths=arguments.keep_widths,
    )
    searches = searches_of(design, search, arguments.mode, *_options.noise_from(arguments))
    output: Path = arguments.output or Path(f"{design.name}-calibrated.toml")
    if any(plan.step for plan in method_of(design).ROUNDS):
        optimizer()
    with locked(output):
        found, points = result = _calibrate(arguments, design, searches, output)

    axis = "raw_ber" if search.link.is_read else "ebn0_db"
    if arguments.json:
        document = records.header("hars-calibrate", arguments.command_line) | {
            "output": str(output),
            "search": asdict(next(iter(searches.values()))),
            "parameters": method_of(found).numbers(found),
            "points": points,
            "passed": result.passed,
            "cpu_seconds": time.process_time(),
        }
        cli.print_json(document)
    else:
        header = (AXES[axis], "Frames", "BER", "Ratio (95%)", "Iterations")
        for mode in dict.fromkeys(point["mode"] for point in points):
            name = mode if design.other_modes else design.name
            title = f"The parameters of {name} -> those found, on frames the search never saw:"
            rows = [_row(point, axis) for point in points if point["mode"] == mode]
            render.show([render.Section(title, header, rows, text_columns=0)])
        cli.say(f"Wrote {output}")
    if worse := [axis_text(point, axis) for point in points if point["worse"]]:
        cli.warn(
            f"the design's own parameters have the lower BER at {', '.join(worse)}: "
            "keep them, raise --effort, or lower --iteration-weight"
        )
    return cli.OK if result.passed else cli.CHECK_FAILED


def _calibrate(
    arguments: argparse.Namespace, design: Design, searches: dict[int, Search], output: Path
) -> Calibration:
    check_output(output, [".toml"], arguments.force)
    _options.prepare_engine([resolve(design, "hars")])
    journal_path = output.with_name(f"{output.name}.progress")
    journal = Journal(journal_path, arguments.jobs or workers.available_cores())
    if journal.resumed:
        cli.tell(f"resuming with {journal.resumed:,} trials from {journal_path}")
    with cli.progress() as bar:
        task = bar.add_task("Calibrating", total=1)
        found, points = run_searches(
            design, searches, arguments.neutral, journal, lambda share: bar.advance(task, share)
        )
    found = replace(found, name=fitting_name(output.stem))
    # Minutes have passed, in which the user may have made such a file.
    check_output(output, [".toml"], arguments.force)
    spec.save(found, output, f"Written by: {arguments.command_line}")
    journal_path.unlink(missing_ok=True)
    return Calibration(found, points)


def _row(point: dict[str, Any], axis: str) -> tuple[str, ...]:
    before, after, ratio = point["before"], point["after"], point["ber_ratio"]
    interval = point["ber_ratio_interval"]
    return (
        f"{point[axis]:.4g}",
        f"{point['frames']:,}",
        f"{scientific(before['ber'])} -> {scientific(after['ber'])}",
        "{:.2f} ({:.2f}-{:.2f})".format(ratio, *interval) if ratio else "too few errors",
        f"{before['mean_iterations']:.1f} -> {after['mean_iterations']:.1f}",
    )
