"""Splits each register's next value into data, clock enable and synchronous clear."""

from dataclasses import replace

from hls.openflow.errors import SubsetError
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Flops, Netlist, Register
from hls.openflow.logic.wiring import Node, Piece, ones, operands, pieces

# The width, enable and data of adjacent bits, lowest first.
_Updates = list[tuple[int, Node, Node]]


def plan_flops(graph: LogicGraph, netlist: Netlist) -> None:
    for register in netlist.registers.values():
        graph.owner, graph.function = register.value.owner, register.value.function
        lo = 0
        for width, enable, data in _Feedback(graph, register.value).updates(
            register.next, 0, 0, register.value.width
        ):
            for flops in _with_clears(graph, lo, width, enable, data):
                _append(graph, register.flops, flops)
            lo += width


def fold_registers(graph: LogicGraph, netlist: Netlist) -> dict[Node, Node]:
    """Drop the flip-flops that never change or that block RAM includes.

    Returns a replacement node for each register that lost some.
    """
    replaced = {}
    for register in netlist.registers.values():
        value, kept, fields = register.value, [], []
        for flops in register.flops:
            stand_in = _constant(graph, register, flops) or _block_read(graph, register, flops)
            fields.append((stand_in or graph.above(value, flops.lo), flops.width))
            if not stand_in:
                kept.append(flops)
        if len(kept) < len(register.flops):
            replaced[value] = graph.bits(graph.concat(fields), 0, value.width, value.signed)
            register.flops = kept
    return replaced


def gate(graph: LogicGraph, netlist: Netlist) -> None:
    """Stop the core while it is not running, and apply the reset."""
    for register in netlist.registers.values():
        graph.owner, graph.function = register.value.owner, register.value.function
        running = netlist.running if register.stalls else graph.one
        for flops in register.flops:
            flops.enable = graph.all([running, flops.enable])
            flops.clear = graph.all([flops.enable, flops.clear])
        if register.reset:
            add_reset(graph, register, netlist.reset)
    for memory in netlist.memories:
        graph.owner = memory.owner
        for access in (*memory.writes, *memory.reads):
            access.enable = graph.all([netlist.running, access.enable])


def add_reset(graph: LogicGraph, register: Register, reset: Node) -> None:
    for flops in register.flops:
        initial = register.initial >> flops.lo & ones(flops.width)
        if flops.cleared_to != initial:
            flops.data = graph.mux(flops.clear, graph.const(flops.cleared_to), flops.data)
            flops.clear, flops.cleared_to = graph.zero, initial
        flops.clear = graph.any([reset, flops.clear])


class _Feedback:
    """Finds the conditions under which a register keeps its value."""

    def __init__(self, graph: LogicGraph, register: Node) -> None:
        self.graph, self.register = graph, register
        self._reaches = {register: True}
        self._updates: dict[tuple[Node, int, int, int], _Updates] = {}

    def updates(self, node: Node, lo: int, at: int, width: int) -> _Updates:
        """For bits of a node that drive the register from bit `at` on."""
        key = (node, lo, at, width)
        if key not in self._updates:
            found: _Updates = []
            for piece in pieces(node, lo, width):
                for update in self._of_piece(piece, at):
                    self._extend(found, update)
                at += piece.width
            self._updates[key] = found
        return self._updates[key]

    def _of_piece(self, piece: Piece, at: int) -> _Updates:
        graph, source = self.graph, piece.source
        whole = [(piece.width, graph.one, graph.wire([[piece]], False))]
        if source is None or piece.repeated or not self._reached_by(source):
            return whole
        if source is self.register:
            return [(piece.width, graph.zero, graph.undefined)] if piece.lo == at else whole
        condition = source.args[0]
        yes, no = (self.updates(side, piece.lo, at, piece.width)[::-1] for side in source.args[1:])
        if all(enable is graph.one for _, enable, _ in yes + no):
            return whole
        found = []
        while yes:
            width = min(yes[-1][0], no[-1][0])
            (enable_yes, data_yes), (enable_no, data_no) = (self._take(s, width) for s in (yes, no))
            enable = graph.choice(condition, enable_yes, enable_no)
            found.append((width, enable, graph.mux(condition, data_yes, data_no)))
        return found

    def _take(self, updates: _Updates, width: int) -> tuple[Node, Node]:
        whole, enable, data = updates.pop()
        if whole == width:
            return enable, data
        idle = enable is self.graph.zero
        updates.append((whole - width, enable, data if idle else self.graph.above(data, width)))
        return enable, data if idle else self.graph.bits(data, 0, width)

    def _extend(self, found: _Updates, update: tuple[int, Node, Node]) -> None:
        width, enable, data = update
        if found and found[-1][1] is enable:
            below, _, lower = found.pop()
            if enable is not self.graph.zero:
                data = self.graph.concat([(lower, below), (data, width)])
            width += below
        found.append((width, enable, data))

    def _reached_by(self, node: Node) -> bool:
        if node not in self._reaches:
            sources = (
                node.args[1:] if node.op == "mux" else operands(node) if node.op == "wire" else ()
            )
            self._reaches[node] = any(self._reached_by(source) for source in sources)
        return self._reaches[node]


