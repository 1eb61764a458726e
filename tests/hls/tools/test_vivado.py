"""The Vivado script and its runner, against stand-ins: Vivado itself never runs here."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from hls import rtl
from hls.__main__ import main
from hls.tools.yosys.launch import run_yosys
from reports import summarize_project

ROOT = Path(__file__).parents[3]
STAND_IN = Path(__file__).with_name("vivado_stand_in.tcl")
TCLSH = shutil.which("tclsh")
NOT_MET, MET = "Timing constraints are not met", "All user specified timing constraints are met"

pytestmark = pytest.mark.skipif(not TCLSH, reason="needs tclsh")


@pytest.fixture(autouse=True)
def launcher(tmp_path, monkeypatch):
    """A `vivado` on PATH that runs the stand-ins, whose reports say that timing is met."""
    reports = shutil.copytree(ROOT / "tests/reports/vendor/samples", tmp_path / "reports")
    timing = reports / "timing.rpt"
    timing.write_text(timing.read_text().replace(NOT_MET, MET).replace("-0.250", " 0.250"))
    program = tmp_path / "bin" / "vivado"
    program.parent.mkdir()
    program.write_text(f'#!/bin/sh\nexec {shlex.join([TCLSH, str(STAND_IN)])} "$@"\n')
    program.chmod(0o755)
    settings = {"PATH": program.parent, "MOCK_REPORTS": reports, "MOCK_SETUP": 0.25, "MOCK_HOLD": 0}
    for name, value in settings.items():
        monkeypatch.setenv(name, str(value))
    for name in ("XILINX_VIVADO", "HARS_RTL"):
        monkeypatch.delenv(name, raising=False)
    return program


@pytest.fixture
def like_vitis(tmp_path):
    """Verilog that, like Vitis's, loads a file from the working folder."""
    folder = tmp_path / "from {vitis"
    folder.mkdir()
    for top in ("hars_tiny", "hars_tiny_tester"):
        body = 'initial $readmemh("./rom.dat", rom);'
        (folder / f"{top}.v").write_text(f"module {top} (\n ap_clk\n);\n{body}\nendmodule\n")
    (folder / "rom.dat").write_text("0\n")
    return folder


def vivado(project, *options):
    return main(["vivado", str(project.folder), *map(str, options)])


def calls(project):
    return (project.folder / "work/vivado/build/calls.txt").read_text().splitlines()


def test_the_core_is_routed_out_of_context(emit_tiny, capsys):
    project = emit_tiny(clock_mhz=125, part="xc7z020clg400-1")
    assert vivado(project) == 0
    assert "the open flow's Verilog" in capsys.readouterr().out
    made = calls(project)
    assert made[0].count(".v") == len(rtl.ensure(project)["outputs"])
    assert made[1:9] == [
        "read_xdc -mode out_of_context clock.xdc",
        "synth_design -top hars_tiny -part xc7z020clg400-1 -mode out_of_context",
        "get_ports ap_clk",
        "create_clock -name ap_clk -period 8.000 ap_clk",
        "opt_design",
        "place_design",
        "phys_opt_design",
        "route_design",
    ]
    result = project.read_result("vivado")
    assert (result["fmax_mhz"], result["bitstream"]) == (pytest.approx(266.67), None)
    summary = summarize_project(project.folder)
    assert summary["resources_origin"]["tool"].startswith("Vivado")
    assert [entry["stale"] for entry in summary["vendor"]] == [False, False]
    (project.folder / "src" / "ports.h").write_text("// edited")
    assert [entry["stale"] for entry in summarize_project(project.folder)["vendor"]] == [True, True]


@pytest.mark.parametrize("board", ["arty-a7-100", "nexys-video"])
def test_a_board_gets_a_bitstream(emit_tiny, like_vitis, board, capsys):
    project = emit_tiny(board)
    assert vivado(project, "--rtl", like_vitis) == 0
    assert "openFPGALoader -b " in capsys.readouterr().out
    assert project.read_result("vivado")["bitstream"] == "board/hars_tiny_board.bit"
    assert (project.folder / "board/hars_tiny_board.bit").is_file()
    part = project.manifest["board"]["part"]
    assert f"synth_design -top hars_tiny_board -part {part}" in calls(project)
    assert sum("PACKAGE_PIN" in call for call in calls(project)) == 5
    # Its LUTs are the test system's too.
    assert summarize_project(project.folder)["resources_origin"]["stage"] == "plan"


