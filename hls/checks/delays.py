"""Whether the logic of every recurrence fits in a clock, with the delays that Vitis assumes.

Vitis can spread other logic over more stages. On a recurrence there are none to spare, so each
path from a static or a memory to the next must fit in the usable part of the period.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from math import ceil, log2
from typing import NamedTuple

from hls.checks import operators
from hls.checks.loops import Loops, Vertex
from hls.checks.result import Check, brief, verdict
from hls.openflow.errors import Location
from hls.openflow.logic.netlist import Access, Module, cone
from hls.openflow.logic.wiring import Node, operands

_IN_LUTS = ("and", "or", "xor", "not", "select")
_ASSOCIATIVE = ("and", "or", "xor", "add")
_MOST_FINDINGS = 12


class _Path(NamedTuple):
    """The slowest way to a value: its last operation, and the path to that one's operand."""

    ns: float
    node: Node
    before: "_Path | None"


def check_delays(loops: Loops, clock_mhz: float, part: str) -> Check:
    budget, slowdown = operators.USABLE_PERIOD * 1000 / clock_mhz, operators.slowdown(part)
    timer = _Timer(loops)
    slowest: dict[tuple[Location, str], tuple[float, _Path]] = {}
    for recurrence in loops.recurrences:
        for end, ns, path in timer.ends(recurrence):
            key = timer.name(end)
            if key not in slowest or ns * slowdown > slowest[key][0]:
                slowest[key] = ns * slowdown, path
    ordered = sorted(slowest.items(), key=lambda entry: (-entry[1][0], entry[0]))
    allowed = f"{budget:.2f} ns ({operators.USABLE_PERIOD:.0%} of the period at {clock_mhz:g} MHz)"
    findings = [
        f"{where}: the path to {name} takes about {ns:.1f} ns, of {allowed}: {timer.trace(path)}"
        for (where, name), (ns, path) in ordered
        if ns > budget
    ]
    if not ordered:
        return verdict("delays", "there is no recurrence", [])
    (_, name), (ns, path) = ordered[0]
    summary = f"the slowest path on a recurrence takes about {ns:.1f} ns, of {allowed}"
    details = [] if findings else [f"to {name}: {timer.trace(path)}"]
    return verdict("delays", summary, findings[:_MOST_FINDINGS], details)


