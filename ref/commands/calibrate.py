"""`python -m ref calibrate`: fit HARS's parameters to a code and write a design file."""

import argparse
import time
from dataclasses import asdict, replace
from pathlib import Path

import spec
from ref.architectures import method_of
from ref.calibration.journal import Journal
from ref.calibration.meter import MAX_EFFORT, Search
from ref.calibration.search import calibrated, optimizer
from ref.calibration.verdict import Comparison, compare
from ref.commands import _options
from ref.commands._output_files import check_output
from ref.commands.ber import ebn0_values
from ref.decoders import resolve
from ref.link.channel import noise_sigma
from ref.runs import records, workers
from reports import cli, render
from reports.simulation.error_rate import scientific
from spec import Design, InputError
from spec.arguments import add_design_arguments, design_from
from spec.settings import fitting_name
from spec.support.numbers import finite, positive, whole

MAX_POINTS = 8
_SEARCH_SHARE = 0.9

DESCRIPTION = "Find the parameters that suit a code, and write them as a design file."
EXAMPLE = "python -m ref calibrate my-code.alist -o mine.toml"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: NAME-calibrated.toml"
    )
    parser.add_argument(
        "--ebn0",
        metavar="DB",
        help="points to tune for, as 3,3.5 or FIRST:LAST:STEP (default: three, at frame error "
        "rates from about 5%% to 0.1%%)",
    )
    parser.add_argument(
        "--neutral", action="store_true", help="start from plain values, not the design's own"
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
    design = design_from(arguments)
    search = _search(arguments, design)
    output: Path = arguments.output or Path(f"{design.name}-calibrated.toml")
    check_output(output, [".toml"], arguments.force)
    optimizer()
    _options.prepare_engine([resolve(design, "hars")])
    journal_path = output.with_name(f"{output.name}.progress")
    journal = Journal(journal_path, arguments.jobs or workers.available_cores())
    if journal.resumed:
        cli.tell(f"resuming with {journal.resumed:,} trials from {journal_path}")

    start = method_of(design).neutral(design) if arguments.neutral else design
    try:
        with cli.progress() as bar:
            task = bar.add_task("Searching", total=1)
            found, points = calibrated(
                start, search, journal, lambda share: bar.advance(task, _SEARCH_SHARE * share)
            )
            found = replace(found, name=fitting_name(output.stem))
            bar.update(task, description="Judging on new frames")
            comparisons = compare(design, found, points, search, journal)
    except KeyboardInterrupt:
        cli.tell("interrupted: the same command resumes from here")
        raise
    # Minutes have passed, in which the user may have made such a file.
    check_output(output, [".toml"], arguments.force)
    spec.save(found, output, f"Written by: {arguments.command_line}")
    journal_path.unlink(missing_ok=True)

    worse = [f"{c.ebn0_db:g} dB" for c in comparisons if c.is_worse]
    if arguments.json:
        document = records.header("hars-calibrate", arguments.command_line) | {
            "output": str(output),
            "search": asdict(search),
            "parameters": method_of(found).numbers(found),
            "points": [comparison.record() for comparison in comparisons],
            "passed": not worse,
            "cpu_seconds": time.process_time(),
        }
        cli.print_json(document)
    else:
        title = f"The parameters of {design.name} -> those found, on frames the search never saw:"
        header = ("Eb/N0", "Frames", "BER", "Ratio (95%)", "Iterations")
        render.show([render.Section(title, header, [*map(_row, comparisons)], text_columns=0)])
        cli.say(f"Wrote {output}")
    if worse:
        cli.warn(
            f"the design's own parameters have the lower BER at {', '.join(worse)}: "
            "keep them, raise --effort, or lower --iteration-weight"
        )
    return cli.CHECK_FAILED if worse else cli.OK


def _search(arguments: argparse.Namespace, design: Design) -> Search:
    points = sorted(ebn0_values(arguments.ebn0)) if arguments.ebn0 is not None else []
    if len(points) > MAX_POINTS:
        raise InputError(f"--ebn0 {arguments.ebn0}: use at most {MAX_POINTS} points")
    for point in points:
        noise_sigma(design.code, point)
    if arguments.effort > MAX_EFFORT:
        raise InputError(f"--effort {arguments.effort:g}: use at most {MAX_EFFORT}")
    if not 0 <= arguments.iteration_weight <= 100:
        raise InputError(f"--iteration-weight {arguments.iteration_weight:g}: use 0 to 100")
    return Search(
        points=tuple(points),
        effort=arguments.effort,
        iteration_weight=arguments.iteration_weight,
        seed=arguments.seed,
        link=_options.link_from(arguments),
    )


def _row(comparison: Comparison) -> tuple[str, ...]:
    point, before, after = comparison
    ratio = comparison.ber_ratio
    return (
        f"{point:g}",
        f"{after.frames:,}",
        f"{scientific(before.ber)} -> {scientific(after.ber)}",
        "{:.2f} ({:.2f}-{:.2f})".format(*ratio) if ratio else "too few errors",
        f"{before.mean_iterations:.1f} -> {after.mean_iterations:.1f}",
    )
