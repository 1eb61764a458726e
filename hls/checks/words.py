"""The design as Vitis schedules it: operations on whole words, unrolled and inlined.

The open flow's own graph splits a multiplexer into the bits that differ, which hides a chain of
conditional updates of one word. This one folds constants and wiring, and keeps the rest.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hls.openflow.elaboration.elaborate import Elaborator
from hls.openflow.elaboration.objects import Object, Pointer, Value
from hls.openflow.elaboration.paths import Path
from hls.openflow.elaboration.streams import Stream, Streams
from hls.openflow.elaboration.walker import Arrival, Frame
from hls.openflow.errors import Location
from hls.openflow.frontend.pragmas import Pragma
from hls.openflow.ir.layout import Scalar
from hls.openflow.ir.module import Block, Function, Program
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Netlist
from hls.openflow.logic.wiring import Node, bounds, common, ones, operands
from hls.openflow.lowering import room

_WIDEST_WORD = 16384
# A cell that marks a path on which a memory, a stream or a module was used.
_ACCESS = (Object("local", "", Scalar(1, 1)), 0)

# The debug entries of an instruction, and of the call that led to its function.
_Origin = tuple[str, str]


class Size(NamedTuple):
    """A function's instructions: its own, and with those of every call that it makes."""

    own: int
    total: int


class LongShift(NamedTuple):
    """A shift whose distance can reach the width of its word."""

    lines: list[Location]
    distance: int
    width: int


@dataclass(frozen=True)
class Words:
    netlist: Netlist
    program: Program
    origins: dict[Node, _Origin]
    on_dsp: set[Node]
    inner_phis: set[Node]  # parts of one phi with more than two inputs
    sizes: dict[Function, Size]  # of the top function and the INLINE off ones
    calls: dict[Function, list[Location]]  # of the INLINE off functions
    stateful: set[Function]  # those of them that use statics
    partitioned: dict[Object, Location]
    uneven_loops: list[Location]  # those that do not always take the same number of rounds
    long_shifts: list[LongShift]

    def lines(self, node: Node) -> list[Location]:
        """Where an operation stands, and where its function was called."""
        return [self.program.debug.location(entry) for entry in self.origins[node] if entry]


def read_words(program: Program, pragmas: list[Pragma], top: str) -> Words:
    reader = _Reader(program, pragmas)
    with room():
        netlist = reader.elaborate(top)
    on_dsp = {node for node, impl in reader.storage.multipliers.items() if impl == "dsp"}
    return Words(
        netlist,
        program,
        reader.origins,
        on_dsp,
        reader.inner_phis,
        reader.sizes,
        reader.calls,
        reader.stateful,
        reader.partitioned,
        [program.debug.location(line) for line, runs in reader.rounds.values() if len({*runs}) > 1],
        reader.long_shifts,
    )