class _Timer:
    def __init__(self, loops: Loops) -> None:
        self._loops = loops
        netlist = loops.words.netlist
        roots = [node for end in loops.ends for node in loops.inputs(end)]
        roots += [read.asked for memory in netlist.memories for read in memory.reads]
        roots += [port.node for module in (netlist.top, *netlist.shared) for port in module.outputs]
        self._uses = Counter(roots)
        for node in cone(roots):
            self._uses.update(iter(operands(node)))
        self._modules: dict[Module, _Path | None] = {}
        # For each node, the inputs of the LUT or the balanced tree that it is the output of.
        self._leaves: dict[Node, list[Node]] = {}

    def ends(self, recurrence: list[Vertex]) -> Iterator[tuple[Vertex, float, _Path]]:
        """Each static, memory port or pipelined operation, and the slowest path into it."""
        loops = self._loops
        paths = self._paths([vertex for vertex in recurrence if isinstance(vertex, Node)])
        for end in recurrence:
            holds = end in loops.stored or loops.clocks(end)
            if holds and (path := _slowest(paths, loops.inputs(end))):
                yield end, path.ns + self._delay(end), path

    def name(self, end: Vertex) -> tuple[Location, str]:
        loops = self._loops
        if isinstance(end, Access):
            return end.where, f"the write of {loops.written[end].variable}"
        if register := loops.words.netlist.registers.get(end):
            return register.where, register.variable
        what = f"the read of {end.detail.variable}" if end.op == "read" else f"a {end.op}"
        return loops.words.lines(end)[0], what

    def trace(self, last: _Path) -> str:
        """A path's lines in order, each once, with the count of its operations."""
        steps: Counter[str] = Counter()
        for node in self._operations(last):
            if register := self._loops.words.netlist.registers.get(node):
                steps[register.variable] += 1
            elif self._delay(node):
                steps[f"{operators.kind(node)} at {brief(self._loops.words.lines(node))}"] += 1
        return " -> ".join(f"{n} x {step}" if n > 1 else step for step, n in steps.items())

    def _operations(self, last: _Path | None) -> list[Node]:
        found: list[Node] = []
        while last:
            node = last.node
            found += self._operations(self._inside(node))[::-1] if node.op == "call" else [node]
            last = last.before
        return found[::-1]

    def _paths(self, nodes: Collection[Node]) -> dict[Node, _Path]:
        """Operands outside these nodes are ready in time: Vitis computes them in earlier stages."""
        paths: dict[Node, _Path] = {}
        for node in sorted(nodes, key=lambda node: node.id):
            if node in self._loops.stored or self._loops.clocks(node):
                paths[node] = _Path(self._delay(node), node, None)
                continue
            inputs, levels = self._merged(node)
            before = _slowest(paths, inputs)
            ns = (before.ns if before else 0) + levels * self._delay(node)
            paths[node] = _Path(ns, node, before)
        return paths

    def _merged(self, node: Node) -> tuple[list[Node], int]:
        """A node's inputs and levels of logic, once Vitis has balanced and packed its operands."""
        kind = operators.kind(node)
        inputs = list(operands(node))
        if kind in _ASSOCIATIVE:
            terms = self._terms(node)
            if kind == "add":
                return terms, max(ceil(log2(len(terms))), 1)
            if len(terms) > operators.LUT_INPUTS:
                return terms, operators.lut_levels(len(terms))
            inputs = terms
        if kind in _IN_LUTS:
            for operand in sorted(set(inputs), key=lambda operand: -operand.id):
                inner = self._private(operand)
                if inner in self._leaves:
                    packed = [*(i for i in inputs if i is not operand), *self._leaves[inner]]
                    if len(_distinct(packed)) <= operators.LUT_INPUTS:
                        inputs = packed
            self._leaves[node] = _distinct(inputs)
        return inputs, 1

    def _terms(self, root: Node) -> list[Node]:
        """The operands of a chain of one associative operation."""
        kind, terms, waiting = operators.kind(root), [], list(root.args)
        while waiting:
            inner = self._private(operand := waiting.pop())
            if inner and operators.kind(inner) == kind:
                waiting += inner.args
            else:
                terms.append(operand)
        return terms

    def _private(self, node: Node) -> Node | None:
        """The operation behind a value, through any change of width, if nothing else uses it."""
        while self._uses[node] == 1:
            low = node.detail[0] if node.op == "wire" else None
            if not low or not low.source or low.lo or list(operands(node)) != [low.source]:
                return node
            node = low.source
        return None

    def _delay(self, vertex: Vertex) -> float:
        if isinstance(vertex, Access):
            return operators.port_delay(self._loops.written[vertex])
        if vertex in self._loops.words.inner_phis:
            return 0.0
        if vertex.op == "call":
            path = self._inside(vertex)
            return path.ns if path else 0.0
        return operators.delay(vertex)

    def _inside(self, call: Node) -> _Path | None:
        """A call is one operation: every result waits for every argument, by the slowest path."""
        module = call.detail
        if module not in self._modules:
            paths = self._paths(cone(port.node for port in module.outputs))
            self._modules[module] = _slowest(paths, paths)
        return self._modules[module]


def _distinct(inputs: list[Node]) -> list[Node]:
    """The inputs that a LUT needs. To be cautious, every use of a constant counts as one."""
    return [node for n, node in enumerate(inputs) if node.constant or node not in inputs[:n]]


def _slowest(paths: dict[Node, _Path], nodes: Collection[Node]) -> _Path | None:
    return max((paths[node] for node in nodes if node in paths), key=lambda p: p.ns, default=None)
