"""From a project's Verilog to one circuit: the core without its datapath, and its contract."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import jinja2

from hls.project import Project
from hls.tools.yosys.launch import run_yosys
from spec.support.errors import InputError
from spec.support.manifest import Manifest
from verif.proof.circuit import Circuit
from verif.proof.kernel import Kernel, find_register
from verif.proof.limits import Limits
from verif.sim.verilog import Verilog

ID_BITS = 16
_HERE = Path(__file__).parent
_KEPT = re.compile(r"contract\.|owners\.|core\..*\.words\[")
# No pass here may choose a value for what is undefined, as most of `opt` would.
_SCRIPT = """\
read_verilog -sv -DHARS_RANDOM_INIT core.v {around}
hierarchy -check -top {top}
proc -noopt
setattr -set hars_register 1 t:$dff %co:+[Q] w:* %i
{edits}
flatten -noscopeinfo
opt_clean
memory_collect
memory_map
setundef -undriven -anyseq
techmap
opt_expr -keepdc
aigmap
opt_clean
check -assert
tee -q -o registers.txt select -list a:hars_register
write_aiger -ascii -vmap model.map model.aag
"""


@dataclass(frozen=True)
class Model:
    """`signals` has the literals of each port and register, by bit."""

    circuit: Circuit
    signals: dict[str, dict[int, int]]

    def bit(self, name: str) -> int:
        return self.signals[name][0]

    @property
    def awake(self) -> int:
        """High while there is no reset."""
        return self.bit("ap_rst_n")


def build_model(
    project: Project, verilog: Verilog, kernel: Kernel, limits: Limits, work: Path
) -> Model:
    monitors = {
        "contract.sv": (_HERE / "contract.sv").read_text("utf-8"),
        "owners.sv": kernel.monitor.read_text("utf-8"),
        "harness.sv": _harness(project.info, verilog, kernel, limits),
    }
    return translate(project, verilog, monitors, map(cut, kernel.cuts), work)


def cut(selection: str) -> str:
    """The commands that make free inputs of these cells' outputs."""
    return f"select -assert-any {selection}\ncutpoint -noscopeinfo {selection}"


def translate(
    project: Project, verilog: Verilog, around: Mapping[str, str], edits: Iterable[str], work: Path
) -> Model:
    """`around` has the files, if any, that put the core into a `harness`. `edits` are for Yosys."""
    for name, text in around.items():
        (work / name).write_text(text, "utf-8")
    # One file under a plain name, since a path may hold what Yosys's scripts cannot quote.
    (work / "core.v").write_bytes(b"\n".join(path.read_bytes() for path in verilog.sources))
    top = "harness" if around else verilog.top
    script = _SCRIPT.format(top=top, around=" ".join(around), edits="\n".join(edits))
    (work / "synth.ys").write_text(script, "utf-8")
    if failure := run_yosys(work, lambda stage: None):
        raise InputError(f"{failure}\nits log is {project.show(work / 'yosys.log')}")
    return read_model(work)


def read_model(work: Path) -> Model:
    circuit, outputs = Circuit.parse((work / "model.aag").read_text("ascii"))
    registers = {line.partition("/")[2] for line in (work / "registers.txt").read_text().split()}
    signals: dict[str, dict[int, int]] = defaultdict(dict)
    for line in (work / "model.map").read_text("utf-8").splitlines():
        kind, number, bit, name = line.split()[:4]
        if kind == "input" and not name.startswith("$"):
            signals[name][int(bit)] = 2 * circuit.inputs[int(number)]
        elif kind == "output":
            signals[name][int(bit)] = outputs[int(number)]
        elif kind == "wire" and (name in registers or _KEPT.match(name)):
            signals[name][int(bit)] = int(number)
    return Model(circuit, dict(signals))


def _harness(info: Manifest, verilog: Verilog, kernel: Kernel, limits: Limits) -> str:
    dma, m_axis = info.dma, info.m_axis
    counts = [kernel.count.format(context) for context in range(limits.contexts)]
    has_limit = "max_iterations" in info.bare.s_axis.tuser
    own_limit = kernel.own_limit if has_limit else None
    watched = filter(None, [kernel.decoding, *counts, own_limit, *kernel.owners.values()])
    registers = {name: find_register(verilog.folder, verilog.top, name) for name in watched}
    parameters: dict[str, Any] = asdict(limits) | {
        "dma": int(dma),
        "in_beats": info.s_axis.beats,
        "out_beats": m_axis.beats,
        "payload_bits": m_axis.tdata_bits + (0 if dma else m_axis.tuser_bits),
        "id_bits": ID_BITS,
        "count_bits": registers[counts[0]].bits,
    }
    template: jinja2.Template = jinja2.Template(
        (_HERE / "harness.sv.j2").read_text("utf-8"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return template.render(
        top=verilog.top,
        s_axis=info.s_axis,
        m_axis=m_axis,
        dma=dma,
        id_bits=ID_BITS,
        kernel=kernel,
        limits=limits,
        counts=counts,
        own_limit=own_limit,
        registers=registers,
        parameters=parameters,
    )
