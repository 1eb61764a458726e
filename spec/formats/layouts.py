"""Telling what rows of numbers mean. Where two meanings are plausible, the user must say."""

import math
from itertools import pairwise

from spec.circulants import with_base
from spec.code import EMPTY
from spec.formats.limits import MAX_BITS, MAX_EDGES
from spec.formats.rows import Row
from spec.formats.sparse import stated_size
from spec.formats.tables import check_rectangular, header_order, read_full_matrix, spelled
from spec.support.errors import InputError

LAYOUTS = {
    "alist": "alist",
    "qc": "qc",
    "base": "base matrix",
    "sums": "table of sums of circulants",
    "full": "full matrix",
    "checks-0": "list of each check's bits, counting from 0",
    "checks-1": "list of each check's bits, counting from 1",
    "coordinates-0": "list of coordinates, counting from 0",
    "coordinates-1": "list of coordinates, counting from 1",
}
_DVB_GROUP = 360


def either(source: str, problem: str, readings: dict[str, str]) -> InputError:
    options = (f"--format {name} if it is {meaning}" for name, meaning in readings.items())
    return InputError(f"{source}: {problem}: add {', or '.join(options)}")


def without_size_line(rows: list[Row]) -> list[Row]:
    """A table, or lists of bits, without a first line that gives H's size in either order."""
    if len(rows) < 3 or len(rows[0].values) != 2 or len(rows[1].values) < 3:
        return rows
    rest, sizes = rows[1:], list(rows[0].values)
    if len(rest) not in sizes:
        return rows
    sizes.remove(len(rest))
    last_bit = max(max(row.values) for row in rest)
    return rest if sizes[0] in (len(rest[0].values), last_bit, last_bit + 1) else rows


def layout_of(rows: list[Row], suffix: str, z: int | None) -> str:
    source, first = rows[0].source, rows[0].values
    widths = [len(row.values) for row in rows]
    is_table = len(set(widths)) == 1
    non_binary = widths[:2] == [3, 2] and first[0] != 2 and len(set(widths[1:])) != 1
    if suffix == ".alist" or non_binary or (widths[:2] == [2, 2] and not is_table):
        return "alist"
    values: set[int] = set().union(*(row.values for row in rows))
    has_header = widths[0] == 3 and min(first) > 0
    if has_header and (suffix == ".qc" or (header_order(rows) and not (is_table and z))):
        return "qc"
    if values <= {0, 1}:
        return _full_or_base(rows, z) if z else "full"
    if is_table:
        _refuse_labels(rows, min(values) < 0)
    if min(values) >= 0 and (layout := _coordinates(rows, widths)):
        _refuse_pairs_of_shifts(rows, values, z)
        return layout
    could_be_base = is_table and len(rows) < widths[0]
    if could_be_base:
        _refuse_index_vectors(rows)
    elif min(values) == EMPTY and _are_padded_lists(rows, values):
        return "checks-0"
    if could_be_base and z:
        return _base(rows)
    if layout := _lists(rows, values, is_table):
        if could_be_base:
            readings = {layout: f"a {LAYOUTS[layout]}", "base": "a base matrix, with its --z"}
            raise either(source, "this table has two meanings", readings)
        return layout
    if has_header and not is_table and (min(values) < 0 or first[0] == widths[1]):
        return "qc"
    if min(values) < 0 or could_be_base or (z and max(values) < z and not _is_dvb(widths, values)):
        return _base(rows)
    if _is_dvb(widths, values):
        raise InputError(
            f"{source}: it looks like a DVB address table, which does not state N and is not "
            "read: expand it to H (MATLAB has dvbs2ldpc) and give that"
        )
    if 2 * sum(row.values.count(0) for row in rows) > sum(widths):
        # Its reader names the entry that is neither 0 nor 1.
        return "full"
    raise InputError(
        f"{source}: {len(rows):,} rows of {min(widths):,} to {max(widths):,} numbers from "
        f"{min(values):,} to {max(values):,} fit no known layout (a list of each check's bits must "
        f"name every bit, once in a row): name it with --format, one of {', '.join(LAYOUTS)}"
    )


def check_last_column(rows: list[Row]) -> None:
    """For a table whose lines all end in a separator: a habit, or the trace of a lost column?"""
    m, n = len(rows), len(rows[0].values)
    if math.gcd(m, n + 1) > max(2, math.gcd(m, n)):
        raise InputError(
            f"{rows[0].source}: every line ends in an empty cell, so this is a matrix of "
            f"{m} x {n + 1} whose last column is empty, or one of {m} x {n}: "
            "restore the column, or confirm the smaller with --format base or --format full"
        )


def _full_or_base(rows: list[Row], z: int) -> str:
    """Zeros and ones with a block size: H itself, unless that is impossible."""
    m, n = len(rows), check_rectangular(rows)
    # No H has an empty row or column, but a tiny table of shifts often starts with one.
    starts_empty = not any(rows[0].values) or not any(row.values[0] for row in rows)
    if m % z == n % z == 0 and not starts_empty and with_base(read_full_matrix(rows), z).base:
        return "full"
    if m * n <= 24 and (z == 2 or starts_empty or m == 1):
        return "base"
    raise InputError(
        f"{rows[0].source}: this {m} x {n} table of 0 and 1 is not made of circulants of size "
        f"Z = {z}: leave Z out if it is a full matrix, or add --format base if all its shifts are "
        "0 and 1 (a protograph has no shifts, and must be lifted first)"
    )


