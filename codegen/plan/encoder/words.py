"""An encoding as a graph of words: sums of rotated words, and words spliced from pieces."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

_Node = TypeVar("_Node")


class Word:
    """A string of bits. A word of this base class is the frame's information bits."""

    def sources(self) -> Iterable["Word"]:
        return ()


@dataclass(eq=False)
class Sum(Word):
    """Z bits: the sum of some words of Z bits, each times a polynomial."""

    terms: dict[Word, int]

    def sources(self) -> Iterable[Word]:
        return self.terms


class Piece(NamedTuple):
    word: Word | None  # None gives zeros
    start: int
    length: int


@dataclass(eq=False)
class Splice(Word):
    pieces: list[Piece]

    def sources(self) -> Iterable[Word]:
        return (piece.word for piece in self.pieces if piece.word)


def total(terms: Iterable[tuple[Word | None, int]]) -> Word | None:
    """The sum of these words, each times its polynomial. None stands for a word of zeros."""
    merged: dict[Word, int] = {}
    for word, factor in terms:
        if word:
            merged[word] = merged.get(word, 0) ^ factor
    merged = {word: factor for word, factor in merged.items() if factor}
    if list(merged.values()) == [1]:
        return next(iter(merged))
    return Sum(merged) if merged else None


def splice(pieces: Iterable[Piece]) -> Splice:
    """The pieces in a row, joined where one continues the other."""
    joined: list[Piece] = []
    for piece in pieces:
        last = joined[-1] if joined else None
        if (
            last
            and last.word is piece.word
            and (not last.word or last.start + last.length == piece.start)
        ):
            joined[-1] = last._replace(length=last.length + piece.length)
        elif piece.length:
            joined.append(piece)
    return Splice(joined)


def in_order(wanted: Sequence[_Node], sources: Callable[[_Node], Iterable[_Node]]) -> list[_Node]:
    """The wanted nodes of a graph and all that they need, each as late as it can be made."""
    done: dict[_Node, None] = {}
    stack = [(node, False) for node in reversed(wanted)]
    while stack:
        node, ready = stack.pop()
        if ready:
            done[node] = None
        elif node not in done:
            stack.append((node, True))
            stack += ((source, False) for source in reversed(list(sources(node))))
    return list(done)


def words_behind(word: Word) -> list[Word]:
    return in_order([word], lambda each: each.sources())
