"""The open flow's steps, in order."""

import gc
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hls.openflow.elaboration.elaborate import Elaborator
from hls.openflow.elaboration.ports import port_fault
from hls.openflow.frontend import clang, pragmas
from hls.openflow.ir.module import Program
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Netlist
from hls.openflow.optimization import registers, tuning
from hls.openflow.optimization.liveness import Liveness
from hls.openflow.optimization.parities import share_parities
from hls.openflow.optimization.placement import sink_gates
from hls.openflow.verilog.modules import Writer
from spec.support.given import AnyPath, as_paths


@dataclass(frozen=True)
class Lowered:
    """The Verilog by file name, each module's C++ function, and facts such as its ports."""

    files: dict[str, str]  # file name -> Verilog
    modules: dict[str, str]  # Verilog module -> the C++ function that it came from
    facts: dict[str, Any]


def lower(
    sources: Sequence[AnyPath],
    include_dirs: Sequence[AnyPath],
    top: str,
    blocks: Iterable[str] = (),
) -> Lowered:
    """Turn a free-running HLS function into Verilog with the ports that Vitis would give it.

    Each function named in `blocks` gets a module for what it computes and stores. Where two
    namespaces share a function's name, write `namespace::function`. C++ outside the subset raises
    an InputError that starts with its file and line.
    """
    files, folders = as_paths(sources, "sources"), as_paths(include_dirs, "include_dirs")
    text, found, faults = pragmas.mark(clang.preprocess(files, folders))
    if faults:
        raise faults[0]
    _, netlist, live = build_netlist(Program(clang.compile_to_ir(text)), found, top, blocks)
    for memory in netlist.memories:
        if fault := port_fault(memory):
            raise fault
    writer = Writer(netlist, live)
    writer.write()
    return Lowered(writer.files, writer.functions, _facts(netlist, live))


def build_netlist(
    program: Program, found: list[pragmas.Pragma], top: str, blocks: Iterable[str] = ()
) -> tuple[LogicGraph, Netlist, Liveness]:
    """From the IR to the logic and state that reach the ports."""
    elaborator = Elaborator(program, found, frozenset(blocks), graph := LogicGraph())
    with room():
        netlist = elaborator.elaborate(top)
        registers.plan_flops(graph, netlist)
        replaced = registers.fold_registers(graph, netlist)
        tuning.rebuild(graph, netlist, replaced, elaborator.storage.multipliers)
        if replaced := share_parities(graph, netlist):
            tuning.rebuild(graph, netlist, replaced, elaborator.storage.multipliers)
        registers.gate(graph, netlist)
        sink_gates(netlist)
        live = Liveness(netlist)
    netlist.registers = {node: r for node, r in netlist.registers.items() if node in live.bits}
    netlist.memories = [memory for memory in netlist.memories if memory in live.columns]
    for memory in netlist.memories:
        memory.reads = list({r.data: r for r in memory.reads if r.data in live.bits}.values())
    return graph, netlist, live


@contextmanager
def room() -> Iterator[None]:
    """Allows deep recursion, and stops the garbage collector from scanning millions of nodes."""
    limit, collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, 20_000))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if collecting:
            gc.enable()


def _facts(netlist: Netlist, live: Liveness) -> dict[str, Any]:
    ports = [{"name": "ap_clk", "direction": "input", "bits": 1}]
    for direction, group in (("input", netlist.top.inputs), ("output", netlist.top.outputs)):
        ports += [{"name": p.name, "direction": direction, "bits": p.width} for p in group]
    return {
        "ports": ports,
        "register_bits": sum(live.bits[node].bit_count() for node in netlist.registers),
        "memories": [
            {
                "name": memory.name,
                "kind": "ram" if memory.writes else "rom",
                "impl": "bram" if memory.block else "lutram",
                "words": len(memory.contents),
                "bits": live.columns[memory].bit_count(),
                "reads": len(memory.reads),
                "writes": len(memory.writes),
            }
            for memory in netlist.memories
        ],
    }