@pytest.mark.parametrize("size", [{}, {"architecture": "parallel"}], ids=["lanes", "parallel"])
def test_vivado_is_given_a_whole_test_system(emit_tiny, size):
    """Yosys finds every module and port among the files that the script read, and no loose wire."""
    project = emit_tiny("nexys-video", echo=False, **size)
    assert vivado(project) == 0
    result = project.read_result("vivado")
    assert (result["rtl"], result["rtl_origin"]) == ("tester/rtl", "open flow")
    assert {"src/core.h", "tester/src/tester.h"} <= set(result["inputs"])
    files = calls(project)[0].removeprefix("read_verilog ").strip("{}")
    build = project.folder / "work/vivado/build"
    (build / "synth.ys").write_text(
        "read_verilog -lib +/xilinx/cells_sim.v +/xilinx/cells_xtra.v\n"
        f"read_verilog -noautowire {files}\n"
        f"hierarchy -check -top {project.top}_board; proc; flatten; check -assert"
    )
    assert run_yosys(build, lambda stage: None) is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"MOCK_SETUP": "-0.012"}, "timing is missed (setup slack -0.012 ns"),
        ({"MOCK_HOLD": "-0.3"}, "hold slack -0.3 ns"),
        ({"MOCK_SETUP": ""}, "no path is timed"),
        ({"MOCK_REPORTS": str(ROOT / "tests/reports/vendor/samples")}, "timing is missed"),
        ({"MOCK_FAIL": "place_design"}, "placement failed: told to fail"),
    ],
)
def test_a_failure_leaves_no_bitstream(emit_tiny, like_vitis, monkeypatch, settings, message):
    project = emit_tiny("arty-a7-100")
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    assert vivado(project, "--rtl", like_vitis) == 1
    assert message in project.read_result("vivado")["failures"][-1]
    assert not list(project.folder.rglob("*.bit"))


def test_the_script_by_itself(emit_tiny, like_vitis):
    command = [TCLSH, STAND_IN, emit_tiny().folder / "run_vivado.tcl"]

    def run(**settings):
        settings = os.environ | settings
        return subprocess.run(command, cwd=like_vitis.parent, env=settings, capture_output=True)

    missing = run()
    assert missing.returncode == 1 and b"make the Verilog first" in missing.stdout
    assert run(HARS_RTL=like_vitis.name).returncode == 0
    assert run(HARS_RTL=like_vitis.name, MOCK_SETUP="-1").returncode == 1


def test_a_script_edited_to_ignore_timing_still_fails(emit_tiny, like_vitis, monkeypatch):
    project = emit_tiny()
    script = project.folder / "run_vivado.tcl"
    script.write_text(script.read_text().replace('hars_fail "timing is', 'puts "timing is'))
    monkeypatch.setenv("MOCK_REPORTS", str(ROOT / "tests/reports/vendor/samples"))
    assert vivado(project, "--rtl", like_vitis) == 1
    assert "worst slack is -0.25 ns" in project.read_result("vivado")["failures"][0]


def test_vitis_verilog_must_be_as_new_as_the_cpp(emit_tiny, like_vitis, monkeypatch, capsys):
    project = emit_tiny()
    inputs = project.hashes(project.design_files)
    project.write_result(
        "vitis", command="", tool="", passed=True, inputs=inputs, verilog=str(like_vitis)
    )
    monkeypatch.setenv("MOCK_SAY", "CRITICAL WARNING: [Vivado 12-4739] no valid object")
    assert vivado(project, "--rtl", like_vitis, "--json") == 0
    out, err = capsys.readouterr()
    assert "src/ports.h" in json.loads(out)["inputs"] and "12-4739" in err
    (project.folder / "src" / "ports.h").write_text("// edited")
    assert vivado(project, "--rtl", like_vitis) == 2
    assert "src/ports.h has changed since Vitis" in capsys.readouterr().err


def test_what_is_missing_is_named(emit_tiny, toy, launcher, tmp_path, capsys):
    assert vivado(toy) == 2
    assert "run_vivado.tcl: missing: emit the project again" in capsys.readouterr().err
    shutil.rmtree(toy.folder)
    project = emit_tiny()
    assert vivado(project, "--rtl", tmp_path) == 2
    assert "no hars_tiny.v here" in capsys.readouterr().err
    launcher.unlink()
    assert vivado(project) == 2
    assert "source settings64.sh" in capsys.readouterr().err