class _WordGraph(LogicGraph):
    def __init__(
        self, on_new: Callable[[Node], None], on_shift: Callable[[Node, int], None]
    ) -> None:
        super().__init__()
        self._on_shift = on_shift
        self.selected_width = 0  # of the word from which the next shift takes a single bit
        self.join = "select"  # what a multiplexer is called that is made now
        self.undefined = super().make("unset", (), *bounds(_WIDEST_WORD, True))
        self._newest, self._on_new = self.undefined.id, on_new

    def make(
        self, op: str, args: tuple[Node, ...], lo: int, hi: int, detail: object = None
    ) -> Node:
        node = super().make(op, args, lo, hi, detail)
        if node.id > self._newest:
            self._newest = node.id
            self._on_new(node)
        return node

    def bitwise(self, op: str, a: Node, b: Node) -> Node:
        if a.constant or b.constant or a is b or not _used_bits(a) & _used_bits(b):
            return super().bitwise(op, a, b)
        width, signed = common(a, b)
        if op == "and" and not (a.signed and b.signed):
            width, signed = min(node.width for node in (a, b) if not node.signed), False
        return self.make(op, (a, b) if a.id < b.id else (b, a), *bounds(width, signed))

    def mux(self, condition: Node, a: Node, b: Node) -> Node:
        if condition.constant:
            return a if condition.lo else b
        if a is b or self._unset(b):
            return a
        if self._unset(a):
            return b
        if condition.op == "not":
            condition, a, b = condition.args[0], b, a
        return self.make(self.join, (condition, a, b), min(a.lo, b.lo), max(a.hi, b.hi))

    def choice(self, condition: Node, a: Node, b: Node) -> Node:
        if self.join == "phi" or self._unset(a) or self._unset(b):
            return self.mux(condition, a, b)
        return super().choice(condition, a, b)

    def select(self, index: Node, options: Sequence[Node]) -> Node:
        distinct = tuple(dict.fromkeys(o for o in options if not self._unset(o)))
        if len(distinct) < 2:
            return distinct[0] if distinct else self.undefined
        lo, hi = min(o.lo for o in distinct), max(o.hi for o in distinct)
        return self.make("index", (index, *options), lo, hi, len(options))

    def shift(self, node: Node, amount: Node, *, left: bool, width: int) -> Node:
        self._on_shift(amount, width)
        selected_width, self.selected_width = self.selected_width, 0
        if amount.constant:
            return super().shift(node, amount, left=left, width=width)
        if selected_width and not left:
            return self.make("bit_select", (amount, node), 0, 1, selected_width)
        reach = bounds(width, node.signed) if left else (min(node.lo, 0), max(node.hi, 0))
        distances = min(1 << self.affine(amount)[0].width, width)
        return self.make("shl" if left else "shr", (amount, node), *reach, distances)

    def _unset(self, node: Node) -> bool:
        return node is self.undefined or (
            node.op == "wire" and list(operands(node)) == [self.undefined]
        )


class _WordStreams(Streams):
    def read(self, stream: Stream, asked: Node) -> tuple[Node, dict[str, Node]]:
        """The value of a read depends on the condition under which it is tried."""

        def after(node: Node) -> Node:
            return self.graph.make("read_nb", (asked, node), node.lo, node.hi)

        valid, beat = super().read(stream, asked)
        return after(valid), {name: after(node) for name, node in beat.items()}

    def write(self, stream: Stream, asked: Node, beat: dict[str, Node]) -> None:
        super().write(stream, asked, beat)
        for name, node in stream.sent.items():
            stream.sent[name] = self.graph.make("write", (node,), node.lo, node.hi)


