"""The programs of the gearbox, as hls/kernel/layered/gearbox.h describes them."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

# In a wanted granule, these stand in for an index into the stream.
ZERO, KNOWN_ZERO, UNUSED = -1, -2, -3


class Source(IntEnum):
    STREAM = 0
    ZEROS = 1
    KNOWN_ZEROS = 2
    NOTHING = 3


class Move(NamedTuple):
    takes: bool = False
    gives: bool = False
    source: Source = Source.NOTHING
    rotation: int = 0
    first_lane: int = 0


class Run(NamedTuple):
    first: Move
    second: Move
    moves: int


_CONSTANTS = {ZERO: Source.ZEROS, KNOWN_ZERO: Source.KNOWN_ZEROS}


def moves_for(wanted: Iterable[Sequence[int]], size: int, source_words: int) -> list[Move]:
    """Builds the wanted granules from a stream, whose indices they list in rising order. The moves
    take all of the stream's words, and the last one gives the last granule."""
    moves: list[Move] = []
    taken = 0
    for granule in wanted:
        copying = None
        for lane, index in enumerate(granule):
            word, rotation = (index // size, (lane - index) % size) if index >= 0 else (index, 0)
            if index == UNUSED or (word, rotation) == copying:
                continue
            copying = word, rotation
            moves += [Move(takes=True)] * (word - taken)
            source = _CONSTANTS.get(index, Source.STREAM)
            moves.append(Move(word >= taken, False, source, rotation, lane))
            taken = max(taken, word + 1)
        if copying is None:
            moves.append(Move())
        moves[-1] = moves[-1]._replace(gives=True)
    if taken < source_words:
        moves[-1] = moves[-1]._replace(gives=False)
        moves += [Move(takes=True)] * (source_words - taken - 1) + [Move(takes=True, gives=True)]
    return moves


def runs_of(moves: Sequence[Move]) -> list[Run]:
    runs, start = [], 0
    while start < len(moves):
        end = min(start + 2, len(moves))
        while end < len(moves) and moves[end] == moves[end - 2]:
            end += 1
        runs.append(Run(moves[start], moves[min(start + 1, end - 1)], end - start))
        start = end
    return runs
