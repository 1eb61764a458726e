"""`python -m reports`: throughput, latency and resources, and saved error-rate curves."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from reports import cli, render, vendor
from reports.hardware.summary import Summary, summarize_files, summarize_project
from reports.hardware.tables import sections
from reports.output_files import check_output
from reports.simulation import error_rate, error_rate_plot, overlay
from spec.support.errors import InputError
from spec.support.locks import locked
from spec.support.manifest import MANIFEST


def main(argv: Sequence[str] | None = None) -> int:
    parser = cli.parser(
        "reports",
        "Show the throughput, latency and resources of a project, read AMD's reports, "
        "or overlay saved error-rate curves.",
        "python -m reports build/wimax\n  python -m reports csynth.xml timing.rpt --json"
        "\n  python -m reports wimax.json layered.json --quantity fer -o curves.pdf",
    )
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="DIR|FILE",
        help="an emitted project, a Vitis solution, a Vitis HLS or Vivado report, "
        "or a .json file of `ref ber`",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--markdown", action="store_true", help="print Markdown")
    figure = parser.add_argument_group("a figure of saved curves")
    figure.add_argument("-o", "--output", type=Path, metavar="FILE", help=".pdf, .svg or .png")
    figure.add_argument("--quantity", choices=error_rate_plot.LABELS, help="to plot (default: fer)")
    figure.add_argument(
        "--label", action="append", metavar="TEXT", help="in the legend: give one for each curve"
    )
    figure.add_argument("--force", action="store_true", help="replace a file of another origin")
    arguments = parser.parse_args(argv)
    return cli.run(lambda: _report(arguments))


def _report(arguments: argparse.Namespace) -> int:
    if arguments.output:
        check_output(arguments.output, overlay.SUFFIXES, arguments.force, overlay.FORMAT)
        overlay.write(
            arguments.output, arguments.paths, arguments.quantity or "fer", arguments.label
        )
        cli.tell(f"wrote {arguments.output}")
    elif arguments.quantity or arguments.label:
        raise InputError("--quantity and --label describe a figure: add -o FILE")
    saved = [path for path in arguments.paths if overlay.is_curve(path)]
    summaries = _summaries([path for path in arguments.paths if path not in saved])
    curves = [*map(overlay.read_curve, saved)]
    if arguments.json:
        documents = [*summaries, *curves]
        cli.print_json(documents[0] if len(documents) == 1 else documents)
        return cli.OK
    if arguments.output and not arguments.markdown:
        return cli.OK
    tables = [section for summary in summaries for section in sections(summary)]
    tables += (section for curve in curves for section in error_rate.sections(curve))
    if arguments.markdown:
        print(render.markdown(tables))
    else:
        render.show(tables)
    return cli.OK


def _summaries(paths: list[Path]) -> list[Summary]:
    projects: list[Path] = []
    files: list[Path] = []
    for path in paths:
        # An emission may be replacing the folder just now.
        with locked(path, shared=True):
            exists, is_project = path.exists(), (path / MANIFEST).is_file()
        if not exists:
            raise InputError(f"{path}: no such file or folder: check the path")
        if is_project:
            projects.append(path)
        elif not path.is_dir():
            files.append(path)
        elif found := vendor.find_reports(path):
            files += found
        else:
            raise InputError(
                f"{path}: it has neither design.json nor a syn/report/csynth.xml: "
                "give a folder that codegen or Vitis wrote, or name the report files"
            )
    return [*map(summarize_project, projects), *([summarize_files(files)] if files else [])]


if __name__ == "__main__":
    sys.exit(main())
