"""NumPy arrays and SciPy sparse matrices, in memory or in .npy and .npz files."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from spec.code import Code
from spec.formats.contents import Contents, block_size_of, chosen, from_ones, is_block_size
from spec.formats.limits import (
    MAX_ARRAY_BYTES,
    MAX_EDGES,
    MAX_ROWS,
    MAX_VARIABLES,
    check_count,
    check_size,
)
from spec.formats.rows import NAN, Row
from spec.support.errors import InputError
from spec.support.extras import require_package

_NUMBERS = "biuf"
_SPARSE_MEMBERS = {"format", "shape", "data"}
# Stored entries, zeros included: SciPy's block and diagonal forms hold many.
_MAX_STORED = 10 * MAX_EDGES


def matrix_of(array: Any, source: str) -> list[Row] | Code:
    if hasattr(array, "tocoo"):
        return _sparse(array, source)
    try:
        table = np.asarray(array)
    except ValueError:
        raise InputError(f"{source}: its rows differ in length: give a rectangular array") from None
    if table.ndim != 2 or not table.size or table.dtype.kind not in _NUMBERS:
        raise InputError(
            f"{source}: an array of shape {table.shape} and type {table.dtype.name}: "
            "give H or its table of shifts as a two-dimensional array of real numbers"
        )
    m, n = table.shape
    # Any table but H itself is at most a list of coordinates.
    if table.size > 3 * MAX_ROWS or m > MAX_ROWS:
        check_size(n, m, 0, source)
        check_size(n, m, int(np.count_nonzero(table)), source)
        rows, columns = np.nonzero(table)
        return _ones(table.shape, rows, columns, table[rows, columns], source)
    holes = np.isnan(table)
    filled = np.where(holes, 0, table).astype(float)
    for i, k in np.argwhere((filled != np.round(filled)) | (abs(filled) >= 1e18))[:1]:
        raise InputError(
            f"{source}, row {i + 1}: {table[i, k]} is not a whole number: give 0 and 1, or shifts"
        )
    values = filled.astype(np.int64)
    values[holes] = NAN
    return [Row(source, i, row, "row") for i, row in enumerate(values.tolist(), 1)]


def from_variables(arrays: dict[str, Any], variable: str | None, source: str) -> Contents:
    numeric = {name: array for name, array in arrays.items() if array.dtype.kind in _NUMBERS}
    shapes = {name: a.shape for name, a in numeric.items() if a.ndim == 2 and max(a.shape) > 1}
    name = chosen(shapes, variable, source)
    sizes = [
        (key, array.item())
        for key, array in numeric.items()
        if is_block_size(key) and isinstance(array, np.ndarray) and array.size == 1
    ]
    return Contents(matrix_of(numeric[name], source), variable=name, z=block_size_of(name, sizes))


def read_npy(data: bytes, source: str) -> Contents:
    with refusing_damage(source, ".npy"):
        array = _array(data, source)
    return Contents(matrix_of(array, source), "NumPy array")


def read_npz(data: bytes, source: str, variable: str | None) -> Contents:
    check_count(data.count(b"PK\1\2"), MAX_VARIABLES, "members", source)
    with refusing_damage(source, ".npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        # zipfile bounds what it unpacks by the stated size, but only for these two methods.
        methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not all(m.filename.endswith(".npy") and m.compress_type in methods for m in members):
            raise InputError(
                f"{source}: a ZIP archive or a workbook, not NumPy's .npz: "
                "unpack it, or save the sheet as CSV"
            )
        check_count(sum(m.file_size for m in members), MAX_ARRAY_BYTES, "bytes unpacked", source)
        arrays = {}
        for member in members:
            with archive.open(member) as file:
                name = member.filename.removesuffix(".npy")
                arrays[name] = _array(file.read(member.file_size), source)
        if not arrays.keys() >= _SPARSE_MEMBERS:
            return from_variables(arrays, variable, source)._replace(container="NumPy archive")
        check_count(max(a.size for a in arrays.values()), _MAX_STORED, "stored entries", source)
        m, n = map(int, arrays["shape"])
        check_size(n, m, 0, source)
        del arrays
        require_package("scipy", "matrices")
        from scipy.sparse import load_npz

        return Contents(_sparse(load_npz(io.BytesIO(data)), source), "SciPy sparse matrix")


@contextmanager
def refusing_damage(source: str, kind: str) -> Iterator[None]:
    """The libraries answer a damaged file with exceptions of almost any class."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = ascii(str(error))[1:-1][:100] or type(error).__name__
        raise InputError(
            f"{source}: a damaged or cut-off {kind} file ({cause}): save it again"
        ) from None


def _array(data: bytes, source: str) -> Any:
    """A view of the bytes, so that a header cannot claim more memory than the file has."""
    file, npy = io.BytesIO(data), np.lib.format
    is_first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, by_column, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError(
            f"{source}: holds pickled objects, which are never loaded: "
            "save a plain array with numpy.save, or a sparse one with scipy.sparse.save_npz"
        )
    flat = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    return flat.reshape(shape, order="F" if by_column else "C")


def _sparse(matrix: Any, source: str) -> Code:
    if len(matrix.shape) != 2:
        raise InputError(f"{source}: a sparse array of shape {matrix.shape}: give a matrix")
    check_size(matrix.shape[1], matrix.shape[0], 0, source)
    if hasattr(matrix, "check_format"):
        # SciPy's compiled conversions trust the indices.
        matrix = matrix.copy()
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its index pointers fall")
        matrix.check_format(full_check=True)
    entries = matrix.tocoo()
    kept = entries.data != 0
    check_size(0, 0, int(kept.sum()), source)
    return _ones(matrix.shape, entries.row[kept], entries.col[kept], entries.data[kept], source)


def _ones(shape: tuple[int, ...], rows: Any, columns: Any, values: Any, source: str) -> Code:
    for i in np.flatnonzero(values != 1)[:1]:
        raise InputError(
            f"{source}, row {rows[i] + 1}: {values[i]} in a matrix that may hold only 0 and 1: "
            "give H itself, or its shifts as a dense array with -1 for an empty block"
        )
    ones = zip(rows.tolist(), columns.tolist(), strict=True)
    return from_ones(int(shape[0]), int(shape[1]), ones, source)
