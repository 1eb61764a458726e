"""From words of any length to the rows of the machine's memory, which have one width.

The machine reads a window: as many bits as a row has, from anywhere in two rows side by side.
So that each rotation of a word is one window, a word's first bits are stored again behind its last.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from codegen.plan.encoder import polynomials as poly
from codegen.plan.encoder.sizes import Sizes
from codegen.plan.encoder.words import Splice, Sum, Word, words_behind


class Window(NamedTuple):
    """Bit i is bit `shift` + i of `low` followed by `high`. It counts from bit `first` up."""

    low: "Row | None"  # None gives zeros
    high: "Row | None"
    shift: int
    first: int = 0

    def rows(self) -> list["Row"]:
        return [row for row in (self.low, self.high) if row]


@dataclass(eq=False)
class Row:
    """The sum of its windows if it `adds`; otherwise each overwrites those before it."""

    windows: list[Window] = field(default_factory=list)
    adds: bool = False

    def sources(self) -> list["Row"]:
        return [row for window in self.windows for row in window.rows()]


class _Run(NamedTuple):
    row: Row | None
    start: int
    length: int


def beats_of(sent: Splice, inputs: list[Row], z: int, sizes: Sizes) -> list[Row]:
    """The output beats, from the rows that hold the input beats."""
    layout = _Layout(z, sizes.lanes)
    for word in words_behind(sent):
        if isinstance(word, Sum):
            layout.add_sum(word)
        elif isinstance(word, Splice):
            layout.add_splice(word)
        else:
            layout.runs[word] = [_Run(row, 0, sizes.input_bits) for row in inputs]
    bits = sum(piece.length for piece in sent.pieces)
    padded = [*layout.runs[sent], _Run(None, 0, sizes.output_bits)]
    return [
        Row(layout.windows(_cut(padded, start, sizes.output_bits)))
        for start in range(0, bits, sizes.output_bits)
    ]


class _Layout:
    """Where the bits of each word lie."""

    def __init__(self, z: int, width: int) -> None:
        self.z, self.width = z, width
        self.runs: dict[Word, list[_Run]] = {}
        self._repeated: dict[tuple[Word, int], Row] = {}

    def add_splice(self, word: Splice) -> None:
        self.runs[word] = [
            run
            for source, start, length in word.pieces
            for run in (
                _cut(self.runs[source], start, length) if source else [_Run(None, 0, length)]
            )
        ]

    def add_sum(self, word: Sum) -> None:
        terms = [(w, e) for w, factor in word.terms.items() for e in poly.exponents(factor)]
        self.runs[word] = []
        for start in range(0, self.z, self.width):
            length = min(self.width, self.z - start)
            windows = (self._rotated(w, (start - e) % self.z, length) for w, e in terms)
            nonzero = [window for window in windows if window.low]
            self.runs[word].append(_Run(_row(nonzero, adds=True) if nonzero else None, 0, length))

    def windows(self, runs: list[_Run]) -> list[Window]:
        """Those that put these bits side by side."""
        windows: list[Window] = []
        first, open_end = 0, False
        for row, start, length in runs:
            if row and open_end and start == 0:
                windows[-1] = windows[-1]._replace(high=row)
            elif row:
                windows.append(Window(row, row, (start - first) % self.width, first))
            elif not windows or windows[-1].low:
                windows.append(Window(None, None, 0, first))
            open_end = bool(row) and start + length == self.width
            first += length
        return windows

    def _rotated(self, word: Word, start: int, length: int) -> Window:
        direct = self.windows(_cut(self.runs[word] * 2, start, length))
        if len(direct) == 1:
            return direct[0]
        low, shift = divmod(start, self.width)
        high = (start + length - 1) // self.width
        return Window(self._repeating(word, low), self._repeating(word, high), shift)

    def _repeating(self, word: Word, index: int) -> Row:
        """A row of the word followed by itself, as far as a window can reach."""
        if (word, index) not in self._repeated:
            start, end = index * self.width, self.z + min(self.z, self.width) - 1
            runs = _cut(self.runs[word] * 2, start, min(self.width, end - start))
            self._repeated[word, index] = _row(self.windows(runs), adds=False)
        return self._repeated[word, index]


def _row(windows: list[Window], *, adds: bool) -> Row:
    only = windows[0]
    return only.low if len(windows) == 1 and only.low and not only.shift else Row(windows, adds)


def _cut(runs: list[_Run], start: int, length: int) -> list[_Run]:
    def overlaps() -> Iterator[_Run]:
        at = 0
        for run in runs:
            low, high = max(start, at), min(start + length, at + run.length)
            if low < high:
                yield _Run(run.row, run.start + low - at, high - low)
            at += run.length

    cut: list[_Run] = []
    for run in overlaps():
        if cut and cut[-1].row is run.row and cut[-1].start + cut[-1].length == run.start:
            cut[-1] = cut[-1]._replace(length=cut[-1].length + run.length)
        else:
            cut.append(run)
    return cut
