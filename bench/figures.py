"""Copies the benchmarks' figures, kept in figures.json, into the README and the manual."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from reports import cli
from spec.support.errors import InputError
from spec.support.files import write_atomically
from spec.support.stored import read_stored, write_json

ROOT = Path(__file__).parent.parent
FILE = ROOT / "bench" / "figures.json"
FORMAT = "hars-figures"

Table = dict[str, dict[str, str]]  # by row, then by column

_NUMBER = r"\d(?:[\d,]*\d)?(?:\.\d+)?(?:e-?\d+)?"
# 30,875<!-- cores / LUTs / wimax -->
_QUOTE = re.compile(rf"({_NUMBER})?(<!-- (\S+) / (.+?) / (.+?) -->)")
# <!-- figures: cores -->, on the line above a table
_TABLE = re.compile(r"^(<!-- figures: (\S+) -->\n)((?:\|.*\n)*)", re.MULTILINE)


def record(
    name: str,
    command: str,
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    partial: bool = False,
) -> None:
    """Keep a table whose first column names its rows. A partial one changes only its own cells."""
    stored = read_stored(FILE, FORMAT, "restore it from version control")
    table: Table = stored["tables"].get(name, {}).get("rows", {}) if partial else {}
    for label, *cells in rows:
        table.setdefault(label, {}).update(zip(header[1:], cells, strict=True))
    stored["tables"][name] = {"command": command, "rows": table}
    write_json(FILE, stored | {"tables": dict(sorted(stored["tables"].items()))})


def recorded() -> dict[str, Table]:
    stored = read_stored(FILE, FORMAT, "restore it from version control")
    return {name: table["rows"] for name, table in stored["tables"].items()}


def number(cell: str) -> float:
    """The first number in a recorded cell, such as "3,690 at 77.35 MHz"."""
    return float(re.findall(_NUMBER, cell)[0].replace(",", ""))


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def updated(page: str, tables: dict[str, Table]) -> str:
    """A page's text with today's figures. Raises KeyError for one that was never recorded."""

    def quote(match: re.Match[str]) -> str:
        number = re.search(_NUMBER, tables[match[3]][match[4]][match[5]])
        return (number[0] if number else "") + match[2]

    def table(match: re.Match[str]) -> str:
        return match[1] + _filled(match[3], tables[match[2]])

    # Code blocks only show how the marks are written.
    parts = re.split(r"(?ms)(^```.*?^```)", page)
    parts[::2] = (_QUOTE.sub(quote, _TABLE.sub(table, prose)) for prose in parts[::2])
    return "".join(parts)


def _filled(markdown: str, table: Table) -> str:
    """The page's own rows and columns, such as the paper's figures, stay as they are."""
    grid = [[cell.strip() for cell in line[1:-1].split("|")] for line in markdown.splitlines()]
    grid = grid or [[""], ["---"]]
    for label, cells in table.items():
        for column, text in cells.items():
            if column not in map(_plain, grid[0][1:]):
                for row, cell in zip(grid, (column, "---:", *[""] * len(grid)), strict=False):
                    row.append(cell)
            if label not in (_plain(row[0]) for row in grid[2:]):
                grid.append([label, *[""] * (len(grid[0]) - 1)])
            row = next(row for row in grid[2:] if _plain(row[0]) == label)
            row[[*map(_plain, grid[0])].index(column, 1)] = text
    lines = [re.sub(" +", " ", f"| {' | '.join(row)} |\n") for row in grid]
    lines[1] = lines[1].replace(" ", "")
    return "".join(lines)


def _plain(label: str) -> str:
    return re.sub(r"[`*]", "", label)


def main() -> int:
    cli.parser("bench.figures", __doc__, "python -m bench.figures").parse_args()
    for page in pages():
        text = page.read_text("utf-8")
        try:
            new = updated(text, recorded())
        except KeyError as error:
            raise InputError(f"{page}: {FILE.name} has no {error}: mend the mark") from None
        if new != text:
            write_atomically(page, new)
            cli.say(f"Updated {page.relative_to(ROOT)}: check the sentences around its figures")
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
