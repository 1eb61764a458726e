"""Runs a function's IR on nodes: constant branches are followed, the others taken both ways."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hls.openflow.elaboration.objects import Either, Object, Pointer, Term, Value, moved
from hls.openflow.elaboration.paths import Path, join
from hls.openflow.elaboration.storage import Storage, name
from hls.openflow.errors import Location, RefusalError
from hls.openflow.ir.module import Block, Function, Program
from hls.openflow.ir.types import split
from hls.openflow.logic import instructions
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.wiring import Node

_MOST_ITERATIONS = 1 << 17
_LOOP_BODY = re.compile(r"%(for|while|do)\.body")


class Arrival(NamedTuple):
    path: Path
    phis: list[Value]


class Frame(dict[str, Value]):
    """The values of one call, by their IR names."""

    def __init__(self, function: Function, constant: Callable[[str], Value]) -> None:
        self.function, self.constant = function, constant
        self.locals: list[Object] = []

    def __missing__(self, text: str) -> Value:
        value = self[text] = self.constant(text)
        return value

    def number(self, text: str) -> Node:
        value = self[text]
        if not isinstance(value, Node):
            raise RefusalError("pointers can only be indexed and followed")
        return value


class Walker:
    """Control flow and plain instructions. A subclass says what a call does."""

    def __init__(self, program: Program, graph: LogicGraph) -> None:
        self.program, self.graph = program, graph
        self.storage = Storage(self.graph, self.where)
        self.line = ""  # the debug entry of the latest instruction that has one
        self._constants: dict[str, Value] = {}

    def where(self) -> Location:
        return self.program.debug.location(self.line)

    def call(self, caller: Function, symbol: str, arguments: list[Value]) -> Value:
        raise NotImplementedError

    def run(self, function: Function, arguments: Sequence[Value]) -> Value:
        storage, frame = self.storage, Frame(function, self._constant)
        for parameter, value in zip(function.parameters, arguments, strict=True):
            if parameter.copied:
                copy = self._local(frame, parameter.name, Object("local", "", parameter.copied))
                storage.copy(copy, value, parameter.copied.size)
                value = copy
            frame[parameter.name] = value

        # Clang emits blocks in source order, so taking the earliest first joins all the paths
        # that lead to a block before it runs. A loop's next round waits for the loop's end.
        pending = {(0, 0, 0): [Arrival(storage.path, [])]}
        result: Value = self.graph.undefined
        rounds = 0
        while pending:
            place = min(pending)
            index = -place[2]
            block = function.blocks[index]
            storage.path, phis = self._join(block, pending.pop(place))
            for (key, _), value in zip(block.phi_results, phis, strict=True):
                self._define(frame, key, value)
            self._execute(frame, block)
            if block.body[-1].op == "ret":
                result = frame[block.body[-1].operands[0]]
            for label, path in self._successors(frame, block):
                target = function.index[label]
                place = (target, 0, -target)
                if target <= index:
                    place, rounds = (function.loop_ends[target], 1, -target), rounds + 1
                    if rounds > _MOST_ITERATIONS:
                        raise RefusalError("this loop does not end, so it cannot be unrolled")
                incoming = function.blocks[target].phis.get(block.label, ())
                pending.setdefault(place, []).append(Arrival(path, [frame[v] for v in incoming]))

        for local in frame.locals:
            for offset in local.stored:
                storage.path.cells.pop((local, offset), None)
        return result

    def _join(self, block: Block, arrivals: list[Arrival]) -> Arrival:
        graph, storage = self.graph, self.storage
        while len(arrivals) > 1:
            arrivals.sort(key=lambda arrival: arrival.path.depth)
            b, a = arrivals.pop(), arrivals.pop()
            path, tells = join(graph, a.path, b.path, storage.choose, storage.initial)
            phis = [
                self._select(tells, x, y, width)
                for x, y, (_, width) in zip(a.phis, b.phis, block.phi_results, strict=True)
            ]
            arrivals.append(Arrival(path, phis))
        return arrivals[0]

    def _select(self, condition: Node, a: Value, b: Value, width: int) -> Value:
        if width == 1 and isinstance(a, Node) and isinstance(b, Node):
            return self.graph.choice(condition, a, b)
        return self.storage.choose(condition, a, b)

    def _successors(self, frame: Frame, block: Block) -> list[tuple[str, Path]]:
        graph, path = self.graph, self.storage.path
        op, _, operands, _ = block.body[-1]
        if op == "ret":
            return []
        if op == "jump":
            return [(operands[0], path)]
        if op == "br":
            cases, otherwise = [(frame.number(operands[0]), operands[1])], operands[2]
            if not cases[0][0].constant and _LOOP_BODY.match(operands[1]):
                raise RefusalError("this loop has no constant bound, so it cannot be unrolled")
        else:
            width, key, otherwise, values = operands
            tested = frame.number(key)
            cases = [
                (instructions.compare(graph, "eq", width, tested, frame.number(value)), label)
                for value, label in values
            ]
        found: list[tuple[str, Path]] = []
        for condition, label in cases:
            if condition.lo == 1:
                return [*found, (label, path)]
            if condition.hi == 1:
                taken, path = path.split(graph, condition)
                found.append((label, taken))
        return [*found, (otherwise, path)]

    def _execute(self, frame: Frame, block: Block) -> None:
        graph, storage, number = self.graph, self.storage, frame.number
        variables = frame.function.variables
        for op, key, operands, line in block.body:
            self.line = line or self.line
            value: Value
            if op == "trunc":
                value = instructions.cut(graph, number(operands[0]), operands[2])
            elif op == "zext" or op == "sext":
                value = graph.bits(number(operands[0]), 0, operands[1], op == "sext")
            elif op == "binary":
                kind, width, a, b = operands
                value = instructions.binary(graph, kind, width, number(a), number(b))
            elif op == "icmp":
                predicate, width, a, b = operands
                value = self._compare(predicate, width, frame[a], frame[b])
            elif op == "address":
                value = self._address(frame.__getitem__, *operands)
            elif op == "load":
                value = storage.load(frame[operands[0]], operands[1])
            elif op == "store":
                storage.store(frame[operands[1]], operands[2], frame[operands[0]])
                continue
            elif op == "call":
                value = self.call(frame.function, operands[0], [frame[k] for k in operands[1]])
            elif op == "alloca":
                value = self._local(frame, key, Object("local", "", operands[0]))
            elif op == "select":
                condition, a, b, width = operands
                value = self._select(number(condition), frame[a], frame[b], width)
            elif op == "refuse":
                raise RefusalError(operands[0])
            else:
                continue
            if key in variables:
                self._define(frame, key, value)
            else:
                frame[key] = value

    def _define(self, frame: Frame, key: str, value: Value) -> None:
        frame[key] = value
        if isinstance(value, Node) and (entry := frame.function.variables.get(key)):
            name(value, self.program.debug.name(entry))

    def _local(self, frame: Frame, key: str, local: Object) -> Pointer:
        if entry := frame.function.homes.get(key):
            local.name, local.type = (
                self.program.debug.name(entry),
                self.program.debug.variable_type(entry),
            )
        frame.locals.append(local)
        return Pointer(local)

    def _compare(self, predicate: str, width: int, a: Value, b: Value) -> Node:
        if isinstance(a, Pointer) and isinstance(b, Pointer) and not a.terms + b.terms:
            if a.target is not b.target:
                return self.graph.const(int(predicate == "ne"))
            width, a, b = 64, self.graph.const(a.offset), self.graph.const(b.offset)
        if not isinstance(a, Node) or not isinstance(b, Node):
            raise RefusalError("only pointers that are known at compile time can be compared")
        return instructions.compare(self.graph, predicate, width, a, b)

    def _address(
        self,
        lookup: Callable[[str], Value],
        base: str,
        offset: int,
        indices: list[tuple[str, int, int, int | None]],
    ) -> Pointer | Either:
        pointer, terms = lookup(base), []
        if isinstance(pointer, Node):
            raise RefusalError("this pointer points at nothing")
        for key, width, stride, count in indices:
            index = lookup(key)
            assert isinstance(index, Node)
            index = self.graph.bits(index, 0, width, signed=True)
            if index.constant:
                offset += index.lo * stride
            elif count != 1:
                terms.append(Term(index, stride, count))
        return moved(pointer, offset, tuple(terms))

    def _constant(self, text: str) -> Value:
        if text not in self._constants:
            self._constants[text] = self._evaluate(text)
        return self._constants[text]

    def _evaluate(self, text: str) -> Value:
        if text in ("undef", "poison"):
            return self.graph.undefined
        if text in ("true", "false", "null"):
            return self.graph.const(int(text == "true"))
        if re.fullmatch(r"-?\d+", text):
            return self.graph.const(int(text))
        if text.startswith("getelementptr "):
            return self._address(self._constant, *self.program.address(text.partition(" ")[2]))
        if text.startswith("@_ZGV"):
            raise RefusalError("a static needs an initial value that is known at compile time")
        if text not in self.program.globals:
            raise RefusalError(f"only integers and variables are supported, not {text}")
        kind, definition = self.program.globals[text]
        value, *attributes = split(definition)
        whole, image = self.program.types.constant(value)
        made = Object("static" if kind == "global" else "constant", "table", whole)
        made.where, made.image = self.where(), image
        debug = self.program.debug
        if attributes and attributes[-1].startswith("!dbg "):
            entry = debug.fields(attributes[-1][5:])["var"]
            made.name, made.type = debug.name(entry), debug.variable_type(entry)
            made.where, made.scope = debug.location(entry), debug.scope(entry)
        return Pointer(made)
