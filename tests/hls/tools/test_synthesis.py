import re
from collections import Counter

import pytest

import codegen
import spec
from hls import InputError, Project, rtl
from hls.__main__ import main
from hls.tools.yosys import cells

# Small enough to count by hand.
VERILOG = """
module words(input ap_clk, we, input [4:0] wa, ra, input [5:0] d, output [5:0] q);
  (* ram_style = "distributed" *) reg [5:0] data [0:31];
  always @(posedge ap_clk) if (we) data[wa] <= d;
  assign q = data[ra];
endmodule

module toy_accumulate(input ap_clk, input [16:0] in, output [15:0] out);
  reg [4:0] address;
  reg [15:0] sum_7;
  wire [5:0] word;
  words history_0(ap_clk, in[16], in[4:0], address, in[10:5], word);
  always @(posedge ap_clk) begin
    address <= in[15:11];
    sum_7 <= sum_7 + word;
  end
  assign out = sum_7;
endmodule

module toy(input ap_clk, input [16:0] a, b, input c, output [15:0] x, y, output z);
  reg [7:0] delay;
  always @(posedge ap_clk) delay <= {delay, c};
  assign z = delay[7];
  toy_accumulate first(ap_clk, a, x), second(ap_clk, b, y);
endmodule
"""


def give_verilog(project, monkeypatch, text):
    modules = re.finditer(r"module (\w+).*?endmodule", text, re.DOTALL)
    files = rtl.store(project, {f"{module[1]}.v": module[0] for module in modules})
    lowered = {
        "inputs": project.hashes(project.design_files),
        "outputs": project.hashes(files),
        "modules": {"toy": "toy", "toy_accumulate": "accumulate"},
    }
    monkeypatch.setattr(rtl, "ensure", lambda project: lowered)


def test_resources_and_path_of_a_known_circuit(toy, monkeypatch, capsys, lost_keys):
    give_verilog(toy, monkeypatch, VERILOG)
    assert main(["synth", str(toy.folder), "--detail"]) == 0
    result = toy.read_result("synth")
    assert not lost_keys("synth", result)
    assert result["lut_kinds"] == {"logic": 12, "inverters": 0, "lut_ram": 8, "shift_registers": 1}
    assert result["resources"] == {"lut": 21, "ff": 42, "bram36": 0, "dsp": 0}
    assert {name: used["lut"] for name, used in result["blocks"].items()} == {
        "lanes": 20,
        "top level": 1,
    }
    parts = {part["name"]: (part["instances"], part["lut"]) for part in result["parts"]}
    assert parts == {"accumulate": (2, 12), "accumulate::history": (2, 8), "toy": (1, 1)}

    path = result["longest_path"]
    assert path["from"] in ("accumulate::address", "accumulate::history_0")
    assert path["to"] == "accumulate::sum_7"
    assert "RAM32M" in [cell["type"] for cell in path["cells"]]
    assert 1 < path["delay_ns"] == path["cells"][-1]["arrival_ns"] < 4
    assert result["slow_ends"][0] == {"to": "accumulate::sum", "arrival_ns": path["delay_ns"]}
    assert "accumulate::history" in capsys.readouterr().out


def test_a_calibrated_node_decides_in_two_luts(tmp_path):
    """Its count, reliability and history are seven bits."""
    rule = spec.to_dict(spec.load("ccsds-tc-128", architecture="parallel"))["parallel"]
    node = next(node for node in rule["nodes"] if node["degree"] == 5)
    shifts = [[row * column % 7 for column in range(7)] for row in range(5)]
    design = {
        "code": {"z": 7, "shifts": shifts},
        "decoder": {"architecture": "parallel"},
        "parallel": {"nodes": [node]},
    }
    codegen.emit(spec.from_dict(design, name="regular"), tmp_path)
    assert main(["synth", str(tmp_path)]) == 0
    parts = Project.open(tmp_path).read_result("synth")["parts"]
    assert sum(part["lut"] for part in parts if part["name"] == "node_block") == 2 * 49


def test_an_error_in_yosys_is_shown_with_its_log(toy, monkeypatch, capsys):
    give_verilog(toy, monkeypatch, "module toy(; endmodule")
    assert main(["synth", str(toy.folder)]) == 1
    out = capsys.readouterr().out
    assert "syntax error" in out
    assert "yosys.log" in out


def test_each_primitive_counts_at_its_true_cost():
    used = Counter(LUT6=1, INV=2, RAM64M=1, RAM64X1D=1, SRLC32E=1, MUXF7=9, FDSE=3, DSP48E1=1)
    used.update(RAMB18E1=1, RAMB36E1=2)
    assert cells.resources(used) == {"lut": 10, "ff": 3, "bram36": 2.5, "dsp": 1}
    with pytest.raises(InputError, match="LDCE"):
        cells.resources(Counter(LDCE=1))
