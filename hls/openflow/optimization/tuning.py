"""Rebuilds the logic in the shapes that map to one LUT per bit on a carry chain."""

from collections import Counter
from typing import NamedTuple

from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Netlist, cone, state_inputs
from hls.openflow.logic.wiring import Node, Piece, operands, pieces

# A constant factor with at most this many non-zero digits is shifts and adds, not a DSP.
_CHEAP_FACTOR = 3


class _Sum(NamedTuple):
    a: Node
    b: Node
    carry: Node


def rebuild(
    graph: LogicGraph, netlist: Netlist, replaced: dict[Node, Node], multipliers: dict[Node, str]
) -> None:
    roots = [*state_inputs(netlist), netlist.running]
    nodes = cone(roots)
    users = Counter(operand for node in nodes for operand in operands(node))
    users.update(roots)
    tuner = _Tuner(graph)
    new: dict[Node, Node] = {}
    for node in nodes:
        graph.owner, graph.function = node.owner, node.function
        made = replaced.get(node) or _remade(graph, node, new)
        if made.op == "mul":
            made = tuner.product(made, binding := multipliers.get(node))
            if binding:
                multipliers[made] = binding
        elif made.op in ("add", "sub", "mux"):
            made = tuner.fused(made)
        new[node] = made
        tuner.users[made] += users[node]
        if not made.name and not made.constant:
            made.name = node.name

    def get(node: Node) -> Node:
        return new.get(node, node)

    for register in netlist.registers.values():
        for flops in register.flops:
            flops.data, flops.enable, flops.clear = map(
                get, (flops.data, flops.enable, flops.clear)
            )
    for memory in netlist.memories:
        for access in (*memory.reads, *memory.writes):
            access.address, access.enable = get(access.address), get(access.enable)
            access.asked, access.data = get(access.asked), get(access.data)
    for module in (netlist.top, *netlist.shared):
        module.outputs = [port._replace(node=get(port.node)) for port in module.outputs]
    netlist.running = get(netlist.running)


def _remade(graph: LogicGraph, node: Node, new: dict[Node, Node]) -> Node:
    if all(new.get(operand, operand) is operand for operand in operands(node)):
        return node
    if node.op == "wire":
        return graph.wire([_repointed(piece, new) for piece in node.detail], node.signed)
    args = tuple(new.get(arg, arg) for arg in node.args)
    if node.op == "not":
        inverse = graph.bitwise("xor", args[0], graph.const(-1))
        return graph.bits(inverse, 0, node.width, node.signed)
    if node.op in ("and", "or", "xor"):
        return graph.bitwise(node.op, *args)
    if node.op in ("add", "sub", "mul", "mux", "less", "equal", "parity"):
        made: Node = getattr(graph, node.op)(*args)
        return made
    return graph.make(node.op, args, node.lo, node.hi, node.detail)


def _repointed(piece: Piece, new: dict[Node, Node]) -> list[Piece]:
    if piece.source is None:
        return [piece]
    if piece.repeated:
        return [pieces(new[piece.source], piece.lo, 1)[0].top(piece.width)]
    return pieces(new[piece.source], piece.lo, piece.width)


class _Tuner:
    def __init__(self, graph: LogicGraph) -> None:
        self.graph = graph
        self.users: Counter[Node] = Counter()

    def product(self, node: Node, binding: str | None) -> Node:
        graph, (a, b) = self.graph, node.args
        if b.constant:
            digits = _signed_digits(b.lo)
            if binding == "dsp" or (binding is None and len(digits) > _CHEAP_FACTOR):
                return node
            terms = [(sign, graph.shifted(a, power)) for sign, power in digits]
        elif binding == "fabric":
            rows = [graph.mux(graph.bits(b, k, 1), a, graph.zero) for k in range(b.width)]
            top = b.width - 1 if b.signed else None
            terms = [(-1 if k == top else 1, graph.shifted(row, k)) for k, row in enumerate(rows)]
        else:
            return node
        total = graph.zero
        for sign, term in sorted(terms, key=lambda entry: -entry[0]):
            total = graph.add(total, term) if sign > 0 else graph.sub(total, term)
        return graph.bits(total, 0, node.width, node.signed)

    def fused(self, node: Node) -> Node:
        """Joins adders that one carry chain can serve."""
        graph = self.graph
        if node.op == "mux":
            return self._chosen_sum(node) or node
        for inner, other in (node.args, node.args[::-1]) if node.op == "add" else ():
            found = self._sum(inner)
            if found and found.carry is graph.zero:
                for a, b, carry in (
                    (found.a, found.b, other),
                    (found.a, other, found.b),
                    (other, found.b, found.a),
                ):
                    if carry.lo >= 0 and carry.hi == 1:
                        return self._chain(node, a, b, carry)
            if found and found.a is graph.zero:
                return self._chain(node, other, found.b, found.carry)
        return node

    def _chosen_sum(self, node: Node) -> Node | None:
        graph, condition = self.graph, node.args[0]
        yes, no = node.args[1:]
        if yes.op == no.op == "wire" and len(yes.detail) == len(no.detail) == 1:
            # Both sums were cut to the width of the variable that takes them.
            cut, other = yes.detail[0], no.detail[0]
            if (
                cut[1:] == other[1:]
                and yes.signed == no.signed
                and self.users[yes] == self.users[no] == 1
            ):
                whole = graph.mux(condition, cut.source, other.source)
                fused = self._chosen_sum(whole) if whole.op == "mux" else None
                return fused and graph.wire([_repointed(cut, {cut.source: fused})], yes.signed)
        for x in self._readings(yes):
            for y in self._readings(no):
                # Unless they share an operand, two multiplexers cost more than the adder saves.
                if x.a is y.a and (self._sum(yes) or self._sum(no)):
                    b = self._either(condition, x.b, y.b)
                    return self._chain(node, x.a, b, graph.choice(condition, x.carry, y.carry))
        return None

    def _either(self, condition: Node, yes: Node, no: Node) -> Node:
        graph = self.graph
        if graph.bitwise("xor", no, graph.const(-1)) is yes:
            return graph.bitwise("xor", no, graph.bits(condition, 0, 1, signed=True))
        return graph.mux(condition, yes, no)

    def _readings(self, node: Node) -> list[_Sum]:
        """The ways to see a node as a sum."""
        zero, found = self.graph.zero, self._sum(node)
        if found:
            return [found, _Sum(found.b, found.a, found.carry)]
        return [] if node.constant else [_Sum(node, zero, zero), _Sum(zero, node, zero)]

    def _sum(self, node: Node) -> _Sum | None:
        """An adder with a single user, which can therefore be merged into that user."""
        graph = self.graph
        if node.op not in ("add", "sub", "chain") or self.users[node] != 1:
            return None
        a, b, *carry = node.args
        if node.op == "sub":
            return _Sum(a, graph.bitwise("xor", b, graph.const(-1)), graph.one)
        return _Sum(a, b, carry[0] if carry else graph.zero)

    def _chain(self, equal: Node, a: Node, b: Node, carry: Node) -> Node:
        return self.graph.make("chain", (a, b, carry), equal.lo, equal.hi)


def _signed_digits(value: int) -> list[tuple[int, int]]:
    """The fewest (sign, power of two) digits that make up a number."""
    digits, power = [], 0
    while value:
        if value & 1:
            digits.append((2 - (value & 3), power))
            value -= digits[-1][0]
        value, power = value >> 1, power + 1
    return digits