class _Reader(Elaborator):
    def __init__(self, program: Program, pragmas: list[Pragma]) -> None:
        self.origins: dict[Node, _Origin] = {}
        self.sizes: dict[Function, Size] = {}
        self.calls: dict[Function, list[Location]] = defaultdict(list)
        self.inner_phis: set[Node] = set()
        self._joined: set[Node] = set()  # the phis made since the latest paths began to meet
        self.stateful: set[Function] = set()
        self.partitioned: dict[Object, Location] = {}
        # For each loop, its line and the rounds that it took each time.
        self.rounds: dict[tuple[Function, int], tuple[str, list[int]]] = {}
        self.line = self._caller = ""
        self._own = self._called = self._effects = 0
        self.long_shifts: list[LongShift] = []
        self._ap_distances: set[Node] = set()  # by which ap_int's own code shifts a wider word
        self._words = _WordGraph(self._count, self._native_shift)
        super().__init__(program, pragmas, (), self._words)
        self.streams = _WordStreams(self.graph, self.streams.top)

    def _count(self, node: Node) -> None:
        self.origins[node] = self.line, self._caller
        if node.op == "phi":
            self.inner_phis |= self._joined.intersection(node.args[1:])
            self._joined.add(node)
        # A static is a load and a store.
        self._own += 2 if node.op == "register" else 1

    def call(self, caller: Function, symbol: str, arguments: list[Value]) -> Value:
        if symbol in ("@__hars_shift", "@__hars_field"):
            distance, *sizes = (self.graph.bits(a, 0, 32) for a in arguments if isinstance(a, Node))
            self._ap_distances.add(distance)
            if symbol == "@__hars_shift":
                self._judge_shift(distance, sizes[0].lo)
            elif sizes[0].hi == 1:
                self._words.selected_width = sizes[1].lo
        return super().call(caller, symbol, arguments)

    def _native_shift(self, distance: Node, width: int) -> None:
        """The stand-in ap_int.h shifts words of 64 bits or more, and announces its distances."""
        ours = distance.constant or self.graph.bits(distance, 0, 32) in self._ap_distances
        if width < 64 or (width == 64 and not ours):
            self._judge_shift(distance, width)

    def _judge_shift(self, distance: Node, width: int) -> None:
        if distance.hi < width:
            return
        # A guard such as `if (distance < width)` keeps the shift from being used.
        conditions = self.storage.path.literals()
        longest = min([distance.hi, *(_bound(self.graph, distance, c) for c in conditions)])
        if longest >= width:
            entries = (entry for entry in (self.line, self._caller) if entry)
            lines = [self.program.debug.location(entry) for entry in entries]
            self.long_shifts.append(LongShift(lines, longest, width))

    def _call(self, function: Function, arguments: list[Value]) -> Value:
        line, stores = self.line, self.storage.static_stores
        result = super()._call(function, arguments)
        if self.is_module(function):
            if self.storage.static_stores != stores and not any(map(_is_static, arguments)):
                self.stateful.add(function)
            self.calls[function].append(self.program.debug.location(line))
            self._effects += 1
            self._called += self.sizes[function].total
        return result

    def _expand(self, function: Function, arguments: list[Value]) -> Value:
        outer, caller = (self._own, self._called), self._caller
        apart = not self._depth or self.is_module(function)
        self._caller = self.line if self._depth else ""
        if apart:
            self._own = self._called = 0
        try:
            return super()._expand(function, arguments)
        finally:
            self._caller = caller
            if apart:
                size = Size(self._own, self._own + self._called)
                self.sizes[function] = max(size, self.sizes.get(function, size))
                self._own, self._called = outer

    def _pragma(self, function: Function, arguments: list[Value]) -> None:
        super()._pragma(function, arguments)
        if isinstance(subject := arguments[1], Pointer) and subject.target.partitioned:
            self.partitioned.setdefault(subject.target, self.where())

    def _transfer(self, reading: bool, port: Value, beat: Value) -> Node:
        self._effects += 1
        return super()._transfer(reading, port, beat)

    def _execute(self, frame: Frame, block: Block) -> None:
        memories = self.storage.memories
        before = memories.accesses + self._effects
        super()._execute(frame, block)
        if memories.accesses + self._effects != before:
            self.storage.path.cells[_ACCESS] = self.graph.one

    def _successors(self, frame: Frame, block: Block) -> list[tuple[str, Path]]:
        found, function = super()._successors(frame, block), frame.function
        for label, _ in found:
            if (head := function.index[label]) in function.loop_ends:
                _, runs = self.rounds.setdefault((function, head), (self.line, []))
                if head > function.index[block.label]:
                    runs.append(0)
                else:
                    runs[-1] += 1
        return found

    def _join(self, block: Block, arrivals: list[Arrival]) -> Arrival:
        """Vitis turns a branch into selects unless it has effects; then its values meet in phis."""
        if len(arrivals) == 1:
            return arrivals[0]
        self._joined.clear()
        lineages = [set(arrival.path.lineage()) for arrival in arrivals]
        branches = set.union(*lineages) - set.intersection(*lineages)
        if any(c == _ACCESS or c[0].kind == "static" for path in branches for c in path.cells):
            self._words.join = "phi"
        try:
            return super()._join(block, arrivals)
        finally:
            self._words.join = "select"


def _bound(graph: LogicGraph, value: Node, condition: Node) -> int:
    """The most that a value can be while a condition holds."""
    if condition.op == "less" and condition.args[0] is value:
        return condition.args[1].hi - 1
    # The graph writes `value < 32` as a test of the upper bits.
    for bits in range(value.width):
        if condition is graph.less(value, graph.const(1 << bits)):
            return (1 << bits) - 1
    return value.hi


def _used_bits(node: Node) -> int:
    """The bits that may be set. Words that share none are joined by wiring."""
    if node.op != "wire":
        return -1 if node.signed else ones(node.width)
    used = -1 << node.width if node.signed else 0
    for piece, offset in zip(node.detail, node.offsets, strict=True):
        used |= (ones(piece.width) if piece.source else piece.lo) << offset
    return used


def _is_static(argument: Value) -> bool:
    return isinstance(argument, Pointer) and argument.target.kind == "static"