def _refuse_labels(rows: list[Row], has_holes: bool) -> None:
    """A spreadsheet's or a data frame's numbering would pass for shifts."""
    top, left = rows[0].values, [row.values[0] for row in rows]
    for what, labels, remedy in (("column", top, "the line"), ("row", left, "the first column")):
        counts_up = len(labels) > 4 and labels[0] in (0, 1) and labels[-1] < 2 * MAX_BITS
        if counts_up and all(b == a + 1 for a, b in pairwise(labels)):
            inner = (value for row in rows[1:] for value in row.values[1:])
            if has_holes or (len(top) > 3 and set(inner) == {0, 1}):
                raise rows[0].error(
                    f"these look like {what} numbers, not entries: "
                    f"remove {remedy}, or add --format base if they are shifts"
                )


def _refuse_index_vectors(rows: list[Row]) -> None:
    """What numpy.nonzero returns: a vector of rows and one of columns, of which one is sorted."""
    if len(rows) != 2 or len(rows[0].values) < 12:
        return
    if any(all(0 <= b - a <= 1 for a, b in pairwise(row.values)) and _repeats(row) for row in rows):
        raise InputError(
            f"{rows[0].source}: its two rows look like the rows and the columns of H's ones: "
            "write one pair a line, or add --format base if they are shifts"
        )


def _refuse_pairs_of_shifts(rows: list[Row], values: set[int], z: int | None) -> None:
    """As coordinates, these would be a matrix smaller than a block, or one with empty columns."""
    is_pairs = all(len(row.values) == 2 for row in rows) and not stated_size(rows)
    if is_pairs and (max(values) < z if z else max(values) > len(rows)):
        raise InputError(
            f"{rows[0].source}: too few pairs to be the coordinates of H's ones: if a line has the "
            "two shifts of a block that is a sum of circulants, write each block row on one line, "
            "as in 0,176 12,239"
        )


def _repeats(row: Row) -> bool:
    return 2 < len(set(row.values)) < len(row.values) * 3 // 4


def _are_padded_lists(rows: list[Row], values: set[int]) -> bool:
    """Bits that count from 0, with -1 to fill each row up. There are more bits than checks."""
    if not len(rows) <= max(values) == len(values) - 2:
        return False
    counts = ((row.values, row.values.count(EMPTY)) for row in rows)
    return all(
        len(set(bits[: len(bits) - pad]) - {EMPTY}) == len(bits) - pad for bits, pad in counts
    )


def _base(rows: list[Row]) -> str:
    """Refuses a table that is too tall or has too many zeros."""
    width = check_rectangular(rows)
    if len(rows) >= width:
        raise InputError(
            f"{rows[0].source}: {len(rows):,} rows of {width:,} numbers would be a base matrix "
            "with no fewer checks than bits: transpose it, or give a row for each block row, "
            "or add --format base if it is one"
        )
    # An array code has a row and a column of zeros.
    inner = (len(rows) - 1) * (width - 1)
    if inner >= 24 and 2 * sum(row.values[1:].count(0) for row in rows[1:]) > inner:
        row = next(row for row in rows if not set(row.values) <= {0, 1})
        stray = next(value for value in row.values if value not in (0, 1))
        raise row.error(
            f"{spelled(stray)} in a table that is mostly 0: a full matrix holds only 0 and 1, and "
            "a base matrix has -1 for an empty block; if these zeros are shifts, add --format base"
        )
    return "base"


def _coordinates(rows: list[Row], widths: list[int]) -> str | None:
    if len(rows) < 4 or max(widths) > 3 or set(widths[1:]) not in ({2}, {3}):
        return None
    entries = rows[1:] if stated_size(rows) else rows
    if len(entries[0].values) != widths[1]:
        return None
    if widths[1] == 3 and not {row.values[2] for row in entries} <= {0, 1}:
        return None
    # The other reading would leave the first row empty.
    return (
        "coordinates-1"
        if all(row.values[0] and row.values[1] for row in entries)
        else "coordinates-0"
    )


def _lists(rows: list[Row], values: set[int], is_table: bool) -> str | None:
    """Only if every bit occurs, and none twice in a row."""
    if min(values) < 0 or len(values - {0}) < max(values) or len(rows) > MAX_BITS:
        return None
    padded = doubled = False
    zeros_last = ascending = True
    edges = 0
    for row in rows:
        zeros = row.values.count(0)
        weight = len(row.values) - zeros
        edges += weight
        if len(set(row.values)) - bool(zeros) < weight or edges > MAX_EDGES:
            return None
        padded, doubled = padded or zeros > 0, doubled or zeros > 1
        zeros_last = zeros_last and all(row.values[:weight])
        ascending = ascending and all(a < b for a, b in pairwise(row.values[:weight]))
    if not padded:
        return "checks-1"
    if not (zeros_last and is_table):
        return None if doubled else "checks-0"
    if doubled or ascending:
        return "checks-1"
    readings = {"checks-0": "the first bit", "checks-1": "padding"}
    raise either(
        rows[0].source, "these lists of each check's bits have 0 only at the end", readings
    )


def _is_dvb(widths: list[int], values: set[int]) -> bool:
    """Addresses of checks, a row for every 360 bits, the heavier rows first."""
    steps = sum(a != b for a, b in pairwise(widths))
    is_shaped = widths[0] > widths[-1] if steps else len(widths) > widths[0] > 2
    return max(values) >= _DVB_GROUP and steps <= 8 and is_shaped
