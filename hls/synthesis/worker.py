"""Runs as a program of its own, because an error in Yosys ends the process that it is in.

Arguments: a Yosys script that ends in `sta`, and the file to write the arrival times to.
"""

import json
import sys
from pathlib import Path

from pyosys import libyosys as yosys

_CLOCKED = ("FD", "RAM", "SRL", "DSP")


def main(script: str, output: str) -> None:
    design = yosys.Design()
    yosys.run_pass(f"script {script}", design)
    yosys.log_flush()

    # `sta` prints one path only, but leaves the arrival time on every wire.
    attribute = yosys.IdString("\\sta_arrival")
    arrivals = {}
    for cell in design.top_module().selected_cells():
        if not cell.type.str()[1:].startswith(_CLOCKED):
            continue
        inputs = (signal for port, signal in cell.connections_.items() if cell.input(port))
        wires = (bit.wire for signal in inputs for bit in signal.to_sigbit_vector() if bit.wire)
        times = (time for wire in wires for time in wire.get_intvec_attribute(attribute))
        arrivals[cell.name.str()[1:]] = max(times, default=0)
    result = {"tool": yosys.Globals.yosys_version_str, "arrivals_ps": arrivals}
    Path(output).write_text(json.dumps(result), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
