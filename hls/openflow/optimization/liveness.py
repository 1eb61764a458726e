"""Which bits of each node reach an output. Only those are built."""

from collections import defaultdict
from heapq import heappop, heappush

from hls.openflow.logic.netlist import Memory, Module, Netlist
from hls.openflow.logic.wiring import Node, ones

_CARRYING = ("add", "sub", "chain", "mul")
_BITWISE = ("and", "or", "xor", "not")


class Liveness:
    def __init__(self, netlist: Netlist) -> None:
        self.bits: dict[Node, int] = {}
        self.columns: dict[Memory, int] = defaultdict(int)
        self.results: dict[Module, dict[int, int]] = defaultdict(dict)  # output number -> bits
        self._netlist = netlist
        self._calls: dict[Module, list[Node]] = defaultdict(list)
        self._parameters = {
            port.node: (module, number)
            for module in netlist.shared
            for number, port in enumerate(module.inputs)
        }
        self._memory_of = {read: m for m in netlist.memories for read in m.reads}
        self._fresh: dict[Node, int] = {}
        self._queue: list[tuple[int, Node]] = []
        for port in netlist.top.outputs:
            self._want(port.node, ones(port.width))
        # Latest first, so that most of a node's users are known before its operands are visited.
        while self._queue:
            _, node = heappop(self._queue)
            self._pass_on(node, self._fresh.pop(node))

    def _want(self, node: Node, mask: int = -1) -> None:
        if node.constant:
            return
        if node.signed and mask >> node.width:
            mask |= 1 << node.width - 1
        known = self.bits.get(node, 0)
        if mask := mask & ones(node.width) & ~known:
            self.bits[node] = known | mask
            if node not in self._fresh:
                heappush(self._queue, (-node.id, node))
            self._fresh[node] = self._fresh.get(node, 0) | mask

    def _pass_on(self, node: Node, mask: int) -> None:
        op, want = node.op, self._want
        if op == "wire":
            for piece, offset in zip(node.detail, node.offsets, strict=True):
                if piece.source and (part := mask >> offset & ones(piece.width)):
                    want(piece.source, (1 if piece.repeated else part) << piece.lo)
        elif op == "mux":
            want(node.args[0])
            want(node.args[1], mask)
            want(node.args[2], mask)
        elif op in _BITWISE or op in _CARRYING:
            for arg in node.args:
                want(arg, mask if op in _BITWISE else ones(mask.bit_length()))
        elif op == "register":
            for flops in self._netlist.registers[node].flops:
                if part := mask >> flops.lo & ones(flops.width):
                    want(flops.data, part)
                    want(flops.enable)
                    want(flops.clear)
        elif op == "read":
            want(node.args[0])
            self._want_columns(node.detail, mask)
        elif op == "registered_read":
            want(node.detail.address)
            want(node.detail.enable)
            self._want_columns(self._memory_of[node.detail], mask)
        elif op == "result":
            module = node.args[0].detail
            self.results[module][node.detail] = self.results[module].get(node.detail, 0) | mask
            want(node.args[0])
            want(module.outputs[node.detail].node, mask)
        elif op == "call":
            self._calls[node.detail].append(node)
            for arg, port in zip(node.args, node.detail.inputs, strict=True):
                want(arg, self.bits.get(port.node, 0))
        elif node in self._parameters:
            module, number = self._parameters[node]
            for call in self._calls[module]:
                want(call.args[number], mask)
        else:
            for arg in node.args:
                want(arg)

    def _want_columns(self, memory: Memory, mask: int) -> None:
        self.columns[memory] |= mask
        for write in memory.writes:
            self._want(write.data, mask)
            self._want(write.address)
            self._want(write.enable)