def _with_clears(graph: LogicGraph, lo: int, width: int, enable: Node, data: Node) -> list[Flops]:
    found = []
    for piece in pieces(data, 0, width):
        flops = Flops(lo, piece.width, graph.wire([[piece]], False), enable, graph.zero)
        source = piece.source
        if source and source.op == "mux" and not piece.repeated:
            condition, yes, no = source.args
            if no.constant:
                condition, yes, no = graph.negation(condition), no, yes
            if yes.constant:
                flops.clear, flops.cleared_to = condition, yes.lo >> piece.lo & ones(piece.width)
                flops.data = graph.bits(no, piece.lo, piece.width)
                for inner in _with_clears(graph, lo, piece.width, enable, flops.data):
                    if inner.width == piece.width and inner.cleared_to == flops.cleared_to:
                        flops.data, flops.clear = inner.data, graph.any([condition, inner.clear])
        found.append(flops)
        lo += piece.width
    return found


def _append(graph: LogicGraph, found: list[Flops], flops: Flops) -> None:
    """Join neighbours, but keep constants and block RAM reads apart for fold_registers."""
    last = found[-1] if found else None
    if (
        last
        and (last.enable, last.clear) == (flops.enable, flops.clear)
        and not any(part.data.constant or _block_piece(part) for part in (last, flops))
    ):
        last.data = graph.concat([(last.data, last.width), (flops.data, flops.width)])
        last.cleared_to |= flops.cleared_to << last.width
        last.width += flops.width
    else:
        found.append(flops)


def _constant(graph: LogicGraph, register: Register, flops: Flops) -> Node | None:
    initial = graph.const(register.initial >> flops.lo & ones(flops.width))
    steady = flops.clear is graph.zero and flops.data.constant and flops.data.lo == initial.lo
    return initial if steady or flops.enable is graph.zero else None


def _block_piece(flops: Flops) -> Piece | None:
    piece = pieces(flops.data, 0, flops.width)[0]
    source = piece.source
    return piece if source and source.op == "read" and source.detail.block else None


def _block_read(graph: LogicGraph, register: Register, flops: Flops) -> Node | None:
    piece = _block_piece(flops)
    if piece is None or piece.source is None or not register.stalls:
        return None
    read, memory = piece.source, piece.source.detail
    # The plain read stays in the list, and is refused if anything else uses it.
    *_, access = (access for access in memory.reads if access.address is read.args[0])
    if not access.registered:
        access = replace(access, enable=flops.enable, registered=True, origin=register.origin)
        # Zero is what the output holds at power-up, like the register.
        access.data = graph.make("registered_read", (), min(read.lo, 0), max(read.hi, 0), access)
        access.data.name, access.data.owner = register.value.name, memory.owner
        memory.reads.append(access)
    starts_at_zero = register.initial >> flops.lo & ones(flops.width) == 0
    if (
        register.reset
        or not starts_at_zero
        or (flops.enable, flops.clear) != (access.enable, graph.zero)
    ):
        raise SubsetError(
            access.where,
            f"block RAM holds the static that takes this read of {memory.variable}, so "
            f"{register.value.name} can have no RESET, no initial value and no other source",
        )
    return graph.wire([[piece._replace(source=access.data)]], False)
