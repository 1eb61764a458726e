"""The operations' dependences, within a call and on earlier calls, and their feedback loops."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from hls.checks import operators
from hls.checks.words import Words
from hls.openflow.logic.netlist import Access, Memory, Module, Register, cone
from hls.openflow.logic.wiring import Node, operands

# An operation, the load of a static, or a write to a memory.
Vertex = Node | Access
_T = TypeVar("_T", bound=Hashable)


class Loops:
    def __init__(self, words: Words) -> None:
        self.words = words
        netlist = words.netlist
        self.written = {write: memory for memory in netlist.memories for write in memory.writes}
        self._reads = {read.data: read for memory in netlist.memories for read in memory.reads}
        self._latencies: dict[Module, int] = {}
        # The ports' register slices are outside the schedule.
        self.stored = {
            node: _stored(register)
            for node, register in netlist.registers.items()
            if register.stalls
        }
        self.ends: list[Vertex] = [*self.stored, *self.written]
        found = components(self.ends, self.sources)
        self.recurrences = [c for c in found if len(c) > 1 or c[0] in self.sources(c[0])]

    def inputs(self, vertex: Vertex) -> list[Node]:
        """An operation's operands. For the load of a static, those of its store."""
        if isinstance(vertex, Access):
            found = [vertex.address, vertex.asked, vertex.data]
        elif vertex.op == "read":
            found = [vertex.args[0], self._reads[vertex].asked]
        else:
            found = self.stored.get(vertex) or list(operands(vertex))
        return [node for node in found if not node.constant]

    def sources(self, vertex: Vertex) -> list[Vertex]:
        return [*self.inputs(vertex), *self.distances(vertex)]

    def distances(self, vertex: Vertex) -> dict[Access, int]:
        """The writes that a read may see, and the fewest calls that Vitis assumes between them."""
        if isinstance(vertex, Access) or vertex.op != "read":
            return {}
        memory, order = vertex.detail, self._reads[vertex].order
        within, between = _distance(memory, "intra"), _distance(memory, "inter")
        found = {w: 0 if within and w.order < order else between for w in memory.writes}
        return {write: distance for write, distance in found.items() if distance is not None}

    def clocks(self, vertex: Vertex) -> int:
        if isinstance(vertex, Access):
            return 1
        if vertex.op != "call":
            return operators.clocks(vertex, on_dsp=vertex in self.words.on_dsp)
        module = vertex.detail
        if module not in self._latencies:
            ready: dict[Node, int] = {}
            for node in cone(port.node for port in module.outputs):
                before = (ready.get(operand, 0) for operand in operands(node))
                ready[node] = max(before, default=0) + self.clocks(node)
            self._latencies[module] = max(ready.values(), default=0)
        return self._latencies[module]


def components(roots: Iterable[_T], sources: Callable[[_T], Sequence[_T]]) -> list[list[_T]]:
    """Tarjan's strongly connected components, each after all those that it has sources in."""
    low: dict[_T, int] = {}
    done: set[_T] = set()
    found: list[list[_T]] = []
    open_: list[_T] = []
    for root in roots:
        trail = [] if root in low else [(root, 0, iter(sources(root)))]
        if trail:
            low[root] = 0
            open_.append(root)
        while trail:
            vertex, place, remaining = trail[-1]
            for source in remaining:
                if source not in low:
                    low[source] = len(open_)
                    trail.append((source, len(open_), iter(sources(source))))
                    open_.append(source)
                    break
                if source not in done:
                    low[vertex] = min(low[vertex], low[source])
            else:
                trail.pop()
                if low[vertex] == place:
                    found.append(open_[place:])
                    done.update(found[-1])
                    del open_[place:]
                else:
                    low[trail[-1][0]] = min(low[trail[-1][0]], low[vertex])
    return found


def _distance(memory: Memory, scope: str) -> int | None:
    """As DEPENDENCE declares it; None if a read is claimed never to see a write."""
    claims = [c for c in memory.claims if c.scope == scope and "raw" in c.directions]
    return claims[-1].distance if claims else 1


def _stored(register: Register) -> list[Node]:
    """A static's new value and the conditions of its store, which cost no multiplexer."""
    conditions, value = [], register.next
    while value.op == "phi" and register.value in value.args[1:]:
        condition, yes, no = value.args
        conditions.append(condition)
        value = no if yes is register.value else yes
    return [] if value is register.value else [value, *conditions]
