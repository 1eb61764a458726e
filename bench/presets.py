"""Runs the quick checks on the named cores and every IEEE preset, at the default 60 MHz."""

import re
import sys
import tempfile
from typing import NamedTuple

import codegen
import spec
from bench import figures
from hls.checks import run_checks
from reports import cli, render
from spec.presets import preset_rows

_HEADER = ("", "Checks", "Least slack (clocks)", "Slowest path (ns)", "Largest function")
# The presets that the manual lists: the named cores, and the largest of each standard.
_LISTED = ("wimax", "wimax-fast", "wimax-2304-r56", "wifi-1944-r12")


class Row(NamedTuple):
    name: str
    verdict: str
    slack: str
    delay: str
    instructions: str


def check(name: str) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        emitted = codegen.emit(spec.load(name), folder)
        checks = {each.name: each for each in run_checks(emitted.folder, quick=True)}

    def figure(of: str) -> str:
        found = re.search(r"(?:slack is|about) ([\d,.]+)", checks[of].summary)
        return found[1] if found else "-"

    failed = ", ".join(each.name for each in checks.values() if not each.passed)
    verdict = f"FAILED: {failed}" if failed else "passed"
    return Row(name, verdict, figure("recurrences"), figure("delays"), figure("size"))


def main() -> int:
    # `bench.links` checks a choice of the CCSDS and 5G NR presets.
    names = (row.name for row in preset_rows() if not row.name.startswith(("ccsds", "nr")))
    presets = [name for name in names if name != "pegreg"]
    parser = cli.parser("bench.presets", __doc__, "python -m bench.presets wimax wifi-648-r12")
    parser.add_argument("names", nargs="*", metavar="NAME", help="presets (all)")
    chosen = parser.parse_args().names or presets
    with cli.progress() as bar:
        rows = [check(name) for name in bar.track(chosen, description="presets")]
    listed = [row for row in rows if row.name in _LISTED]
    figures.record("presets", parser.prog, _HEADER, listed, partial=True)
    render.show([render.Section("Quick checks", _HEADER, rows, text_columns=2)])
    return cli.OK if all(row.verdict == "passed" for row in rows) else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
