"""From Yosys's netlist.json to Verilog: cell for cell, with models from Yosys's own library."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hls.project import Project
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import write_atomically
from verif.netlist import block_rams

Bits = Sequence[int | str | None]  # nets by number, constants as text, and None for open outputs


def is_counted(project: Project) -> bool:
    """Whether `hls synth` has left a netlist of the project as it is now."""
    result = project.read_result("synth") or {}
    there = result.get("passed") and (project.work("synth") / "netlist.json").is_file()
    return bool(there) and not project.changed(result["inputs"])


def export(project: Project) -> Path:
    """Write the netlist of the last `hls synth` into a folder for `verif --rtl`."""
    if not is_counted(project):
        raise InputError(f"{project.shown} has no current netlist: run {project.command('synth')}")
    modules = json.loads((project.work("synth") / "netlist.json").read_bytes())["modules"]
    used = {cell["type"] for module in modules.values() for cell in module["cells"].values()}
    folder = project.work("netlist")
    text = "".join(line + "\n" for name in modules for line in _module(name, modules[name]))
    write_atomically(folder / f"{project.top}.v", text)
    write_atomically(folder / "primitives.v", _primitives(used))
    return folder


def _primitives(used: set[str]) -> str:
    library = require_package("pyosys", "synth") / "share" / "xilinx" / "cells_sim.v"
    models = re.finditer(r"(?ms)^module (\w+).*?^endmodule\n", library.read_text("utf-8"))
    wanted, own = used - block_rams.DATA_BITS.keys(), block_rams.MODEL.read_text("utf-8")
    return "".join(model[0] for model in models if model[1] in wanted) + own


def _module(name: str, module: Mapping[str, Any]) -> Iterator[str]:
    """Every net is a signal of its own, since a simulator sees false loops through vectors."""
    ports, cells = module["ports"], module["cells"].values()
    headings = (f"{p['direction']} [{len(p['bits']) - 1}:0] {port}" for port, p in ports.items())
    yield f"module {name} ({', '.join(headings)});"
    signals = [port["bits"] for port in ports.values()]
    signals += (bits for cell in cells for bits in cell["connections"].values())
    nets = sorted({bit for bits in signals for bit in bits if isinstance(bit, int)})
    yield from (f"  logic n{net};" for net in nets)
    for port, details in ports.items():
        for index, bit in enumerate(details["bits"]):
            sides = [_signal([bit]), f"{port}[{index}]"]
            yield "  assign {} = {};".format(
                *sides[:: 1 if details["direction"] == "input" else -1]
            )
    clocked: dict[tuple[str, ...], list[tuple[str, str, int]]] = defaultdict(list)
    for number, cell in enumerate(cells):
        if cell["type"] in block_rams.DATA_BITS:
            cell = block_rams.as_model(cell)
            yield f"  logic [{len(cell['connections']['DO']) - 1}:0] open{number};"
        kind, values = cell["type"], cell["parameters"]
        pins = {pin: _signal(bits, f"open{number}") for pin, bits in cell["connections"].items()}
        # As instances, these two kinds would cost the simulator's build several times as much.
        if re.fullmatch(r"LUT\d", kind):
            inputs = ", ".join(pins[f"I{n}"] for n in reversed(range(int(kind[3]))))
            yield f"  assign {pins['O']} = 1'({_value(values['INIT'])} >> {{{inputs}}});"
        elif kind in ("FDRE", "FDSE") and values.keys() == {"INIT"}:
            yield f"  initial {pins['Q']} = {_value(values['INIT'])};"
            controls = pins["C"], pins[kind[2]], pins["CE"]
            clocked[controls].append((pins["Q"], pins["D"], int(kind == "FDSE")))
        else:
            given = ", ".join(f".{key}({_value(value)})" for key, value in values.items())
            # A pin a line: Verilator refuses a line of more than 40,000 tokens.
            wired = ",\n    ".join(f".{pin}({signal})" for pin, signal in pins.items())
            yield f"  {kind} {f'#({given}) ' if given else ''}c{number} ({wired});"
    for (clock, clear, enable), flops in clocked.items():
        yield f"  always @(posedge {clock}) if ({clear}) begin"
        yield from (f"    {output} <= 1'b{cleared};" for output, _, cleared in flops)
        yield f"  end else if ({enable}) begin"
        yield from (f"    {output} <= {data};" for output, data, _ in flops)
        yield "  end"
    yield "endmodule"


def _signal(bits: Bits, spare: str = "") -> str:
    parts = [
        f"{spare}[{n}]" if bit is None else f"n{bit}" if isinstance(bit, int) else f"1'b{bit}"
        for n, bit in enumerate(bits)
    ][::-1]
    return f"{{{', '.join(parts)}}}" if len(parts) > 1 else "".join(parts)


def _value(text: str) -> str:
    """Yosys writes a number as its bits, and anything else as text."""
    if re.fullmatch("[01]+", text):
        return f"{len(text)}'h{int(text, 2):x}"
    return f"{len(text)}'b{text}" if re.fullmatch("[01xz]+", text) else f'"{text.rstrip()}"'
