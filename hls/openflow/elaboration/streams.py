"""AXI4-Stream ports, with the register slices that INTERFACE asks for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from hls.openflow.errors import Location, RefusalError, SubsetError
from hls.openflow.ir.layout import Scalar, Struct, Type
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Module, Port, Register, cone
from hls.openflow.logic.wiring import Node

_WIDEST_PORT = 4096
_AXIU = re.compile(r"ap_axiu<\d+, (?P<user>\d+), (?P<id>\d+), (?P<dest>\d+)>")
_Beat = dict[str, Node]


class Signal(NamedTuple):
    name: str
    offset: int
    scalar: Scalar

    @property
    def port_width(self) -> int:
        return -(-self.scalar.width // 8) * 8 if self.name == "data" else self.scalar.width


class _Link(NamedTuple):
    valid: Node
    beat: _Beat
    # Given the receiver's ready, closes the slices' loops and returns the sender's.
    close: Callable[[Node], Node]


@dataclass
class Stream:
    name: str
    beat_type: str
    signals: list[Signal]
    where: Location
    mode: str = ""
    owner: str = ""
    asked: Node | None = None
    received: _Link | None = None
    sent: _Beat = field(default_factory=dict)


def describe(stream: Type | None) -> tuple[str, list[Signal]]:
    """A stream's beat type in C++, and the signals that carry it."""
    if isinstance(stream, Struct) and stream.name.startswith("stream<"):
        beat = stream.fields[0].type
        found = []
        if isinstance(beat, Scalar):
            found = [Signal("data", 0, beat)]
        elif isinstance(beat, Struct) and (widths := _AXIU.fullmatch(beat.name)):
            found = [
                Signal(name, offset, part)
                for name, offset, part in beat.fields
                if isinstance(part, Scalar) and widths.groupdict().get(name) != "0"
            ]
        if sum(signal.port_width for signal in found) > _WIDEST_PORT:
            raise RefusalError(f"Vitis allows a port at most {_WIDEST_PORT} bits")
        if found:
            return stream.name[len("stream<") : -1].strip(), found
    raise RefusalError("the top function takes only hls::stream references, of ap_axiu or integers")


