"""The netlist: registers, memories, modules and ports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hls.openflow.errors import Location
from hls.openflow.logic.wiring import Node, operands


@dataclass
class Flops:
    """Adjacent bits of a register that share their control signals."""

    lo: int
    width: int
    data: Node
    enable: Node
    clear: Node
    cleared_to: int = 0


@dataclass(eq=False)
class Register:
    value: Node  # before the call; its op is "register"
    initial: int
    reset: bool
    where: Location
    next: Node
    variable: str
    origin: str  # the static with its scope, for a comment in the Verilog
    stalls: bool = True  # False in a stream's register slice, which a stall does not stop
    flops: list[Flops] = field(default_factory=list)


class Claim(NamedTuple):
    """A DEPENDENCE pragma. Without a distance, it claims that there is no such dependence."""

    scope: str  # "inter" or "intra"
    directions: tuple[str, ...]
    distance: int | None
    where: Location


@dataclass(eq=False)
class Access:
    address: Node
    asked: Node  # whether the C++ makes this access
    enable: Node  # of the memory's port, which a stall holds low
    where: Location
    order: int  # among the accesses of a call
    data: Node  # what is written or read
    literals: tuple[Node, ...] = ()  # asked is their conjunction
    registered: bool = False  # a block RAM's read, which includes the register that it feeds
    origin: str = ""  # of that register


@dataclass(eq=False)
class Memory:
    name: str
    variable: str
    origin: str
    where: Location
    width: int
    signed: bool
    contents: tuple[int, ...]
    writable: bool
    kind: str  # BIND_STORAGE's type, or "auto"
    block: bool
    claims: list[Claim]
    owner: str
    reads: list[Access] = field(default_factory=list)
    writes: list[Access] = field(default_factory=list)

    @property
    def address_width(self) -> int:
        return max((len(self.contents) - 1).bit_length(), 1)


class Port(NamedTuple):
    name: str
    width: int
    node: Node


@dataclass(eq=False)
class Module:
    """The top function, or an INLINE off function that its callers share."""

    function: str
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)


@dataclass
class Netlist:
    top: Module
    registers: dict[Node, Register]
    memories: list[Memory]
    shared: list[Module]
    reset: Node
    running: Node  # low in reset and while a write blocks
    streams: dict[str, str]  # each argument's C++ beat type


def cone(roots: Iterable[Node], seen: set[Node] | None = None) -> list[Node]:
    """The roots and all that they are computed from within a clock, operands first."""
    seen = set() if seen is None else seen
    found, stack = [], list(roots)
    while stack:
        node = stack.pop()
        if node not in seen and not node.constant:
            seen.add(node)
            found.append(node)
            stack.extend(operands(node))
    return sorted(found, key=lambda node: node.id)


def state_inputs(netlist: Netlist) -> Iterator[Node]:
    """Every node that a register, a memory or a port takes in."""
    for register in netlist.registers.values():
        for flops in register.flops:
            yield from (flops.data, flops.enable, flops.clear)
    for memory in netlist.memories:
        for access in (*memory.reads, *memory.writes):
            yield from (access.address, access.asked, access.enable, access.data)
    for module in (netlist.top, *netlist.shared):
        yield from (port.node for port in module.outputs)
