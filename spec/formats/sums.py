"""Telling a table of sums of circulants, such as `0,176 12,239`, from a wider base matrix.

Only the separators show it: one kind joins the shifts of a cell, and another parts the cells.
"""

import re

# No such table within the limits has more characters or block rows.
_MAX_LENGTH, _MAX_ROWS = 1 << 20, 1000
_ENTRY = re.compile(r"(-?\d++(?:\.\d*+)?+(?:[eE][-+]?\d++)?+|-)")
_QUOTED_SUM = re.compile(r'"(\d++(?:, *+\d++)++)"')
_JOINTS = re.compile(r"(?<![eE])\+|;")
_SEPARATORS = {"", "\t", ",", ";", "|", "+"}


def cell_sizes(text: str) -> list[list[int]]:
    """How many shifts each cell has, row by row. Empty for any other text."""
    if len(text) > _MAX_LENGTH or text.count("\n") > 2 * _MAX_ROWS:
        return []
    # A spreadsheet puts quotes round a cell that has a comma.
    text = _QUOTED_SUM.sub(lambda cell: cell[1].replace(",", "+"), text)
    lines = [line for each in text.split("\n") if (line := each.strip(',;|" \t'))]
    parts = [_ENTRY.split(line) for line in lines]
    gaps = [[_separator(gap) for gap in row[2:-1:2]] for row in parts]
    joint = _joint(gaps)
    if joint is None or any(row[0] or row[-1] for row in parts):
        return []
    table, only_zeros = [], True
    for row, between in zip(parts, gaps, strict=True):
        sizes = [1]
        for gap, entry in zip(between, row[3::2], strict=True):
            if gap == joint:
                sizes[-1] += 1
                only_zeros &= not entry.strip("0")
            else:
                sizes.append(1)
        table.append(sizes)
    is_wide = 1 < len(table) < len(table[0]) and len(set(map(len, table))) == 1
    # In 3,0 or 3,00 the comma is a decimal one.
    return table if is_wide and not (only_zeros and joint == ",") else []


def without_joints(text: str) -> str:
    """The same table as plain rows of numbers."""
    return _JOINTS.sub(" ", text)


def _separator(gap: str) -> str:
    """Empty for spaces alone."""
    return gap.strip('" \t') or "\t" * ("\t" in gap)


def _joint(gaps: list[list[str]]) -> str | None:
    kinds = {gap for row in gaps for gap in row}
    if len(kinds) != 2 or not kinds <= _SEPARATORS:
        return None
    if all(len(row) % 2 and len({*row[::2]}) == len({*row[1::2]}) == 1 for row in gaps):
        return gaps[0][0] if "+" not in kinds else "+"
    return next((joint for joint in "+," if joint in kinds), None)
