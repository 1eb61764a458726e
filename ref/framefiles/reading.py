"""Opens a file of frames, and tells its format by its content."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from ref.arrays import Array
from ref.framefiles import mat, memory, raw, recording
from ref.framefiles.batch import Batch, Source
from ref.framefiles.fields import text_blocks
from ref.framefiles.npy import MAGIC, read_npy
from ref.framefiles.probing import Fit, fit_of_bits
from ref.framefiles.text import read_text
from spec import InputError
from spec.formats.containers import is_mat
from spec.support.files import encoding_of

STANDARD_INPUT = Path("-")
FORMATS = ("rows", "stream", *memory.LAYOUTS, *raw.TYPES)
CHUNK_BYTES = 1 << 19
_EXAMINED_BYTES = 1 << 16
_OTHER_FORMATS = {
    b"PK\x03\x04": "a .npz or spreadsheet archive",
    b"\x1f\x8b\x08": "compressed",
    b"BZh9": "compressed",
    b"\xfd7zXZ": "compressed",
    b"\x28\xb5\x2f\xfd": "compressed",
    b"\x89HDF": "an HDF5 file",
    b"RIFF": "a WAV file",
}
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1b-\x1f\x7f-\x9f]")


def read_rows(
    path: Path,
    width: int,
    what: str,
    *,
    form: str | None = None,
    drop_rest: bool = False,
    fit: Callable[[Array], Fit] = fit_of_bits,
    codeword_bits: int = 0,
) -> Iterator[Batch]:
    """Batches of rows of `width` numbers, none of them NaN. The path - is standard input.

    `form` is one of `FORMATS`. Without it, `fit` chooses among the types of a raw file.
    """
    piped = path == STANDARD_INPUT
    source = Source("standard input" if piped else str(path), width, what, drop_rest, codeword_bits)
    empty = True
    with open(sys.stdin.fileno() if piped else path, "rb", closefd=not piped) as file:
        for batch in _batches(source, path, file, form, fit):
            batch.refuse(np.isnan(batch.values), "is no value: use 0 for one that is missing")
            empty = False
            yield batch
    if empty:
        raise InputError(f"{source.name} holds no frames: put {width} {what} on each row")


def _batches(
    source: Source,
    path: Path,
    file: io.BufferedReader,
    form: str | None,
    fit: Callable[[Array], Fit],
) -> Iterator[Batch]:
    if recording.is_recording(path) and not form:
        return recording.read_recording(source, path)
    if is_mat(file.peek(16), path.suffix) and form not in raw.TYPES:
        return mat.read_mat(source, file.read(mat.MAX_BYTES + 1))
    if file.peek(len(MAGIC)).startswith(MAGIC):
        if form:
            raise InputError(f"{source.name} is a .npy file, which names its type: drop --format")
        return read_npy(source, file)
    # Enough for two frames of the widest raw type.
    head = file.read(max(CHUNK_BYTES, 16 * source.width))
    chunks = chain([head], iter(partial(file.read, CHUNK_BYTES), b""))
    for magic, kind in _OTHER_FORMATS.items():
        if head.startswith(magic) and form not in raw.TYPES:
            raise InputError(f"{source.name} is {kind}: save the frames as .npy, text or raw")
    if form is None and not _is_text(head):
        form = raw.raw_format(source, head, fit)
    if form in raw.TYPES:
        return raw.read_raw(source, chunks, form, os.fstat(file.fileno()).st_size * file.seekable())
    blocks = text_blocks(source, chunks, encoding_of(head))
    first = next(blocks, None)
    if first is None:
        return iter(())
    form = form or memory.memory_format(source, first[1])
    if form in memory.LAYOUTS:
        return memory.read_memory(source, chain([first], blocks), form)
    return read_text(source, chain([first], blocks), form)


def _is_text(head: bytes) -> bool:
    """Small int16 values pass for UTF-16, so the characters decide, not the encoding."""
    text = head[:_EXAMINED_BYTES].decode(encoding_of(head), errors="replace")
    if len(_CONTROL.findall(text)) > len(text) // 100:
        return False
    commented = text.lstrip().startswith(("# ", "% ", "//")) and "\n" in text
    return commented or 4 * len(text.encode("ascii", "ignore")) >= 3 * len(text)


def is_json(path: Path) -> bool:
    if not path.is_file() or recording.is_recording(path):
        return False
    with path.open("rb") as file:
        head = file.read(64)
    return bool(re.match(r'\s*\{\s*"\w+"', head.decode(encoding_of(head), errors="replace")))
