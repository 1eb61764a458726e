"""`python -m ref ber`: error rates over a range of Eb/N0 or of raw BER."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ref.commands import _options
from ref.decoders import resolve
from ref.link.channel import MAX_FRAMES
from ref.runs import curve, records, saved
from ref.runs.crossing import crossing_record
from ref.runs.point import KEPT_FAILURES, Limits, Point, Progress
from ref.runs.runner import run_point
from reports import cli
from reports.output_files import check_output
from reports.simulation import error_rate, error_rate_plot
from spec import Design, InputError
from spec.arguments import add_design_arguments
from spec.support.extras import require_package
from spec.support.files import replacing, write_atomically
from spec.support.numbers import positive, whole
from spec.support.stored import write_json

DEFAULT_POINTS = "2.5:4:0.25"
PLOTS = (".png", ".svg", ".pdf")

DESCRIPTION = "Measure bit and frame error rates, with confidence intervals."
EXAMPLE = (
    "python -m ref ber wimax --ebn0 2.5:4:0.25 --decoder hars --decoder min-sum -o curve.png"
    + _options.DECODERS_HELP
)


def add_options(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser, hardware=False)
    _options.add_mode(parser)
    parser.add_argument(
        "--ebn0",
        metavar="DB",
        help="FIRST:LAST:STEP, or a list such as 3,3.5; write --ebn0=-1:2:1 to start below zero "
        f"(default: {DEFAULT_POINTS})",
    )
    _options.add_raw_ber(parser)
    parser.add_argument(
        "--decoder",
        action="append",
        metavar="NAME",
        help="repeat it to compare several on the same frames (default: hars)",
    )
    parser.add_argument("--all-zero", action="store_true", help="send only the all-zero codeword")
    _options.add_seed(parser)
    _options.add_link(parser)
    stop = parser.add_argument_group(
        "end of a point",
        "The first limit reached ends it. With none given: 100 errors or 10,000,000 frames.",
    )
    count = whole(1, MAX_FRAMES)
    stop.add_argument("--errors", type=count, metavar="E", help="frame errors")
    stop.add_argument("--undetected", type=count, metavar="U", help="undetected errors")
    stop.add_argument("--frames", type=count, metavar="N", help="frames")
    stop.add_argument("--seconds", type=positive, metavar="S", help="time")
    _options.add_running(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print JSON in place of the table")
    for quantity in ("ber", "fer"):
        output.add_argument(
            f"--target-{quantity}",
            type=_rate,
            action="append",
            default=[],
            metavar="RATE",
            help=f"say where each curve crosses this {quantity.upper()}; may be repeated",
        )
    output.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="also write a .json, .csv, .png, .svg or .pdf file; may be repeated",
    )
    output.add_argument(
        "--save-failed",
        type=Path,
        metavar="FILE",
        help="save failed frames (.jsonl), for `ref decode` and `verif` to replay",
    )
    output.add_argument(
        "--max-saved",
        type=whole(1, KEPT_FAILURES),
        default=100,
        metavar="N",
        help="failed frames to save for each point (default: %(default)s)",
    )
    _options.add_force(parser)


def _rate(text: str) -> float:
    if positive(text) >= 1:
        raise argparse.ArgumentTypeError(f"{text!r}: use a rate below 1, such as 1e-5")
    return positive(text)


def ebn0_values(text: str) -> list[float]:
    values = _options.values_of(text, "--ebn0")
    return list(dict.fromkeys(round(value, 6) + 0.0 for value in values))


def run(arguments: argparse.Namespace) -> int:
    design = _options.mode_from(arguments)
    decoders = list(dict.fromkeys(arguments.decoder or ["hars"]))
    link = _options.link_from(arguments)
    points = [
        Point(design, decoder, ebn0_db, arguments.seed, arguments.all_zero, link)
        for ebn0_db in _options.points_from(arguments, design, DEFAULT_POINTS)
        for decoder in decoders
    ]
    limits = curve.limits_of(
        arguments.frames, arguments.errors, arguments.seconds, arguments.undetected
    )
    _check_outputs(arguments)
    algorithms = [resolve(design, decoder, points[0].ebn0_db, link) for decoder in decoders]
    engine = "Dask" if arguments.scheduler else _options.prepare_engine(algorithms)
    document = curve.heading(points, limits, arguments.command_line)
    document["engine"] = engine
    for note in document["notes"]:
        cli.tell(f"note: {note}")

    results: dict[Point, Progress] = {}
    try:
        _measure(arguments, points, limits, document, results)
    except KeyboardInterrupt:
        cli.tell("interrupted: the same command resumes from here")
    results = {point: progress for point, progress in results.items() if progress.counts.frames}
    document |= curve.body(points, limits, results)
    document["crossings"] = [
        crossing_record(rows, quantity, target, document["axis"])
        for rows in error_rate.by_decoder(document["points"]).values()
        for quantity, targets in (("ber", arguments.target_ber), ("fer", arguments.target_fer))
        for target in targets
    ]
    try:
        if results:
            _write(arguments, design, document, results)
    finally:
        # A file that cannot be written must not cost the user the results.
        if arguments.json:
            cli.print_json(document)
        elif results:
            error_rate.show(document)
    return cli.OK if document["complete"] else cli.INTERRUPTED


def _check_outputs(arguments: argparse.Namespace) -> None:
    for path in arguments.output:
        check_output(path, (".json", ".csv", *PLOTS), arguments.force, curve.FORMAT)
        if path.suffix.lower() in PLOTS:
            require_package("matplotlib", "plot")
    if arguments.save_failed:
        check_output(arguments.save_failed, (), arguments.force, saved.FORMAT)
        if arguments.save_failed.resolve() in [path.resolve() for path in arguments.output]:
            raise InputError(f"{arguments.save_failed} is named twice: choose another name for one")


def _measure(
    arguments: argparse.Namespace,
    points: list[Point],
    limits: Limits,
    document: dict[str, Any],
    results: dict[Point, Progress],
) -> None:
    store = _options.store_from(arguments)
    finished: list[dict[str, Any]] = []
    resumed = False
    with _options.workers_from(arguments) as workers, error_rate.live(document) as update:

        def report(point: Point, progress: Progress) -> None:
            nonlocal resumed
            if point not in results and progress.counts.frames and not resumed:
                resumed = True
                cli.tell(f"resuming from {store.folder} (--fresh starts anew)")
            results[point] = progress
            row = records.point_record(point, limits, progress)
            update([*finished, row], (len(finished) + progress.fraction(limits)) / len(points))

        for point in points:
            progress = run_point(
                point, limits, workers, store, fresh=arguments.fresh, report=partial(report, point)
            )
            finished.append(records.point_record(point, limits, progress))


def _write(
    arguments: argparse.Namespace,
    design: Design,
    document: dict[str, Any],
    results: dict[Point, Progress],
) -> None:
    for path in arguments.output:
        match path.suffix.lower():
            case ".json":
                write_json(path, document)
            case ".csv":
                write_atomically(path, error_rate.csv_text(document))
            case suffix:
                write_atomically(path, error_rate_plot.image(document, suffix[1:]))
        cli.tell(f"wrote {path}")
    if arguments.save_failed:
        frames = records.failed_frames(results, arguments.max_saved)
        with replacing(arguments.save_failed) as file:
            file.writelines(map(str.encode, saved.lines(design, arguments.command_line, frames)))
        count = sum(len(progress.failures[: arguments.max_saved]) for progress in results.values())
        cli.tell(f"wrote {count:,} failed frames to {arguments.save_failed}")
