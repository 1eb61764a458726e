"""From the top function to a netlist: calls, pragmas and streams."""

from collections.abc import Collection
from itertools import count

from hls.openflow.elaboration import directives
from hls.openflow.elaboration.objects import Object, Pointer, Value, moved
from hls.openflow.elaboration.sharing import Sharing
from hls.openflow.elaboration.streams import Stream, Streams, describe
from hls.openflow.elaboration.walker import Walker
from hls.openflow.errors import NotShareableError, RefusalError, SubsetError
from hls.openflow.frontend.pragmas import MARKER, Pragma
from hls.openflow.ir.module import Function, Program
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Module, Netlist
from hls.openflow.logic.wiring import Node
from spec.support.errors import InputError

_DEEPEST_CALL = 1100


class Elaborator(Walker):
    def __init__(
        self, program: Program, pragmas: list[Pragma], blocks: Collection[str], graph: LogicGraph
    ) -> None:
        super().__init__(program, graph)
        self.pragmas, self.blocks = pragmas, blocks
        self.sharing = Sharing(self.storage, self._expand)
        self.streams = Streams(self.graph, Module(""))
        self._ports: dict[Object, Stream] = {}
        self._instances = count(1)
        self._depth = 0

    def elaborate(self, top: str) -> Netlist:
        symbols = self.program.symbols_named(top)
        if len(symbols) != 1:
            raise InputError(f"the sources must define one function {top}, not {len(symbols)}")
        function = self.program.function(symbols[0])
        self.line, self.streams.top.function = function.debug, top
        try:
            self._expand(function, self._top_arguments(function))
        except RefusalError as refusal:
            raise SubsetError(self.where(), str(refusal)) from None
        for cell, register in self.storage.registers.items():
            register.next = self.storage.path.get(cell) or register.value
        self.graph.function = "stream"
        running = self.streams.connect()
        registers = [*self.storage.registers.values(), *self.streams.registers]
        return Netlist(
            top=self.streams.top,
            registers={register.value: register for register in registers},
            memories=list(self.storage.memories.all.values()),
            shared=self.sharing.modules,
            reset=self.streams.reset,
            running=running,
            streams={stream.name: stream.beat_type for stream in self.streams.all},
        )

    def call(self, caller: Function, symbol: str, arguments: list[Value]) -> Value:
        graph, storage = self.graph, self.storage
        if symbol == "@__hars_field":
            return self._field(*(graph.bits(_node(value), 0, 32, True) for value in arguments))
        if symbol.startswith(("@llvm.memcpy", "@llvm.memmove", "@llvm.memset")):
            storage.copy(arguments[0], arguments[1], _fixed(arguments[2], "the size of a copy"))
        elif symbol == f"@{MARKER}":
            self._pragma(caller, arguments)
        elif symbol == "@__hars_parity":
            width = _node(arguments[1]).lo
            value = _node(storage.load(arguments[0], -(-width // 128) * 16))
            return graph.parity(graph.bits(value, 0, width))
        elif symbol in ("@__hars_read", "@__hars_write"):
            return self._transfer(symbol == "@__hars_read", *arguments)
        elif symbol == "@__hars_shift":
            pass  # for the checks
        elif symbol == "@llvm.trap":
            raise RefusalError("every path through a function must return a value")
        else:
            return self._call(self.program.function(symbol), arguments)
        return graph.undefined

    def _top_arguments(self, function: Function) -> list[Value]:
        stated = [self.pragmas[number] for number in function.pragmas]
        if not any(pragma.kind == "PIPELINE" for pragma in stated):
            raise RefusalError("the top function needs #pragma HLS PIPELINE II=1")
        if not any(pragma.options.get("mode") == "ap_ctrl_none" for pragma in stated):
            raise RefusalError(
                "the top function needs #pragma HLS INTERFACE ap_ctrl_none port=return"
            )
        if "@llvm.global_ctors" in self.program.globals:
            raise RefusalError("every global needs an initial value that is known at compile time")
        types = self.program.debug.parameter_types(function.debug)
        for parameter, whole in zip(function.parameters, types, strict=False):
            stream = Stream(parameter.name[1:], *describe(whole), self.where())
            assert whole
            self._ports[Object("stream", stream.name, whole)] = stream
            self.streams.all.append(stream)
        return [Pointer(port) for port in self._ports]

    def is_module(self, function: Function) -> bool:
        stated = (self.pragmas[number] for number in function.pragmas)
        return any(pragma.kind == "INLINE" and "off" in pragma.options for pragma in stated)

    def _call(self, function: Function, arguments: list[Value]) -> Value:
        if not self.is_module(function):
            return self._expand(function, arguments)
        memories = self.storage.memories
        outer, memories.instance = memories.instance, next(self._instances)
        try:
            if result := self.sharing.instantiate(function, arguments):
                return result
            memories.instance = next(self._instances)
            return self._expand(function, arguments)
        finally:
            memories.instance = outer

    def _expand(self, function: Function, arguments: list[Value]) -> Value:
        if self._depth > _DEEPEST_CALL:
            raise RefusalError(f"{function.name} calls itself without a constant end")
        graph = self.graph
        outer, line = (graph.function, graph.owner), self.line
        graph.function = function.name
        if self._depth and not self.storage.memories.sharing:
            names = (self.program.debug.qualified_name(function.debug), function.name)
            graph.owner = next((name for name in names if name in self.blocks), graph.owner)
        self._depth += 1
        try:
            result = self.run(function, arguments)
        finally:
            graph.function, graph.owner = outer
            self._depth -= 1
        self.line = line
        return result

    def _field(self, lo: Node, count: Node, width: Node) -> Node:
        if not count.constant or count.lo < 1:
            raise RefusalError("a range needs a constant width, and its high bit first")
        if lo.hi < 0 or lo.lo + count.lo > width.lo:
            raise RefusalError(f"bit {lo.lo + count.lo - 1} lies outside a word of {width.lo} bits")
        return count

    def _pragma(self, function: Function, arguments: list[Value]) -> None:
        number, subject, size, *values = arguments
        pragma = self.pragmas[_node(number).lo]
        numbers = {key: _fixed(v, key) for key, v in zip(pragma.numbers, values, strict=False)}
        in_loop = function.pragmas[_node(number).lo]
        directives.check_placement(pragma, numbers, in_loop=in_loop, in_top=self._depth == 1)
        if "variable" in pragma.options:
            if not isinstance(subject, Pointer):
                raise RefusalError(f"{pragma.options['variable']} is chosen at run time")
            directives.apply(pragma, numbers, subject, _node(size).lo)
        elif pragma.options.get("mode") == "axis":
            self._stream(subject).mode = pragma.options.get("register_mode", "both")

    def _stream(self, pointer: Value) -> Stream:
        if self.storage.memories.sharing:
            raise NotShareableError
        if not isinstance(pointer, Pointer) or pointer.target not in self._ports:
            raise RefusalError("the only streams supported are the top function's arguments")
        return self._ports[pointer.target]

    def _transfer(self, reading: bool, port: Value, beat: Value) -> Node:
        stream, storage = self._stream(port), self.storage
        assert not isinstance(beat, Node)
        asked = self.graph.all(storage.path.literals())
        places = {s.name: (moved(beat, s.offset), s.scalar.size) for s in stream.signals}
        if reading:
            valid, values = self.streams.read(stream, asked)
            for name, place in places.items():
                storage.store(*place, values[name])
            return valid
        values = {name: _node(storage.load(*place)) for name, place in places.items()}
        self.streams.write(stream, asked, values)
        return self.graph.undefined


def _node(value: Value) -> Node:
    assert isinstance(value, Node)
    return value


def _fixed(value: Value, what: str) -> int:
    if not _node(value).constant:
        raise RefusalError(f"{what} must be a constant")
    return _node(value).lo
