"""`python -m reports`: throughput, latency and resources."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from reports import cli, render, vendor
from reports.hardware.summary import Summary, summarize_files, summarize_project
from reports.hardware.tables import sections
from spec.support.errors import InputError
from spec.support.locks import locked
from spec.support.manifest import MANIFEST


def main(argv: Sequence[str] | None = None) -> int:
    parser = cli.parser(
        "reports",
        "Show the throughput, latency and resources of a project, or read AMD's reports.",
        "python -m reports build/wimax\n  python -m reports csynth.xml timing.rpt --json",
    )
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="DIR|FILE",
        help="an emitted project, a Vitis solution, or a Vitis HLS or Vivado report",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--markdown", action="store_true", help="print Markdown")
    arguments = parser.parse_args(argv)
    return cli.run(lambda: _report(arguments))


def _report(arguments: argparse.Namespace) -> int:
    summaries = _summaries(arguments.paths)
    if arguments.json:
        cli.print_json(summaries[0] if len(summaries) == 1 else summaries)
        return cli.OK
    tables = [section for summary in summaries for section in sections(summary)]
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
