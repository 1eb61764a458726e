"""Loads and stores: locals become wires, statics registers or memories."""

from collections.abc import Callable

from hls.openflow.elaboration.memories import Memories
from hls.openflow.elaboration.objects import Either, Object, Pointer, Term, Value, moved
from hls.openflow.elaboration.paths import Path
from hls.openflow.errors import Location, NotShareableError, RefusalError
from hls.openflow.ir.layout import Leaf, leaves
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Register, cone
from hls.openflow.logic.wiring import Node

Cell = tuple[Object, int]
_Guard = tuple[Node, ...]


class Storage:
    def __init__(self, graph: LogicGraph, where: Callable[[], Location]) -> None:
        self.graph, self.where = graph, where
        self.path = Path(None, graph.one, {})
        self.memories = Memories(graph)
        self.registers: dict[Cell, Register] = {}
        self.arguments: dict[Cell, Node] = {}
        self.multipliers: dict[Node, str] = {}
        self.static_stores = 0

    def choose(self, condition: Node, a: Value, b: Value) -> Value:
        if isinstance(a, Node) and isinstance(b, Node):
            return self.graph.mux(condition, a, b)
        if isinstance(a, Node) or isinstance(b, Node):
            if self.graph.undefined not in (a, b):
                raise RefusalError("a null pointer cannot be chosen at run time")
            return b if isinstance(a, Node) else a
        if condition.constant or a == b:
            return a if condition.lo else b
        return Either(condition, a, b)

    def initial(self, cell: Cell) -> Node:
        """What a cell holds when the call begins."""
        target, offset = cell
        if target.kind == "local":
            return self.graph.undefined
        if cell in self.registers:
            return self.registers[cell].value
        (leaf,) = leaves(target.type, offset, offset + 1)
        name, scalar = target.name + leaf.path, leaf.scalar
        if target.kind == "argument":
            if cell not in self.arguments:
                self.arguments[cell] = self.graph.source("input", name, 8 * scalar.size)
            return self.arguments[cell]
        if target.kind == "constant":
            return self.graph.const(target.initial(leaf, offset))
        assert target.where
        value = self.graph.source("register", name, scalar.width, scalar.signed)
        start = target.initial(leaf, offset)
        self.registers[cell] = Register(
            value, start, target.reset, target.where, value, target.name, f"{target.scope}::{name}"
        )
        return value

    def load(self, pointer: Value, size: int, guard: _Guard = ()) -> Value:
        graph, pointer = self.graph, _feasible(pointer)
        if isinstance(pointer, Either):
            yes, no = (
                self.load(side, size, (*guard, taken)) for taken, side in self._sides(pointer)
            )
            return self.choose(pointer.condition, yes, no)
        pointer = self._checked(pointer, size)
        if spread := self._spread(pointer, size):
            index, places = spread
            values = [
                self.load(place, size, (*guard, graph.equal(index, graph.const(k))))
                for k, place in enumerate(places)
            ]
            return graph.select(index, [_number(value) for value in values])
        start, end = pointer.offset, pointer.offset + size
        fields = []
        for leaf in leaves(pointer.target.type, start, end):
            value = self._read(pointer, leaf, guard)
            if leaf.offset == pointer.offset and leaf.scalar.size == size:
                return value
            first, last = max(leaf.offset, start), min(leaf.offset + leaf.scalar.size, end)
            part = graph.above(_number(value), 8 * (first - leaf.offset))
            fields += [(graph.zero, 8 * (first - start)), (part, 8 * (last - first))]
            start = last
        return graph.concat(fields) if fields else graph.undefined

    def store(self, pointer: Value, size: int, value: Value, guard: _Guard = ()) -> None:
        graph, pointer = self.graph, _feasible(pointer)
        if isinstance(pointer, Either):
            for taken, side in self._sides(pointer):
                self.store(side, size, value, (*guard, taken))
            return
        pointer = self._checked(pointer, size)
        if spread := self._spread(pointer, size):
            index, places = spread
            for k, place in enumerate(places):
                self.store(place, size, value, (*guard, graph.equal(index, graph.const(k))))
            return
        start, end = pointer.offset, pointer.offset + size
        for leaf in leaves(pointer.target.type, start, end):
            part = value
            if (leaf.offset, leaf.scalar.size) != (start, size):
                first, last = max(leaf.offset, start), min(leaf.offset + leaf.scalar.size, end)
                part = graph.bits(_number(value), 8 * (first - start), 8 * (last - first))
                if last - first < leaf.scalar.size:
                    old, kept = _number(self._read(pointer, leaf, guard)), 8 * (first - leaf.offset)
                    upper = graph.above(old, 8 * (last - leaf.offset))
                    part = graph.concat([(old, kept), (part, 8 * (last - first))], upper)
            self._write(pointer, leaf, part, guard)

    def copy(self, target: Value, source: Value, size: int) -> None:
        """Copy scalar by scalar. A source that is a number is a byte to fill with."""
        shape = _feasible(target)
        while isinstance(shape, Either):
            shape = shape.yes
        shape = self._checked(shape, size)
        assert not isinstance(target, Node)
        parts: list[tuple[int, int]] = []
        for leaf in leaves(shape.target.type, shape.offset, shape.offset + size):
            start = max(leaf.offset - shape.offset, 0)
            parts.append((start, min(leaf.offset + leaf.scalar.size - shape.offset, size) - start))
        values = [
            self.graph.concat([(source, 8)] * length)
            if isinstance(source, Node)
            else self.load(moved(source, start), length)
            for start, length in parts
        ]
        for (start, length), value in zip(parts, values, strict=True):
            self.store(moved(target, start), length, value)

    def _sides(self, either: Either) -> list[tuple[Node, Value]]:
        return [(either.condition, either.yes), (self.graph.negation(either.condition), either.no)]

    def _checked(self, pointer: Value, size: int) -> Pointer:
        if not isinstance(pointer, Pointer):
            raise RefusalError("this pointer points at nothing")
        target = pointer.target
        if target.kind == "static" and self.memories.sharing:
            raise NotShareableError
        if not 0 <= pointer.offset <= target.type.size - size:
            if target.kind == "argument":
                raise NotShareableError
            raise RefusalError(f"this access lies outside {target.name or 'its object'}")
        return pointer

    def _spread(self, pointer: Pointer, size: int) -> tuple[Node, list[Pointer]] | None:
        """A run-time index that picks among registers or banks, and the places it can mean."""
        target = pointer.target
        for position, term in enumerate(pointer.terms):
            if any(dim.element.size == term.stride and dim.count > 1 for dim in target.addressed):
                if target.kind == "local" and target.name:
                    raise RefusalError(
                        f"the local array {target.name} has a run-time index, so it would be a "
                        "RAM: add ARRAY_PARTITION complete, or make it static"
                    )
                if target.kind in ("static", "constant"):
                    continue
            first = max(term.value.lo, -(pointer.offset // term.stride)) if term.value.signed else 0
            last = min(term.value.hi, (target.type.size - size - pointer.offset) // term.stride)
            if term.elements is not None:
                first, last = 0, min(last, term.elements - 1)
            elif target.kind == "argument" and (first, last) != (term.value.lo, term.value.hi):
                raise NotShareableError
            others = pointer.terms[:position] + pointer.terms[position + 1 :]
            return self.graph.sub(term.value, self.graph.const(first)), [
                Pointer(target, pointer.offset + k * term.stride, others)
                for k in range(first, last + 1)
            ]
        return None

    def _read(self, pointer: Pointer, leaf: Leaf, guard: _Guard) -> Value:
        target, terms = pointer.target, pointer.terms
        if self._in_memory(target, terms):
            return self.memories.read(
                target, leaf, terms, self.path.literals() + guard, self.where()
            )
        cell = (target, leaf.offset)
        value: Value = self.path.get(cell) or self.initial(cell)
        return value

    def _write(self, pointer: Pointer, leaf: Leaf, value: Value, guard: _Guard) -> None:
        target, cell = pointer.target, (pointer.target, leaf.offset)
        if target.kind == "constant":
            raise RefusalError(f"{target.name} is constant")
        if target.kind != "local":
            value = _number(value)
        self.static_stores += target.kind == "static"
        if isinstance(value, Node):
            if target.multiplier:
                self._bind_multiplier(value, target)
            if target.name and target.kind == "local":
                name(value, target.name + leaf.path)
        if self._in_memory(target, pointer.terms):
            literals = self.path.literals() + guard
            self.memories.write(target, leaf, pointer.terms, literals, self.where(), _number(value))
            return
        if target.kind == "static" and leaf.offset not in target.stored:
            # A register goes into the module of the function that writes it.
            self.initial(cell).owner = self.graph.owner
        if guard:
            value = self.choose(self.graph.all(guard), value, self._read(pointer, leaf, ()))
        target.stored.add(leaf.offset)
        self.path.cells[cell] = value

    @staticmethod
    def _in_memory(target: Object, terms: tuple[Term, ...]) -> bool:
        if target.kind != "static" and not (terms and target.kind == "constant"):
            return False
        target.settled = True
        return bool(target.dimensions and target.addressed)

    def _bind_multiplier(self, value: Node, target: Object) -> None:
        products = [node for node in cone([value]) if node.op == "mul"]
        if products and target.multiplier:
            self.multipliers[products[-1]] = target.multiplier


def _feasible(pointer: Value) -> Value:
    """LLVM turns a one-bit index into a choice of two elements, even in an array of one."""
    if isinstance(pointer, Either):
        for side, other in (pointer[1:], pointer[:0:-1]):
            if isinstance(side, Pointer) and side.offset >= side.target.type.size:
                return _feasible(other)
    return pointer


def name(node: Node, text: str) -> None:
    """Call a node, or the one that it merely narrows, after a C++ variable."""
    if node.op == "wire" and len(node.detail) == 1 and node.detail[0].lo == 0:
        node = node.detail[0].source
    if not node.name and not node.constant:
        node.name = text


def _number(value: Value) -> Node:
    if not isinstance(value, Node):
        raise RefusalError("a pointer can be kept only in a local pointer or reference")
    return value
