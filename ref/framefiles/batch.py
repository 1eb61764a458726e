"""Frames of a file, and where in the file they came from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ref.arrays import Array
from spec import InputError

VALUES_PER_BATCH = 1 << 20
UNPACK = "; if the bits are packed, eight to a byte or word, unpack them first (numpy.unpackbits)"
_WHOLE = "; if frames are whole codewords, leave out the bits not sent, which `ref code` lists"
_UNSENT = (
    "; if frames leave out shortened or punctured bits, "
    "list those as `shortened` and `punctured` in the design's [code]"
)


def rows_per_batch(width: int) -> int:
    return max(VALUES_PER_BATCH // width, 8 if width > 1 << 15 else 32)


@dataclass(frozen=True)
class Source:
    """A file, and the frames wanted of it: `width` values each, which messages call `what`."""

    name: str
    width: int
    what: str
    drop_rest: bool = False
    codeword_bits: int = 0
    index_columns: int = 0

    @property
    def wants_bits(self) -> bool:
        return self.what.endswith("bits")

    def hint(self, count: int) -> str:
        """A further remedy for a row or a file of this many values, to follow another."""
        if self.wants_bits:
            return UNPACK * (8 * count % self.width == 0 or count == -(-self.width // 8))
        if self.codeword_bits and count % self.codeword_bits == 0:
            return _WHOLE * (self.codeword_bits != self.width)
        return _UNSENT * (self.width // 4 <= count < self.width)

    def require_whole_frames(self, count: int) -> None:
        frames, rest = divmod(count, self.width)
        if rest and not (frames and self.drop_rest):
            remedy = "check the design, and that no value is missing"
            if frames:
                remedy += "; if a capture was stopped within a frame, add --drop-rest"
            raise InputError(
                f"{self.name} has {count:,} values, where the design takes {self.width} "
                f"{self.what} a frame, so {rest:,} are left over: {remedy}{self.hint(count)}"
            )


@dataclass(frozen=True)
class Layout:
    """What a file was taken for. `format` is its name for --format."""

    format: str
    description: str
    by_rows: bool = False


@dataclass(frozen=True, eq=False)
class Batch:
    """`rows` counts from 1: a file's rows if it has one for each frame, and otherwise frames.

    `lines` has, for text, the line of every value.
    """

    name: str
    layout: Layout
    values: Array
    rows: Array
    lines: Array | None = None
    index_columns: int = 0

    @property
    def start(self) -> str:
        return f"{'row' if self.layout.by_rows else 'frame'} {self.rows[0]}"

    def refuse(self, wrong: Array, remedy: str) -> None:
        """Names the first value that is marked as wrong, if there is one."""
        if wrong.any():
            row, column = np.unravel_index(wrong.argmax(), wrong.shape)
            value = self.values[row, column]
            shown = "NaN" if np.isnan(value) else f"{value:.15g}"
            where = f"frame {self.rows[row]}, value {column + 1}"
            if self.layout.by_rows:
                where = f"row {self.rows[row]}, column {self.index_columns + column + 1}"
            elif self.lines is not None:
                where = f"row {self.lines[row, column]} ({where})"
            raise InputError(f"{self.name}, {where}: {shown} {remedy}")


def framed(source: Source, layout: Layout, runs: Iterable[tuple[Array, ...]]) -> Iterator[Batch]:
    """Cuts runs of values, each with its lines if it has any, into batches of frames."""
    width, done = source.width, 0
    size = rows_per_batch(width) * width

    def batch(arrays: list[Array], start: int, end: int) -> Batch:
        values, *lines = (each[start:end].reshape(-1, width) for each in arrays)
        numbers = (done + start) // width + 1 + np.arange(len(values))
        rows = lines[0][:, 0] if lines and layout.by_rows else numbers
        with np.errstate(invalid="ignore", over="ignore"):
            values = values.astype(np.float64)
        return Batch(
            source.name, layout, values, rows, next(iter(lines), None), source.index_columns
        )

    held: list[tuple[Array, ...]] = []
    count = 0
    for run in runs:
        held.append(run)
        count += len(run[0])
        if count >= size:
            arrays = [np.concatenate(parts) for parts in zip(*held, strict=True)]
            used = count - count % size
            yield from (batch(arrays, start, start + size) for start in range(0, used, size))
            held, count, done = [tuple(each[used:] for each in arrays)], count - used, done + used
    source.require_whole_frames(done + count)
    if count >= width:
        arrays = [np.concatenate(parts) for parts in zip(*held, strict=True)]
        yield batch(arrays, 0, count - count % width)
