"""Writes a netlist as Verilog: a module for each block, shared function and kind of memory."""

from collections import defaultdict
from dataclasses import dataclass, field

from hls.openflow.logic.netlist import Memory, Module, Netlist, cone
from hls.openflow.logic.wiring import Node, ones, runs
from hls.openflow.optimization.liveness import Liveness
from hls.openflow.verilog.expressions import assignment, built_bits
from hls.openflow.verilog.memories import memory_body, module_body, power_up
from hls.openflow.verilog.signals import (
    Declaration,
    Namespace,
    Reader,
    Signal,
    concatenation,
    literal,
    spanning,
)

# The origin of the wire that is low in a reset, and while a write blocks.
_RUNNING = "core::running"
_HEADER = (
    "// From the C++ function {}, by the hars open flow. Do not edit.\n`timescale 1ns / 1ps\n\n"
)


@dataclass
class _Part:
    """The share of a module that belongs to one block."""

    reader: Reader
    defined: dict[Node, str] = field(default_factory=dict)  # "wire" or "reg"
    lines: list[str] = field(default_factory=list)
    power_up: list[str] = field(default_factory=list)
    origins: dict[Node, str] = field(default_factory=dict)
    # (clear, enable) -> (what is cleared, what is loaded)
    clocked: dict[tuple[str, str], tuple[list[str], list[str]]] = field(default_factory=dict)

    def declare(self, node: Node, prefix: str = "") -> Declaration:
        text = f"{prefix}{self.defined[node]} {self.reader.signals[node].declared}"
        return Declaration(text, self.origins.get(node, ""))

    def statements(self) -> list[str]:
        lines = power_up(self.power_up) + self.lines
        for (clear, enable), (cleared, loaded) in self.clocked.items():
            start = f"if ({enable}) begin" if enable != literal(1, 1) else "begin"
            if clear != literal(0, 1):
                lines += [
                    f"always @(posedge ap_clk) if ({clear}) begin",
                    *cleared,
                    f"end else {start}",
                ]
            else:
                lines.append(f"always @(posedge ap_clk) {start}")
            lines += [*loaded, "end"]
        return lines


