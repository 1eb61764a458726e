"""The matrix as wires: nodes and checks sorted by degree, and the ends of every edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from codegen.plan.parallel.sizes import WIDEST_WORD
from spec import Code

WORD_BITS = 32
NO_BIT = -1


class DegreeClass(NamedTuple):
    """The nodes or checks of one degree. `first` is the position of the first of them."""

    degree: int
    members: int
    first: int
    first_edge: int

    @property
    def first_word(self) -> int:
        return self.first // WORD_BITS

    @property
    def block(self) -> int:
        """How many checks share a module, whose inputs must fit one ap_uint."""
        return min(WORD_BITS, WIDEST_WORD // self.degree)


@dataclass(frozen=True)
class Wiring:
    nodes: list[DegreeClass]
    checks: list[DegreeClass]
    bit_at_position: list[int]
    position_of_bit: list[int]
    position_of_edge: list[int]
    check_of_edge: list[int]

    @property
    def node_words(self) -> int:
        return len(self.bit_at_position) // WORD_BITS

    @property
    def check_words(self) -> int:
        return -(-sum(group.members for group in self.checks) // WORD_BITS)


def wire(code: Code) -> Wiring:
    nodes, bits = _sorted(code.checks_of_bit, WORD_BITS)
    checks, rows = _sorted(code.checks, 1)
    position = {bit: position for position, bit in enumerate(bits)}
    number = {row: number for number, row in enumerate(rows)}
    return Wiring(
        nodes=nodes,
        checks=checks,
        bit_at_position=bits,
        position_of_bit=[position[bit] for bit in range(code.n)],
        position_of_edge=[position[bit] for row in rows for bit in code.checks[row]],
        check_of_edge=[number[i] for k in bits if k != NO_BIT for i in code.checks_of_bit[k]],
    )


def _sorted(
    neighbours: Sequence[Sequence[int]], alignment: int
) -> tuple[list[DegreeClass], list[int]]:
    """The classes, and their members in that order. A check without bits needs no logic."""

    def degree_of(member: int) -> int:
        return len(neighbours[member])

    classes: list[DegreeClass] = []
    order: list[int] = []
    connected = sorted(filter(degree_of, range(len(neighbours))), key=degree_of)
    for degree, alike in groupby(connected, degree_of):
        members = list(alike)
        edges = sum(group.degree * group.members for group in classes)
        classes.append(DegreeClass(degree, len(members), len(order), edges))
        order += members + [NO_BIT] * (-len(members) % alignment)
    return classes, order
