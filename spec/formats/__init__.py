"""Parity-check files and arrays: first the container is opened, then the layout is recognized."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from spec.circulants import with_base
from spec.code import Code
from spec.formats.alist import read_alist
from spec.formats.containers import open_file
from spec.formats.contents import Contents
from spec.formats.layouts import LAYOUTS, check_last_column, either, layout_of, without_size_line
from spec.formats.limits import check_filled, check_usable, quick_dimension
from spec.formats.rows import Row
from spec.formats.sparse import read_coordinates, read_lists, stated_size
from spec.formats.tables import (
    AFF3CT_ORDER,
    check_rectangular,
    header_order,
    read_base,
    read_full_matrix,
    read_qc,
    read_sums,
)
from spec.support.errors import InputError

__all__ = ["CodeFile", "read_code_file"]

_OF_SHIFTS = ("qc", "base", "sums")
_TRANSPOSED = "-transposed"
FORMATS = (*LAYOUTS, *(name + _TRANSPOSED for name in LAYOUTS if name not in _OF_SHIFTS))
# A matrix with more checks than bits and a lower rate than this looks like the transpose of a code
# with dependent checks: that of 10GBASE-T has rate 0.15.
_PLAUSIBLE_RATE = 1 / 6


class CodeFile(NamedTuple):
    """`has_shifts`: the file lists shifts, whose direction is a convention, and not bits."""

    code: Code
    format: str
    has_shifts: bool


def read_code_file(
    path: Path, z: int | None = None, format: str | None = None, variable: str | None = None
) -> CodeFile:
    """`format` names the layout, and `variable` the matrix in a file that has several."""
    _check_options(z, format)
    with _without_garbage_collection():
        contents = open_file(path, variable)
        if variable is not None and contents.variable is None:
            raise InputError(f"{path}: its matrix has no name: leave --variable out")
        try:
            return _interpreted(contents, path, z, format)
        except InputError:
            if contents.advice and not (format or variable):
                raise InputError(f"{path}: {contents.advice}") from None
            raise


def read_code_array(array: object, z: int | None = None, format: str | None = None) -> Code:
    from spec.formats.arrays import matrix_of

    _check_options(z, format)
    return _interpreted(Contents(matrix_of(array, "array")), Path("array"), z, format).code


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The collector would go through a million rows again and again, and find nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_options(z: int | None, format: str | None) -> None:
    if z is not None and z < 1:
        raise InputError(f"Z = {z}: the block size is a positive number")
    if format is not None and format not in FORMATS:
        raise InputError(f"{format!r} is no format of a code: use one of {', '.join(FORMATS)}")


def _interpreted(contents: Contents, path: Path, z: int | None, format: str | None) -> CodeFile:
    source, matrix = str(path), contents.matrix
    layout = format and format.removesuffix(_TRANSPOSED)
    remarks: list[str] = []
    if isinstance(matrix, Code):
        if layout not in (None, "full"):
            raise InputError(f"{source}: it holds the ones of H, nothing else: leave --format out")
        code, layout = matrix, "full"
    elif not matrix:
        raise InputError(f"{source}: holds no numbers: give a parity-check matrix")
    elif layout == "sums" or (contents.cell_sizes and not format):
        sizes = contents.cell_sizes or [[1] * check_rectangular(matrix)] * len(matrix)
        code, layout = read_sums(matrix, sizes, _stated(z or contents.z, source)), "sums"
    else:
        rows = matrix if layout in ("alist", "qc") else without_size_line(matrix)
        if rows is not matrix:
            remarks.append(f"{matrix[0].unit} {matrix[0].line} gives the size")
        if contents.flat and not format:
            with suppress(InputError):
                layout = layout_of(rows, path.suffix.lower(), z)
            option = f", or add --format {layout} if each line is a row" if layout else ""
            raise rows[0].error(
                f"{contents.variable} is one flat list, which does not say where rows end: put "
                f"brackets round each row{option}"
            )
        layout = layout or layout_of(rows, path.suffix.lower(), z)
        if contents.blank_column and layout in ("base", "full") and not format:
            check_last_column(rows)
            remarks.append("the empty cell that ends every line was taken for no column")
        code = _read(rows, layout, z or contents.z, remarks)

    check_filled(code, source)
    if layout in _OF_SHIFTS or format:
        code = _transposed(code) if format and format.endswith(_TRANSPOSED) else code
        check_usable(code, source)
    else:
        code = _upright(code, layout, source, remarks)
    if layout not in _OF_SHIFTS:
        code = with_base(code, z)
    if z is not None and layout != "sums" and (code.base is None or code.base.z != z):
        raise InputError(f"{source}: not made of circulants of size Z = {z}: leave Z out")

    if layout == "base" and not z:
        remarks.append("Z is the file's own")
    is_evident = bool(format) or isinstance(matrix, Code) or layout in ("alist", "qc")
    if contents.variable and not is_evident:
        remarks.insert(0, f"the variable is {contents.variable}")
    kind = (
        contents.container if isinstance(matrix, Code) and contents.container else LAYOUTS[layout]
    )
    reading = "" if is_evident and not remarks else _reading(code, source, layout, remarks)
    return CodeFile(replace(code, name=path.stem, reading=reading), kind, layout in _OF_SHIFTS)


def _read(rows: list[Row], layout: str, z: int | None, remarks: list[str]) -> Code:
    match layout.split("-"):
        case ["alist"]:
            return read_alist(rows)
        case ["qc"]:
            if (order := header_order(rows)) and order[0] != AFF3CT_ORDER:
                remarks.append(f"its header is in the order {order[0]}")
            return read_qc(rows)
        case ["full"]:
            return read_full_matrix(rows)
        case ["checks", first]:
            return read_lists(rows, int(first))
        case ["coordinates", first]:
            if size := stated_size(rows):
                remarks.append(f"{rows[0].unit} {rows[0].line} gives the size")
            return read_coordinates(rows[bool(size) :], int(first), size)
    return read_base(rows, _stated(z, rows[0].source))


def _stated(z: int | None, source: str) -> int:
    if z is None:
        raise InputError(
            f"{source}: a base matrix does not state its block size: "
            "give it with --z, or as z in a design file's [code]"
        )
    return z


def _upright(code: Code, layout: str, source: str, remarks: list[str]) -> Code:
    """More checks than bits: a transposed matrix, or one with many redundant checks?"""
    if code.m <= code.n:
        check_usable(code, source)
        return code
    k = quick_dimension(code)
    rate = (k or 0) / code.n
    if layout == "alist":
        # Several programs write the checks first. That is likelier than a code with hardly any
        # codewords, or with the same check twice.
        is_toy = (k or 0) < 3 or len(set(code.checks)) < code.m
        if is_toy or rate < 2 * _PLAUSIBLE_RATE:
            remarks.append(
                "it was transposed to have more bits than checks; --format alist keeps it"
            )
            return _transposed(code)
    elif rate >= _PLAUSIBLE_RATE:
        remarks.append(f"if it is transposed, add --format {layout}{_TRANSPOSED}")
        return code
    readings = {layout + _TRANSPOSED: f"transposed, with {code.m} bits and {code.n} checks"}
    if k != 0:
        readings[layout] = f"a code of {code.n} bits with redundant checks"
    raise either(source, f"it has more checks ({code.m}) than bits ({code.n})", readings)


def _transposed(code: Code) -> Code:
    return Code(code.m, code.checks_of_bit)


def _reading(code: Code, source: str, layout: str, remarks: list[str]) -> str:
    what = f"{'an' if layout == 'alist' else 'a'} {LAYOUTS[layout]}{' file' * (layout == 'qc')}"
    size = f"{code.n} bits, {code.m} checks" + (f", Z = {code.base.z}" if code.base else "")
    return "; ".join([f"{source} was read as {what} ({size})", *remarks])