class Writer:
    def __init__(self, netlist: Netlist, live: Liveness) -> None:
        self.netlist, self.live = netlist, live
        self.files: dict[str, str] = {}
        self.functions: dict[str, str] = {}  # Verilog module -> C++ function
        self._names = Namespace()
        self._memory_modules: dict[str, str] = {}
        self._shared: dict[Module, tuple[str, dict[int, Signal], dict[int, Signal]]] = {}

    def write(self) -> None:
        netlist, top = self.netlist, self.netlist.top
        name = self._names.claim(top.function)
        inside: set[Node] = set()
        for module in netlist.shared:
            if self.live.results.get(module):
                nodes = cone([port.node for port in (*module.inputs, *module.outputs)], inside)
                self._module(module, self._module_name(module.function), nodes)
        self._module(top, name, sorted(self.live.bits.keys() - inside, key=lambda node: node.id))

    def _module_name(self, suffix: str) -> str:
        return self._names.claim(f"{self.netlist.top.function}_{suffix}")

    def _module(self, module: Module, name: str, nodes: list[Node]) -> None:
        live, names, is_top = self.live.bits, Namespace(), module is self.netlist.top
        inputs = {
            n: spanning(names.claim(port.name), ones(port.width) if is_top else live[port.node])
            for n, port in enumerate(module.inputs)
            if is_top or port.node in live
        }
        wanted = self.live.results[module]
        if is_top:
            wanted = {n: ones(port.width) for n, port in enumerate(module.outputs)}
        outputs = {
            n: spanning(names.claim(module.outputs[n].name), wanted[n]) for n in sorted(wanted)
        }
        signals = {module.inputs[n].node: signal for n, signal in inputs.items()}
        nodes = [node for node in nodes if node in live and node.op not in ("wire", "not", "input")]
        # Registers get first pick of the names.
        for node in sorted(nodes, key=lambda node: not node.op.startswith("register")):
            bits = built_bits(node, live[node])
            if node.op == "result":
                bits = self.live.results[node.args[0].detail][node.detail]
            wish = node.detail.function if node.op == "call" else f"{node.function}_{node.op}"
            signals[node] = spanning(names.claim(node.name or wish), bits)

        parts: dict[str, _Part] = defaultdict(lambda: _Part(Reader(signals)))
        own = parts[""]
        self._fill(parts, nodes, names)
        for n, signal in outputs.items():
            value = own.reader.bits(module.outputs[n].node, wanted[n], signal.lo, signal.width)
            own.lines.append(f"assign {signal.name} = {value};")
        for owner, part in parts.items():
            if owner:
                others = set[Node]().union(
                    *(p.reader.used for p in parts.values() if p is not part)
                )
                self._block(owner, part, others, own, names.claim(f"{owner}_block"))

        ports = [Declaration("input ap_clk")]
        for direction, group in (("input", inputs), ("output", outputs)):
            for signal in group.values():
                scalar = signal.name.endswith(("_TVALID", "_TREADY", "ap_rst_n")) and is_top
                declared = signal.name if scalar else signal.declared
                ports.append(Declaration(f"{direction} {declared}"))
        declarations = [own.declare(node).ending(";") for node in own.defined]
        self._add(name, module.function, module_body(ports, declarations + own.statements()))
        self._shared[module] = name, inputs, outputs

    def _block(
        self, owner: str, part: _Part, others: set[Node], parent: _Part, instance: str
    ) -> None:
        signals = part.reader.signals
        inputs = sorted(part.reader.used - part.defined.keys(), key=lambda node: node.id)
        outputs = [node for node in part.defined if node in others]
        ports = [Declaration("input ap_clk")]
        ports += [Declaration(f"input {signals[node].declared}") for node in inputs]
        ports += [part.declare(node, "output ") for node in outputs]
        declarations = [part.declare(n).ending(";") for n in part.defined if n not in others]
        name = self._module_name(owner)
        self._add(name, owner, module_body(ports, declarations + part.statements()))
        parent.defined.update(dict.fromkeys(outputs, "wire"))
        connections = {signals[node].name: signals[node].name for node in (*inputs, *outputs)}
        parent.lines.append(_instance(name, instance, connections))

    def _fill(self, parts: dict[str, _Part], nodes: list[Node], names: Namespace) -> None:
        results: dict[Node, list[Node]] = defaultdict(list)
        for node in nodes:
            if node.op == "result":
                results[node.args[0]].append(node)
        for node in nodes:
            part = parts[node.owner]
            signal = part.reader.signals[node]
            if node.op == "register":
                self._register(part, node)
            elif node.op == "call":
                self._call(part, node, results[node])
            elif node.op not in ("read", "registered_read", "result"):
                part.defined[node] = "wire"
                if node is self.netlist.running:
                    part.origins[node] = _RUNNING
                text, spare = assignment(node, self.live.bits[node], part.reader)
                if spare:
                    chain = Signal(names.claim(f"{signal.name}_chain"), 0, signal.width + spare)
                    part.lines.append(f"wire {chain.declared} = {text};")
                    text = chain.bits(spare, signal.width)
                part.lines.append(f"assign {signal.name} = {text};")
        here = set(nodes)
        for memory in self.netlist.memories:
            if memory.reads and memory.reads[0].data in here:
                self._memory(parts[memory.owner], memory, names)

    def _register(self, part: _Part, node: Node) -> None:
        register, reader = self.netlist.registers[node], part.reader
        signal = reader.signals[node]
        part.defined[node], part.origins[node] = "reg", register.origin
        start = literal(register.initial >> signal.lo, signal.width)
        part.power_up.append(f"{signal.name} = {start};")
        for flops in register.flops:
            for lo, width in runs(self.live.bits[node] >> flops.lo & ones(flops.width)):
                key = reader.low(flops.clear), reader.low(flops.enable)
                cleared, loaded = part.clocked.setdefault(key, ([], []))
                target = signal.bits(flops.lo + lo, width)
                cleared.append(f"  {target} <= {literal(flops.cleared_to >> lo, width)};")
                loaded.append(f"  {target} <= {reader.bits(flops.data, ones(width) << lo, lo)};")

    def _call(self, part: _Part, call: Node, results: list[Node]) -> None:
        name, inputs, outputs = self._shared[call.detail]
        reader, ports = part.reader, call.detail.inputs
        connections = {
            signal.name: reader.bits(call.args[n], self.live.bits[ports[n].node], signal.lo)
            for n, signal in inputs.items()
        }
        connections |= {signal.name: "" for signal in outputs.values()}
        for result in results:
            part.defined[result] = "wire"
            connections[outputs[result.detail].name] = reader.signals[result].name
        part.lines.append(_instance(name, reader.signals[call].name, connections))

    def _memory(self, part: _Part, memory: Memory, names: Namespace) -> None:
        reader, columns = part.reader, self.live.columns[memory]
        connections = {}
        for kind, accesses in (("read", memory.reads), ("write", memory.writes)):
            for n, access in enumerate(accesses):
                connections[f"{kind}_address{n}"] = reader.low(access.address, memory.address_width)
                if kind == "write" or access.registered:
                    connections[f"{kind}_enable{n}"] = reader.low(access.enable)
                if kind == "write":
                    fields = [
                        reader.bits(access.data, ones(w) << lo, lo) for lo, w in runs(columns)
                    ]
                    connections[f"write_data{n}"] = concatenation(fields)
                else:
                    connections[f"read_data{n}"] = self._unpacked(part, access.data, columns, names)
                    part.origins[access.data] = access.origin
        body = memory_body(memory, columns)
        if body not in self._memory_modules:
            name = self._module_name(f"{memory.variable}_{'ram' if memory.writes else 'rom'}")
            self._memory_modules[body] = name
            self.files[f"{name}.v"] = (
                f"{_HEADER.format(self.netlist.top.function)}module {name} {body}"
            )
        instance = names.claim(memory.name)
        origin = memory.origin if memory.writes else ""
        part.lines.append(_instance(self._memory_modules[body], instance, connections, origin))

    def _unpacked(self, part: _Part, data: Node, columns: int, names: Namespace) -> str:
        """Drives a read's signal, and returns the wire for the memory's narrower word."""
        signal = part.reader.signals[data]
        part.defined[data] = "wire"
        if columns == ones(signal.width) << signal.lo:
            return signal.name
        word = Signal(names.claim(f"{signal.name}_word"), 0, columns.bit_count())
        fields, position = [], signal.lo
        for lo, width in runs(columns & ones(signal.width) << signal.lo):
            if lo > position:
                fields.append(literal(0, lo - position))
            fields.append(word.bits((columns & ones(lo)).bit_count(), width))
            position = lo + width
        part.lines += [f"wire {word.declared};", f"assign {signal.name} = {concatenation(fields)};"]
        return word.name

    def _add(self, name: str, function: str, body: str) -> None:
        self.functions[name] = function
        self.files[f"{name}.v"] = f"{_HEADER.format(function)}module {name} {body}"


def _instance(module: str, name: str, connections: dict[str, str], origin: str = "") -> str:
    rows = [f"    .{port}({value})" for port, value in {"ap_clk": "ap_clk", **connections}.items()]
    return "\n".join(
        [Declaration(f"{module} {name}", origin).ending(" ("), ",\n".join(rows), "  );"]
    )
