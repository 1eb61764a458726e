"""From a project's Verilog to one circuit."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from pathlib import Path

from hls.project import Project
from hls.tools.yosys.launch import run_yosys
from spec.support.errors import InputError
from verif.proof.circuit import Circuit
from verif.sim.verilog import Verilog

_KEPT = re.compile(r"(contract|hand_over|(first|second)(_owners)?)\.|core\..*\.words\[")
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


def cut(selection: str) -> str:
    """The commands that make free inputs of these cells' outputs."""
    return f"select -assert-any {selection}\ncutpoint -noscopeinfo {selection}"


def translate(
    project: Project,
    verilog: Verilog,
    around: Mapping[str, str],
    edits: Iterable[str],
    work: Path,
    wires: Set[str] = frozenset(),
) -> Model:
    """`around` has the files, if any, that put the core into a `harness`. `edits` are for Yosys.

    The model's signals include these `wires`.
    """
    for name, text in around.items():
        (work / name).write_text(text, "utf-8")
    # One file under a plain name, since a path may hold what Yosys's scripts cannot quote.
    (work / "core.v").write_bytes(b"\n".join(path.read_bytes() for path in verilog.sources))
    top = "harness" if around else verilog.top
    script = _SCRIPT.format(top=top, around=" ".join(around), edits="\n".join(edits))
    (work / "synth.ys").write_text(script, "utf-8")
    if failure := run_yosys(work, lambda stage: None):
        raise InputError(f"{failure}\nits log is {project.show(work / 'yosys.log')}")
    return _read_model(work, wires)


def _read_model(work: Path, wires: Set[str]) -> Model:
    circuit, outputs = Circuit.parse((work / "model.aag").read_text("ascii"))
    registers = {line.partition("/")[2] for line in (work / "registers.txt").read_text().split()}
    signals: dict[str, dict[int, int]] = defaultdict(dict)
    for line in (work / "model.map").read_text("utf-8").splitlines():
        kind, number, bit, name = line.split()[:4]
        if kind == "input" and not name.startswith("$"):
            signals[name][int(bit)] = 2 * circuit.inputs[int(number)]
        elif kind == "output":
            signals[name][int(bit)] = outputs[int(number)]
        elif kind == "wire" and (name in registers or name in wires or _KEPT.match(name)):
            signals[name][int(bit)] = int(number)
    return Model(circuit, dict(signals))
