"""Matrices written as a table: shifts, with or without a header of sizes, or H itself."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from spec.code import EMPTY, MAX_BLOCKS, BaseMatrix, Circulants, Code
from spec.formats.limits import check_count, check_size
from spec.formats.rows import NAN, Row

AFF3CT_ORDER = "columns, rows, Z"


def write_qc(base: BaseMatrix, punctured: Sequence[int] = ()) -> str:
    """The last line has a 0 for each block column whose bits are all among `punctured`."""
    width = len(str(max(base.z - 1, 10)))
    table = (" ".join(f"{shift:{width}}" for shift in row) + "\n" for row in base.shifts)
    text = f"{len(base.shifts[0])} {len(base.shifts)} {base.z}\n\n" + "".join(table)
    unsent = Counter(k // base.z for k in punctured)
    pattern = [str(int(unsent[column] < base.z)) for column in range(len(base.shifts[0]))]
    return text + f"\n{' '.join(pattern)}\n" * ("0" in pattern)


def header_order(rows: list[Row]) -> tuple[str, int] | None:
    """What the three numbers above a table mean, going by the table's shape, and Z."""
    if len(rows) < 2 or len(rows[0].values) != 3 or min(rows[0].values) < 1:
        return None
    header, height, width = tuple(rows[0].values), len(rows) - 1, len(rows[1].values)
    first, _, last = header
    if header[:2] in ((width, height), (width, height - 1)):
        return AFF3CT_ORDER, last
    orders: dict[tuple[int, ...], tuple[str, int]] = {
        (width * last, (width - height) * last, last): ("N, K, Z", last),
        (width * last, height * last, last): ("N, M, Z", last),
        (first, width, height): ("Z, columns, rows", first),
        (first, height, width): ("Z, rows, columns", first),
        (height, width, last): ("rows, columns, Z", last),
    }
    return orders.get(header)


def read_qc(rows: list[Row]) -> Code:
    """Columns, rows and Z; the shifts; then perhaps a line with 0 for each punctured column."""
    header = rows[0]
    if len(header.values) != 3 or min(header.values) < 1:
        raise header.error(f"a .qc file starts with three positive numbers: give {AFF3CT_ORDER}")
    if (order := header_order(rows)) and order[0] != AFF3CT_ORDER:
        return read_base(rows[1:], order[1])
    columns, height, z = header.values
    check_size(columns * z, height * z, 0, header.where)
    check_count(columns * height, MAX_BLOCKS, "blocks", header.where)
    table, rest = rows[1 : 1 + height], rows[1 + height :]
    _check_width(rows[1:], columns, f"the header ({AFF3CT_ORDER})")
    if len(table) < height:
        raise rows[-1].error(
            f"the file is cut short after {len(table)} of {height} rows: get a complete copy"
        )
    if len(rest) > 1 or (rest and not set(rest[0].values) <= {0, 1}):
        raise rest[0].error(f"more than the header's {height} rows: correct the header")
    is_sent = rest[0].values if rest else [1] * columns
    if not any(is_sent):
        raise rest[0].error("this line punctures every column: write 1 for each one that is sent")
    # AFF3CT takes shifts modulo Z.
    reduced = [row._replace(values=[s if s < 0 else s % z for s in row.values]) for row in table]
    punctured = (k for k in range(columns * z) if not is_sent[k // z])
    return replace(read_base(reduced, z), punctured=tuple(punctured))


def read_base(rows: list[Row], z: int) -> Code:
    width, source = check_rectangular(rows), rows[0].source
    check_size(width * z, len(rows) * z, 0, source)
    check_count(width * len(rows), MAX_BLOCKS, "blocks", source)
    check_size(0, 0, z * sum(shift >= 0 for row in rows for shift in row.values), source)
    # One negative number throughout marks empty blocks; several would be shifts.
    empty = next((shift for row in rows for shift in row.values if shift < 0), EMPTY)
    for row in rows:
        for shift in row.values:
            if shift >= z:
                raise row.error(
                    f"shift {shift} is not below Z = {z}: "
                    "correct Z, or scale the table to it by its standard's rule"
                )
            if shift < 0 and shift != empty:
                raise row.error(
                    f"both {spelled(empty)} and {spelled(shift)} occur: "
                    f"write empty blocks as -1 and shifts as 0 to {z - 1}"
                )
    shifts = tuple(tuple(max(shift, EMPTY) for shift in row.values) for row in rows)
    return Code.from_base(BaseMatrix(z, shifts))


def read_sums(rows: list[Row], cell_sizes: Sequence[Sequence[int]], z: int) -> Code:
    """A table whose cells may list several shifts, each block being the sum of their circulants."""
    width, source = len(cell_sizes[0]), rows[0].source
    check_size(
        width * z, len(rows) * z, z * sum(s >= 0 for row in rows for s in row.values), source
    )
    check_count(width * len(rows), MAX_BLOCKS, "blocks", source)
    blocks = []
    for row, sizes in zip(rows, cell_sizes, strict=True):
        columns = (column for column, size in enumerate(sizes) for _ in range(size))
        entries = [entry for entry in zip(columns, row.values, strict=True) if entry[1] >= 0]
        if (shift := max(row.values)) >= z:
            raise row.error(f"shift {shift} is not below Z = {z}: correct Z")
        if len(set(entries)) < len(entries):
            raise row.error("a cell lists a shift twice, and the two would cancel: keep one")
        blocks.append(tuple(sorted(entries)))
    return Code.from_circulants(Circulants(z, width, tuple(blocks)))


def read_full_matrix(rows: list[Row]) -> Code:
    n = check_rectangular(rows)
    check_size(n, len(rows), 0, rows[0].source)
    for row in rows:
        if strays := set(row.values) - {0, 1}:
            raise row.error(f"{spelled(min(strays))} in a full matrix: write only 0 and 1")
    check_size(0, 0, sum(row.values.count(1) for row in rows), rows[0].source)
    positions = list(range(n))
    return Code(n, tuple(tuple(compress(positions, row.values)) for row in rows))


def check_rectangular(rows: list[Row]) -> int:
    """The width of a table."""
    width = len(rows[0].values)
    _check_width(rows, width, f"line {rows[0].line}")
    return width


def spelled(value: int) -> str:
    return "NaN" if value == NAN else str(value)


def _check_width(rows: list[Row], width: int, authority: str) -> None:
    for row in rows:
        if len(row.values) != width:
            raise row.error(
                f"{len(row.values)} entries, where {authority} has {width}: "
                "give every column one, with -1 or - for an empty block of a base matrix"
            )
