"""The order of the rows: which are updated together, and which circulants take turns."""

from collections import Counter
from typing import NamedTuple

from spec.code import Circulants


class Edge(NamedTuple):
    """One circulant's part in a layer.

    It is updated in the iterations t, counted from 0, for which t % period == turn.
    """

    column: int
    shift: int
    turn: int
    period: int


class Layer(NamedTuple):
    """Rows of one block row that are updated together, by their index within the block row."""

    rows: range
    edges: tuple[Edge, ...]


def largest_divisor(z: int, most: int) -> int:
    return next(size for size in range(min(z, most), 0, -1) if z % size == 0)


def layers(blocks: Circulants, rows_at_once: int) -> list[Layer]:
    """Each block row in layers of as many equally spaced rows as `rows_at_once` allows.

    Without sums of circulants the rows of a block row share no bit, so every `rows_at_once` gives
    the same decoder. With them, two circulants of a block can reach the same bits within a layer.
    Both then count in the check nodes, but they take turns in updating those bits.
    """
    spacing = blocks.z // largest_divisor(blocks.z, rows_at_once)
    found = []
    for row in filter(None, blocks.rows):
        reached = [(column, shift % spacing) for column, shift in row]
        sharing, turns, edges = Counter(reached), Counter[tuple[int, int]](), []
        for (column, shift), bits in zip(row, reached, strict=True):
            # A power of two, so that the hardware needs no division.
            edges.append(Edge(column, shift, turns[bits], 1 << (sharing[bits] - 1).bit_length()))
            turns[bits] += 1
        found += [Layer(range(first, blocks.z, spacing), tuple(edges)) for first in range(spacing)]
    return found
