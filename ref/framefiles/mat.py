"""Frames in MATLAB's .mat files: a frame a column, a frame a row, or all in one vector."""

import base64
from collections.abc import Iterator
from typing import Any

import numpy as np

from ref.framefiles.batch import Batch, Layout, Source, framed
from spec import InputError
from spec.formats.matlab import answer_parent, ask_child

MAX_BYTES = 100_000_000
_REMEDY = "save fewer frames in a file, or write them with fwrite, which has no limit"
_NAMES_SHOWN = 12


def read_mat(source: Source, data: bytes) -> Iterator[Batch]:
    if len(data) > MAX_BYTES:
        raise InputError(f"{source.name}: a .mat file may have {MAX_BYTES:,} bytes: {_REMEDY}")
    question = [source.width, source.what, source.wants_bits]
    answer = ask_child(__name__, data, source.name, question, _REMEDY)
    values = np.frombuffer(base64.b64decode(answer["values"]), answer["type"])
    source.require_whole_frames(len(values))
    return framed(source, Layout("mat", answer["description"]), [(values,)])


def _frames(arrays: dict[str, Any], question: tuple[int, str, bool], name: str) -> dict[str, str]:
    """Runs in the process that opens the file. The variable is known by its shape."""
    width, what, wants_bits = question
    tables = {
        ascii(key[:80])[1:-1]: array
        for key, array in arrays.items()
        if isinstance(array, np.ndarray) and array.dtype.kind in "biufc" and array.ndim == 2
    }
    fitting = [
        key
        for key, array in tables.items()
        if array.size >= width and (width in array.shape or 1 in array.shape)
    ]
    # A saved workspace often has the sent bits beside the samples.
    alike = [key for key in fitting if np.isin(tables[key], (0, 1)).all() == wants_bits]
    fitting = alike or fitting
    if len(fitting) != 1:
        sizes = [f"{key} ({' x '.join(map(str, tables[key].shape))})" for key in fitting or tables]
        listing = ", ".join(sizes[:_NAMES_SHOWN]) + ", ..." * (len(sizes) > _NAMES_SHOWN)
        if fitting:
            raise InputError(
                f"{name}: several variables may be the {what}, {listing}: save the right one alone"
            )
        raise InputError(
            f"{name}: no variable has {width} {what} a row or column, as the design takes; "
            f"it holds {listing or 'no array'}: check the design"
        )
    array = tables[fitting[0]]
    if array.shape == (width, width):
        raise InputError(
            f"{name}: {fitting[0]} is square, so a frame may be a row or a column: "
            "save all frames in one vector"
        )
    by_rows = array.shape[1] == width
    order = (
        "frame after frame" if 1 in array.shape else f"a frame a {'row' if by_rows else 'column'}"
    )
    parts = ", real parts" * (array.dtype.kind == "c")
    return {
        "description": f"the variable {fitting[0]} of a .mat file, {order}{parts}",
        "type": array.real.dtype.str,
        "values": base64.b64encode(array.real.tobytes("C" if by_rows else "F")).decode(),
    }


if __name__ == "__main__":
    answer_parent(_frames)