class Streams:
    def __init__(self, graph: LogicGraph, top: Module) -> None:
        self.graph, self.top = graph, top
        self.all: list[Stream] = []
        self.registers: list[Register] = []
        self.reset = graph.negation(self._input("ap_rst_n", 1))

    def read(self, stream: Stream, asked: Node) -> tuple[Node, _Beat]:
        self._use(stream, asked)
        prefix, beat = f"{stream.name}_T", {}
        for signal in stream.signals:
            port = self._input(prefix + signal.name.upper(), signal.port_width)
            beat[signal.name] = self.graph.bits(port, 0, signal.scalar.width)
        stream.received = self._sliced(stream, self._input(f"{prefix}VALID", 1), beat)
        return stream.received.valid, stream.received.beat

    def write(self, stream: Stream, asked: Node, beat: _Beat) -> None:
        self._use(stream, asked)
        for signal in stream.signals:
            stream.sent[signal.name] = self.graph.bits(beat[signal.name], 0, signal.scalar.width)

    def connect(self) -> Node:
        """Drive the ports. Returns the signal under which the core does its work."""
        graph = self.graph
        for stream in self.all:
            if stream.asked is None:
                raise SubsetError(stream.where, f"{stream.name} is neither read nor written")
        outputs = [stream for stream in self.all if stream.sent]
        if len(outputs) > 1:
            raise SubsetError(outputs[1].where, "the top function may write only one stream")
        running = graph.negation(self.reset)
        for stream in outputs:
            running = graph.all([running, self._send(stream, graph.all([running, _asked(stream)]))])
        running.name = running.name or "running"
        for stream in self.all:
            if stream.received:
                graph.owner = stream.owner
                ready = stream.received.close(graph.all([running, _asked(stream)]))
                self.top.outputs.append(Port(f"{stream.name}_TREADY", 1, ready))
        return running

    def _send(self, stream: Stream, valid: Node) -> Node:
        """Returns the signal that is high unless the write blocks."""
        graph, prefix = self.graph, f"{stream.name}_T"
        graph.owner = stream.owner
        offered = cone([_asked(stream), *stream.sent.values()])
        arriving = [other.received.valid for other in self.all if other.received]
        if stream.mode == "off" and set(arriving) & set(offered):
            raise SubsetError(
                stream.where,
                f"a blocked beat on {stream.name} would change when input arrives: "
                "register it, or leave out register_mode=off",
            )
        link = self._sliced(stream, valid, stream.sent)
        self.top.outputs += [
            Port(prefix + s.name.upper(), s.port_width, link.beat[s.name]) for s in stream.signals
        ]
        self.top.outputs.append(Port(f"{prefix}VALID", 1, link.valid))
        ready = link.close(self._input(f"{prefix}READY", 1))
        return graph.any([ready, graph.negation(_asked(stream))])

    def _use(self, stream: Stream, asked: Node) -> None:
        if not stream.mode:
            raise RefusalError(f"{stream.name} needs #pragma HLS INTERFACE axis port={stream.name}")
        if stream.asked:
            raise RefusalError(f"{stream.name} carries one beat a clock, and this is a second use")
        stream.asked, stream.owner = asked, self.graph.owner

    def _input(self, name: str, width: int) -> Node:
        self.top.inputs.append(Port(name, width, self.graph.source("input", name, width)))
        return self.top.inputs[-1].node

    def _sliced(self, stream: Stream, valid: Node, beat: _Beat) -> _Link:
        link = _Link(valid, beat, lambda ready: ready)
        if stream.mode in ("reverse", "both"):
            link = self._reverse(stream, link)
        if stream.mode in ("forward", "both"):
            link = self._forward(stream, link)
        return link

    def _forward(self, stream: Stream, source: _Link) -> _Link:
        """Registers the beat and its valid."""
        graph = self.graph
        valid, held = self._stage(stream, "slice", source.beat)

        def close(ready: Node) -> Node:
            free = graph.any([ready, graph.negation(valid.value)])
            valid.next = graph.mux(free, source.valid, valid.value)
            for name, register in held.items():
                register.next = graph.mux(free, source.beat[name], register.value)
            return source.close(free)

        return _Link(valid.value, source.beat | {n: r.value for n, r in held.items()}, close)

    def _reverse(self, stream: Stream, source: _Link) -> _Link:
        """Registers ready, and holds the one beat that arrives after the receiver has stopped."""
        graph = self.graph
        full, held = self._stage(stream, "skid", source.beat)
        valid = graph.any([full.value, source.valid])
        for name, register in held.items():
            register.next = graph.mux(full.value, register.value, source.beat[name])

        def close(ready: Node) -> Node:
            full.next = graph.all([valid, graph.negation(ready)])
            return source.close(graph.negation(full.value))

        return _Link(valid, source.beat | {n: r.next for n, r in held.items()}, close)

    def _stage(
        self, stream: Stream, kind: str, beat: _Beat
    ) -> tuple[Register, dict[str, Register]]:
        def register(name: str, width: int, reset: bool) -> Register:
            value = self.graph.source("register", f"{stream.name}_{kind}_{name}", width)
            origin = f"{stream.name}::{kind}_{name}"
            self.registers.append(
                Register(value, 0, reset, stream.where, value, value.name, origin, stalls=False)
            )
            return self.registers[-1]

        varying = {name: node for name, node in beat.items() if not node.constant}
        return register("valid", 1, True), {
            name: register(name, node.width, False) for name, node in varying.items()
        }


def _asked(stream: Stream) -> Node:
    assert stream.asked
    return stream.asked
