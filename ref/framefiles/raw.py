"""Frames as bare little-endian numbers, as GNU Radio's file sink, fwrite and tofile write them."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ref.arrays import Array
from ref.framefiles.batch import UNPACK, Batch, Layout, Source, framed
from ref.framefiles.probing import Fit, fittest
from spec import InputError

TYPES = {
    "float32": "<f4",
    "int16": "<i2",
    "int8": "i1",
    "uint8": "u1",
    "complex64": "<c8",
    "float64": "<f8",
}
_REMARKS = {"uint8": " around 128", "complex64": ", real parts"}
# Bytes of another type, read as floats, have exponents all over the range.
_SANE_MAGNITUDES = (1e-9, 1e9)


def raw_format(source: Source, head: bytes, fit: Callable[[Array], Fit]) -> str:
    """Such a file does not name its type, so each is tried on its first frames."""
    fits = {}
    for name in TYPES:
        values = _values(head, name)
        frames = values[: len(values) - len(values) % source.width].reshape(-1, source.width)
        if values.dtype.kind != "f" or _is_sane(values):
            with np.errstate(invalid="ignore"):
                fits[name] = fit(frames.astype(np.float64))
    found, fitting = fittest(fits)
    # Sane exponents are no accident, and every second value of a constant word is that word too.
    if "float32" in fitting and (not found or set(fitting) <= {"float32", "complex64", "float64"}):
        return "float32"
    if found and len(fitting) == 1:
        return fitting[0]
    if found:
        problem = "and several types fit it equally well"
    else:
        problem, fitting = f"and no type gives {source.what} that fit the design", list(TYPES)
    options = " or ".join(f"--format {name}" for name in fitting)
    options += UNPACK * source.wants_bits
    raise InputError(f"{source.name} is not text but raw binary, {problem}: add {options}")


def read_raw(source: Source, chunks: Iterable[bytes], name: str, size: int) -> Iterator[Batch]:
    """`size` is the file's, or 0 for a pipe. Only the last chunk may end within a value."""
    item = np.dtype(TYPES[name]).itemsize

    def require_whole_values(count: int) -> None:
        if count % item and not source.drop_rest:
            raise InputError(
                f"{source.name} ends within a raw {name} value: check --format or, "
                "if a capture was stopped there, add --drop-rest"
            )

    def runs() -> Iterator[tuple[Array]]:
        for chunk in chunks:
            require_whole_values(len(chunk))
            yield (_values(chunk, name),)

    require_whole_values(size)
    source.require_whole_frames(size // item)
    return framed(source, Layout(name, f"raw {name}{_REMARKS.get(name, '')}"), runs())


def _values(data: bytes, name: str) -> Array:
    kind = np.dtype(TYPES[name])
    values = np.frombuffer(data, kind, len(data) // kind.itemsize).real
    return values.astype(np.int16) - 128 if name == "uint8" else values


def _is_sane(values: Array) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(values[values != 0])
        odd = ~((sizes > _SANE_MAGNITUDES[0]) & (sizes < _SANE_MAGNITUDES[1]))
    return len(sizes) > 0 and int(odd.sum()) <= len(sizes) // 100
