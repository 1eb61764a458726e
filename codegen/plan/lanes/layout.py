"""Which lanes decode each block column, and in which clock."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from codegen.plan.lanes.sizes import Sizes
from spec.code import EMPTY, BaseMatrix


class Edge(NamedTuple):
    """One circulant of a block column."""

    row: int
    shift: int


@dataclass(frozen=True)
class Column:
    block: int
    group: int
    edges: tuple[Edge, ...]


@dataclass(frozen=True)
class Layout:
    """`slots[b]` is how many check weights each lane of block b can add."""

    rows: int
    columns: tuple[Column, ...]
    slots: tuple[int, ...]

    @property
    def first_slots(self) -> list[int]:
        """Where each block's slots start among all slots, and where the last ones end."""
        return [0, *accumulate(self.slots)]

    @property
    def circulants(self) -> int:
        return sum(len(column.edges) for column in self.columns)


def lay_out(base: BaseMatrix, sizes: Sizes) -> Layout:
    """Give columns of like weight to the same lanes, so that few adders are ever idle."""
    edges = [
        tuple(Edge(row, shift) for row, shift in enumerate(column) if shift != EMPTY)
        for column in zip(*base.shifts, strict=True)
    ]
    # Unshifted columns go last: lanes that have only those need no rotator.
    order = sorted(
        range(len(edges)), key=lambda c: (-len(edges[c]), not any(e.shift for e in edges[c]))
    )
    block_and_group = {c: divmod(rank, sizes.groups) for rank, c in enumerate(order)}
    columns = tuple(Column(*block_and_group[c], edges[c]) for c in range(len(edges)))
    slots = tuple(max(1, len(edges[c])) for c in order[:: sizes.groups])
    return Layout(len(base.shifts), columns, slots)


def rotated(phase: int, distance: int, sizes: Sizes) -> tuple[int, int]:
    """The phase and rotation of a slice whose positions all move up by `distance`."""
    rotation, new_phase = divmod((phase + distance) % sizes.z, sizes.phases)
    return new_phase, rotation
