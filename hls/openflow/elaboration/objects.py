"""C++ objects and the pointers into them."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from hls.openflow.errors import Location
from hls.openflow.ir.layout import Array, Leaf, Type, dimensions
from hls.openflow.logic.netlist import Claim
from hls.openflow.logic.wiring import Node, ones

# Vitis turns an array of fewer elements into registers unasked.
_SMALLEST_MEMORY = 4


@dataclass(eq=False)
class Object:
    kind: Literal["local", "static", "constant", "argument", "stream"]
    name: str
    type: Type
    where: Location | None = None
    scope: str = ""  # of a static
    image: bytes = b""
    partitioned: set[Array] = field(default_factory=set)
    storage: tuple[str, str] | None = None  # BIND_STORAGE's type and impl
    multiplier: str | None = None  # BIND_OP's impl
    reset: bool = False
    claims: list[Claim] = field(default_factory=list)
    settled: bool = False  # whether it has been used in a way that a pragma could change
    stored: set[int] = field(default_factory=set)

    @cached_property
    def dimensions(self) -> list[Array]:
        return dimensions(self.type)[0]

    @property
    def addressed(self) -> list[Array]:
        """The dimensions that make up a memory's address; none if it is all registers."""
        whole = [dimension for dimension in self.dimensions if dimension not in self.partitioned]
        words = math.prod(dimension.count for dimension in whole)
        return whole if self.storage or words >= _SMALLEST_MEMORY else []

    def initial(self, leaf: Leaf, offset: int) -> int:
        scalar = leaf.scalar
        value = int.from_bytes(self.image[offset : offset + scalar.size], "little")
        value &= ones(scalar.width)
        return value - (value >> scalar.width - 1 << scalar.width) if scalar.signed else value


class Term(NamedTuple):
    """A run-time index."""

    value: Node
    stride: int
    elements: int | None  # unknown for arithmetic on a bare pointer


class Pointer(NamedTuple):
    target: Object
    offset: int = 0
    terms: tuple[Term, ...] = ()


class Either(NamedTuple):
    """A pointer chosen at run time, as by `c ? a : b` on two objects."""

    condition: Node
    yes: "Pointer | Either"
    no: "Pointer | Either"


Value = Node | Pointer | Either


def moved(pointer: Pointer | Either, offset: int, terms: tuple[Term, ...] = ()) -> Pointer | Either:
    if isinstance(pointer, Either):
        yes, no = (moved(side, offset, terms) for side in pointer[1:])
        return Either(pointer.condition, yes, no)
    return Pointer(pointer.target, pointer.offset + offset, pointer.terms + terms)
