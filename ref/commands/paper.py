"""`python -m ref paper`: the paper's experiments again, with each claim beside the result."""

import argparse
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import spec
from ref.commands import _options
from ref.decoders import resolve
from ref.outcomes import Counts
from ref.paper.claims import Findings, claims
from ref.paper.experiments import QUICK_SHARE, Experiments, Key
from ref.runs import records
from ref.runs.point import Limits, Progress, digest
from ref.runs.runner import run_point
from reports import cli, render
from reports.output_files import check_output
from reports.simulation import error_rate_plot, paper_figures, paper_tables
from spec import InputError
from spec.support.files import write_atomically
from spec.support.numbers import positive
from spec.support.stored import write_json

FORMAT = "hars-paper"
PEGREG_SIZE = (1008, 504)

DESCRIPTION = "Rerun the paper's experiments, check its claims and draw its figures."
EXAMPLE = "python -m ref paper --full --code PEG_Reg_1008x504.alist"


def add_options(parser: argparse.ArgumentParser) -> None:
    mode = parser.add_mutually_exclusive_group()
    for name, share, text in (
        ("--quick", QUICK_SHARE, f"1/{1 / QUICK_SHARE:.0f} of the frames (the default)"),
        ("--full", 1.0, "the paper's frame counts"),
    ):
        mode.add_argument(name, dest="share", action="store_const", const=share, help=text)
    mode.add_argument(
        "--share", type=positive, metavar="X", help="X times the paper's frame counts"
    )
    parser.add_argument(
        "--code", metavar="FILE", help="the published PEGReg matrix, in place of the built-in one"
    )
    _options.add_seed(parser)
    _options.add_running(parser)
    parser.add_argument("--json", action="store_true", help="print JSON in place of the tables")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("build", "paper"),
        metavar="DIR",
        help="folder for the figures, paper.json and claims.md (default: %(default)s)",
    )
    parser.add_argument(
        "--image", choices=("png", "svg"), default="png", help="kind of figure (default: png)"
    )
    _options.add_force(parser)
    parser.set_defaults(share=QUICK_SHARE)


def run(arguments: argparse.Namespace) -> int:
    designs = {"wimax": spec.load("wimax"), "pegreg": spec.load("pegreg", code=arguments.code)}
    code = designs["pegreg"].code
    if (code.n, code.m) != PEGREG_SIZE:
        raise InputError(
            f"{arguments.code} has {code.n} bits and {code.m} checks, where the paper's PEGReg has "
            f"{PEGREG_SIZE[0]} and {PEGREG_SIZE[1]}: use `python -m ref ber` for other codes"
        )
    folder: Path = arguments.output
    figures = {name: folder / f"{name}.{arguments.image}" for name in paper_figures.FIGURES}
    if reason := error_rate_plot.why_unavailable():
        cli.warn(f"no figures will be drawn: {reason}")
        figures = {}
    for path in (folder / "paper.json", folder / "claims.md", *figures.values()):
        check_output(path, (), arguments.force, FORMAT)

    experiments = Experiments(designs, arguments.seed, arguments.share)
    try:
        document = _document(arguments, experiments, *_measure(arguments, experiments))
    except KeyboardInterrupt:
        cli.tell("interrupted: the same command resumes from here")
        return cli.INTERRUPTED
    sections = paper_tables.sections(document)
    write_json(folder / "paper.json", document)
    write_atomically(folder / "claims.md", f"<!-- {FORMAT} -->\n{render.markdown(sections)}\n")
    for name, path in figures.items():
        write_atomically(path, paper_figures.image(name, document, arguments.image))
    if arguments.json:
        cli.print_json(document)
    else:
        render.show(sections)
    cli.tell(f"wrote paper.json, claims.md and {len(figures)} figures to {folder}")
    return cli.OK


def _measure(
    arguments: argparse.Namespace, experiments: Experiments
) -> tuple[dict[Key, Counts], list[dict[str, Any]]]:
    runs = experiments.runs()
    _options.prepare_engine(resolve(p.design, p.decoder, p.ebn0_db) for p, _ in runs.values())
    store = _options.store_from(arguments)
    counts, points = {}, []
    with _options.workers_from(arguments) as workers, cli.progress() as bar:
        task = bar.add_task("", total=len(runs))

        def show(index: int, limits: Limits, progress: Progress) -> None:
            bar.update(task, completed=index + progress.fraction(limits))

        for index, (key, (point, limits)) in enumerate(runs.items()):
            label = f"{key[0]} {point.decoder} {point.ebn0_db:.2f} dB".ljust(36)
            bar.update(task, description=label)
            report = partial(show, index, limits)
            progress = run_point(
                point, limits, workers, store, fresh=arguments.fresh, report=report
            )
            counts[key] = progress.counts
            points.append({"code": key[0]} | records.point_record(point, limits, progress))
    return counts, points


def _document(
    arguments: argparse.Namespace,
    experiments: Experiments,
    counts: dict[Key, Counts],
    points: list[dict[str, Any]],
) -> dict[str, Any]:
    designs = experiments.designs
    s0 = {name: experiments.s0_statistics(name) for name in designs}
    topics = claims(Findings(designs, counts, s0))
    return records.header(FORMAT, arguments.command_line) | {
        "seed": experiments.seed,
        "share": experiments.share,
        "all_zero": True,
        "pegreg_file": arguments.code,
        "codes": {
            name: {"name": d.code.name, "m": d.code.m, "sha256": digest(d.code.checks)}
            for name, d in designs.items()
        },
        "claims": [{"topic": topic} | asdict(c) for topic, group in topics.items() for c in group],
        "mappings": {name: experiments.mappings(name) for name in designs},
        "s0": s0,
        "points": points,
    }
