"""The project's own bench, run on the open flow's Verilog under Verilator."""

import os
import shutil
import subprocess
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from jinja2 import StrictUndefined, Template

from hls import traffic
from hls.checks.probes import add_probes
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Netlist
from hls.openflow.optimization.liveness import Liveness
from hls.openflow.verilog.memories import POWER_UP
from hls.openflow.verilog.modules import Writer
from hls.project import Project
from hls.tools import verilator
from hls.tools.csim import include_flags
from spec.support.files import write_atomically

_HERE = Path(__file__).parent
# One build serves all runs: a plusarg chooses whether the initial values apply.
_OPTIONAL_POWER_UP = POWER_UP.replace("initial", 'initial if ($test$plusargs("configured"))')
_DIRECTIONS = ("raw", "war", "waw")


class PowerUp(IntEnum):
    """The contents of registers and RAMs before the reset. 0, 1 and 2 are Verilator's codes."""

    CONFIGURED = -1
    ZEROS = 0
    ONES = 1
    RANDOM = 2


@dataclass(frozen=True)
class BenchRun:
    passed: bool
    message: str  # the bench's last line
    clocks: int
    calls: int
    handshakes: str  # a hash of every VALID and READY in every clock
    # For each probed memory and direction: the shortest distance (0 if never seen), and whether
    # it was also seen within a call.
    distances: list[dict[str, tuple[int, bool]]]


class Cosimulation:
    def __init__(self, project: Project, graph: LogicGraph, netlist: Netlist) -> None:
        self._project, self._work = project, project.work("check")
        self.probes = add_probes(graph, netlist)
        writer = Writer(netlist, Liveness(netlist))
        writer.write()
        shutil.rmtree(self._work / "rtl", ignore_errors=True)
        for name, text in writer.files.items():
            write_atomically(self._work / "rtl" / name, text.replace(POWER_UP, _OPTIONAL_POWER_UP))
        template = Template(
            (_HERE / "harness.cpp.j2").read_text(encoding="utf-8"),
            undefined=StrictUndefined,
            trim_blocks=True,
        )
        harness = template.render(
            top=project.top,
            streams=[_stream(netlist, *entry) for entry in netlist.streams.items()],
            memories=[accesses for _, accesses in self.probes.memories],
        )
        write_atomically(self._work / "harness.cpp", harness)
        program = verilator.Program(
            top=project.top,
            verilog=[self._work / "rtl" / name for name in writer.files],
            harness=self._work / "harness.cpp",
            sources=project.testbench,
            include_dirs=[_HERE, traffic.INCLUDE, *project.include_dirs],
            options=["-Wno-lint", "-fno-expand"],
            flags=["-O0", *include_flags(project)],
        )
        self._bench = verilator.build(program, self._work, "bench")

    def run(
        self,
        *,
        gaps: bool = False,
        stalls: bool = False,
        seed: int = 0,
        power_up: PowerUp = PowerUp.CONFIGURED,
        as_if_reset: Collection[int] = (),
    ) -> BenchRun:
        chosen = (n in as_if_reset for n in range(len(self.probes.unreset)))
        settings = {"GAPS": gaps, "STALLS": stalls, "SEED": seed, "POWER_UP": power_up}
        environment = {f"HARS_{key}": str(int(value)) for key, value in settings.items()}
        environment["HARS_AS_IF_RESET"] = "".join(str(int(bit)) for bit in chosen)
        done = subprocess.run(
            [self._bench, self._project.vectors],
            cwd=self._work,
            env=os.environ | environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        message, totals, distances = "", ["0", "0", ""], []
        for line in done.stdout.splitlines():
            word, *values = line.split() or [""]
            if word == "@clocks":
                totals = values
            elif word == "@distances":
                pairs = zip(_DIRECTIONS, values[::2], values[1::2], strict=True)
                distances.append({key: (int(far), near == "1") for key, far, near in pairs})
            elif word and not word.startswith("WARNING"):
                message = line
        return BenchRun(
            not done.returncode, message, int(totals[0]), int(totals[1]), totals[2], distances
        )


def _stream(netlist: Netlist, name: str, beat_type: str) -> dict[str, Any]:
    incoming = any(port.name == f"{name}_TVALID" for port in netlist.top.inputs)
    ports = netlist.top.inputs if incoming else netlist.top.outputs
    members = {port.name: port.name.removeprefix(f"{name}_T").lower() for port in ports}
    signals = [
        (port, f".{member}" if beat_type.startswith("ap_axiu") else "")
        for port, member in members.items()
        if port.startswith(f"{name}_T") and member != "valid"
    ]
    return {"name": name, "type": beat_type, "incoming": incoming, "signals": signals}
