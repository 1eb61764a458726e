"""Frames in NumPy's .npy format."""

import io
import math
import warnings
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from ref.arrays import Array
from ref.framefiles.batch import Batch, Layout, Source, framed, rows_per_batch
from spec import InputError

MAGIC = b"\x93NUMPY"
LONGEST_HEADER = 4096


def read_npy(source: Source, file: io.BufferedReader) -> Iterator[Batch]:
    name, width, what = source.name, source.width, source.what
    shape, by_columns, dtype = _header(name, file)
    if dtype.kind not in "biuf":
        hint = "; of complex BPSK samples, save the real part" if dtype.kind == "c" else ""
        raise InputError(f"{name}: holds {dtype.name} values, where {what} are real numbers{hint}")
    axes, total = [size for size in shape if size != 1], math.prod(shape)
    if len(axes) > 2 or (len(axes) == 2 and axes[1] != width):
        remedy = "transpose it" if axes[0] == width else f"reshape it to (frames, {width})"
        remedy += source.hint(axes[-1]) * (axes[0] != width)
        raise InputError(
            f"{name}: has shape {shape}, where the design takes {width} {what} a row: {remedy}"
        )
    source.require_whole_frames(total)
    by_columns = by_columns and len(axes) == 2
    if by_columns and not file.seekable():
        raise InputError(f"{name}: an array in Fortran order cannot be piped: give its file name")
    frames, origin = total // width, file.tell() if by_columns else 0

    def runs() -> Iterator[tuple[Array]]:
        for start in range(0, frames, rows_per_batch(width)):
            count = min(rows_per_batch(width), frames - start)
            values: Array
            try:
                if by_columns:
                    # Mapped anew for each batch, so that the pages of earlier ones are let go.
                    values = np.memmap(file, dtype, "r", origin, (frames, width), "F")[start:]
                else:
                    data = file.read(count * width * dtype.itemsize)
                    values = np.frombuffer(data, dtype).reshape(count, width)
            except (ValueError, OverflowError):
                remedy = "copy or save it again"
                raise InputError(f"{name}: cut short of its {frames:,} rows: {remedy}") from None
            yield (np.array(values[:count], order="C").ravel(),)

    by_rows = shape[-1:] == (width,)
    description = ".npy, a frame a row" if by_rows else ".npy, frame after frame"
    return framed(source, Layout("npy", description, by_rows), runs())


def _header(name: str, file: io.BufferedReader) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    damaged = InputError(f"{name}: its .npy header is damaged: save the array again")
    try:
        old = npy_format.read_magic(file) == (1, 0)
        read_header = npy_format.read_array_header_1_0 if old else npy_format.read_array_header_2_0
        # NumPy would set aside as much memory as the file claims to need.
        prefix = file.read(2 if old else 4)
        header = prefix + file.read(min(int.from_bytes(prefix, "little"), LONGEST_HEADER))
        with warnings.catch_warnings(action="ignore"):
            shape, by_columns, dtype = read_header(io.BytesIO(header))
    except (
        ValueError,
        TypeError,
        LookupError,
        SyntaxError,
        TokenError,
        RecursionError,
        MemoryError,
    ):
        raise damaged from None
    if min(shape, default=0) < 0:
        raise damaged
    return shape, by_columns, dtype
