"""A small netlist with memories of each shape, beside the Verilog that it was made from."""

import json
import subprocess

import pytest

from hls import InputError
from hls.project import Project
from hls.tools import verilator
from hls.tools.yosys.launch import run_yosys
from hls.tools.yosys.script import SYNTH
from tests.marks import needs_yosys
from verif.netlist.export import export

pytestmark = needs_yosys
pytest.importorskip("verilator")

# Width, address bits, and the kind of memory.
MEMORIES = [("rom", 4, 10), ("rom", 36, 10), ("lut", 6, 5), ("lut", 3, 6), ("lut", 1, 7)]
MEMORIES += [("ram", *shape) for shape in ((1, 14), (4, 12), (18, 10), (36, 9), (36, 10), (72, 9))]
PORTS = "#(W = 1, A = 1) (input clk, we, re, input [A-1:0] a, b, input [W-1:0] d, output reg"
VERILOG = f"""
module rom {PORTS} [W-1:0] q);
  (* rom_style = "block" *) reg [W-1:0] words [0:2**A-1];
  reg [W-1:0] x = 0, y = 0;
  integer i;
  initial for (i = 0; i < 2**A; i = i + 1) words[i] = i * 64'h9e3779b97f >> 7;
  always @(posedge clk) {{x, y}} <= {{words[a], words[b]}};
  always @* q = x + y;
endmodule
module ram {PORTS} [W-1:0] q = 72'h5a0123456789abcdef);
  (* ram_style = "block" *) reg [W-1:0] words [0:2**A-1];
  always @(posedge clk) if (we) words[a] <= d;
  always @(posedge clk) if (re) q <= b[1:0] == 0 && !we ? 72'hc3fedcba9876543210 : words[b];
endmodule
module lut {PORTS} [W-1:0] q);
  (* ram_style = "distributed" *) reg [W-1:0] words [0:2**A-1];
  always @(posedge clk) if (we) words[a] <= d;
  always @* q = words[b];
endmodule
module TOP(input clk, we, re, input [13:0] a, b, input [71:0] d, output [72*COUNT-1:0] q);
  INSTANCES
endmodule
"""
BESIDE = """
module beside(input clk, input [63:0] x, y, output same);
  wire [72*COUNT-1:0] p, q;
  // Few addresses, in all bits, so that words are read back and the two ports often meet.
  wire [13:0] a = x[7:4] * 14'd2731, b = x[11:8] * 14'd2731;
  source one(clk, x[0], x[1], a, b, {x[63:56], y}, p);
  TOP other(clk, x[0], x[1], a, b, {x[63:56], y}, q);
  assign same = p == q;
endmodule
"""
HARNESS = """#include <cstdio>
#include <random>
#include "Vtop.h"
int main() {
  Vtop top;
  std::mt19937_64 random;
  int wrong = 0;
  for (int clock = 0; clock < 4000; clock++) {
    top.x = random(), top.y = random(), top.clk = 0, top.eval();
    wrong += !top.same;
    top.clk = 1, top.eval();
  }
  std::printf("%d", wrong);
}
"""


def test_the_exported_cells_compute_what_the_verilog_does(emit_small, tmp_path):
    project = Project.open(emit_small())
    with pytest.raises(InputError, match=r"has no current netlist: run .* synth"):
        export(project)

    def named(text, top):
        instances = (
            f"wire [{w - 1}:0] q{n}; assign q[{72 * n}+:72] = q{n};"
            f"{kind} #({w}, {a}) m{n}(clk, we, re, a[{a - 1}:0], b[{a - 1}:0], d[{w - 1}:0], q{n});"
            for n, (kind, w, a) in enumerate(MEMORIES)
        )
        text = text.replace("INSTANCES", "\n".join(instances))
        return text.replace("TOP", top).replace("COUNT", str(len(MEMORIES)))

    work = project.work("synth")
    (work / "top.v").write_text(named(VERILOG, project.top))
    steps = f"{SYNTH} -flatten -top {project.top}\ndelete =A:blackbox =A:whitebox t:$scopeinfo"
    (work / "synth.ys").write_text(f"read_verilog -sv top.v\n{steps}\nwrite_json netlist.json")
    assert run_yosys(work, lambda stage: None) is None
    project.write_result("synth", command="", tool="Yosys", passed=True, inputs={})
    netlist = json.loads((work / "netlist.json").read_text())
    cells = netlist["modules"][project.top]["cells"].values()
    shapes = {(cell["type"], cell["parameters"].get("RAM_MODE")) for cell in cells}
    assert shapes >= {(f"RAMB{size}E1", mode) for size in (18, 36) for mode in ("TDP", "SDP")}
    assert shapes >= {("RAM32M", None), ("RAM64M", None)}

    (tmp_path / "main.cpp").write_text(HARNESS)
    (tmp_path / "beside.v").write_text(named(VERILOG, "source") + named(BESIDE, project.top))

    def wrong_clocks():
        (work / "netlist.json").write_text(json.dumps(netlist))
        program = verilator.Program(
            top="beside",
            verilog=[tmp_path / "beside.v", *sorted(export(project).iterdir())],
            harness=tmp_path / "main.cpp",
            flags=["-O0"],
        )
        return int(subprocess.check_output(verilator.build(program, tmp_path)))

    assert wrong_clocks() == 0
    # Unless the writing port reads first, the other port's word is undefined when the two meet.
    simple = next(cell for cell in cells if cell["parameters"].get("RAM_MODE") == "SDP")
    simple["parameters"]["WRITE_MODE_B"] = "WRITE_FIRST"
    assert wrong_clocks() > 0
    simple["parameters"]["DOA_REG"] = "1"
    with pytest.raises(InputError, match="uses its output registers"):
        wrong_clocks()
