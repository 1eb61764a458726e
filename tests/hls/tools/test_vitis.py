"""The Vitis scripts and their runner, against stand-ins: Vitis itself never runs here."""

import json
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import jinja2
import pytest

from hls.__main__ import main
from reports import summarize_project

ROOT = Path(__file__).parents[3]
STAND_IN = Path(__file__).with_name("vitis_stand_in.tcl")
TCLSH = shutil.which("tclsh")

pytestmark = pytest.mark.skipif(not TCLSH, reason="needs tclsh")


@pytest.fixture
def project(toy, tmp_path, monkeypatch):
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ROOT / "codegen" / "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for name in ("run_hls.tcl", "hls_config.cfg"):
        text = templates.get_template(f"{name}.j2").render(
            manifest=toy.manifest, period_ns=1000 / toy.info.hardware.clock_mhz
        )
        (toy.folder / name).write_text(text)
    reports = shutil.copytree(
        ROOT / "tests" / "reports" / "vendor" / "samples", tmp_path / "reports"
    )
    monkeypatch.setenv("MOCK_REPORTS", str(reports))
    for name in ("XILINX_VITIS", "XILINX_HLS", "HARS_STEPS", "HARS_COSIM_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)
    return toy


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a launcher that runs the stand-ins, on a PATH that no real Vitis is on."""
    folder = tmp_path / "bin"
    folder.mkdir()
    for tool in ("sh", "timeout", "cat", "pgrep", "sleep"):
        if path := shutil.which(tool):
            (folder / tool).symlink_to(path)
    monkeypatch.setenv("PATH", str(folder))

    def install(name="vitis-run", body=None):
        body = body or f'exec {shlex.join([TCLSH, str(STAND_IN)])} "$@"'
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)

    return install


def tclsh(project, **environment):
    command = [TCLSH, STAND_IN, project.folder / "run_hls.tcl"]
    return subprocess.run(
        command, cwd="/", env=os.environ | environment, capture_output=True, text=True, timeout=30
    )


def calls(project):
    return (project.folder / "work" / "vitis" / "calls.txt").read_text().splitlines()


def vitis(project, *options):
    return main(["vitis", str(project.folder), *options])


def edit_report(name, old, new):
    path = Path(os.environ["MOCK_REPORTS"], name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_script_by_itself(project):
    assert tclsh(project).returncode == 0
    assert calls(project) == [
        "open_project -reset project",
        "set_top toy",
        "add_files ../../src/toy.cpp -cflags {-std=c++14 -I../../src}",
        "add_files -tb ../../tb/bench.cpp -cflags {-std=c++14 -I../../src}",
        "add_files -tb ../../tb/vectors.txt",
        "open_solution -reset solution -flow_target vivado",
        "set_part xc7a200tfbg484-2",
        "create_clock -period 16.667",
        "config_rtl -reset control",
        "config_rtl -deadlock_detection none",
        "csim_design",
        "csynth_design",
        "export_design -format ip_catalog -rtl verilog",
    ]


def test_later_steps_keep_the_last_synthesis(project):
    assert tclsh(project, HARS_STEPS="cosim,impl").returncode == 0
    assert calls(project)[0] == "open_project project"
    assert calls(project)[-2:] == [
        "export_design -format ip_catalog -rtl verilog -flow impl",
        "cosim_design -rtl verilog",
    ]


def test_an_option_that_the_release_lacks_is_harmless(project):
    assert tclsh(project, MOCK_FAIL="*-deadlock_detection*").returncode == 0


@pytest.mark.parametrize(
    ("environment", "message"),
    [
        ({"MOCK_FAIL": "csim_design"}, "csim failed: told to fail"),
        ({"HARS_STEPS": "csim [exit"}, 'HARS_STEPS has "[exit"'),
        ({"HARS_COSIM_TIMEOUT": "1h"}, "use a whole number of seconds"),
    ],
)
def test_the_script_stops_at_a_failure(project, environment, message):
    done = tclsh(project, **environment)
    assert (done.returncode, message in done.stdout) == (1, True)
    assert "csynth" not in done.stdout.replace("csim csynth export", "")


def test_the_config_file_says_what_the_script_says(project):
    lines = (project.folder / "hls_config.cfg").read_text().splitlines()
    lines = [line for line in lines if line and not line.startswith("#")]
    assert lines[:2] == ["part=xc7a200tfbg484-2", "[hls]"]
    settings = [line.split("=", 1) for line in lines[2:]]
    for setting in (["clock", "16.667ns"], ["syn.top", "toy"], ["syn.cflags", "-std=c++14 -Isrc"]):
        assert setting in settings
    files = [project.folder / value for key, value in settings if key.endswith(".file")]
    assert files == [*project.sources, *project.testbench, project.vectors]


@pytest.mark.parametrize(
    ("name", "options"), [("vitis-run", "--mode hls --tcl"), ("vitis_hls", "-f")]
)
def test_a_run_that_meets_its_targets(project, install, capsys, lost_keys, name, options):
    install("vitis_hls")
    install(name)
    assert vitis(project, "--impl", "--cosim") == 0
    result = project.read_result("vitis")
    assert not lost_keys("vitis", result)
    assert (result["tool"], len(result["reports"])) == ("Vitis HLS 2024.1", 3)
    assert f"{name} {options} ../../run_hls.tcl" in (project.folder / result["log"]).read_text()
    regression = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert regression[2:] == ["verif", str(project.folder), "--rtl", regression[-1]]
    assert Path(regression[-1], "toy.v").exists()


def test_reports_of_a_run_go_stale_by_content(project, install):
    def stale():
        return summarize_project(project.folder)["vendor"][0]["stale"]

    install()
    vitis(project)
    os.utime(project.sources[0], (4e9, 4e9))
    assert not stale()
    project.sources[0].write_text("// changed")
    os.utime(project.sources[0], (0, 0))
    assert stale()


@pytest.mark.parametrize(
    ("report", "old", "new", "message"),
    [
        ("csynth.xml", "1</PipelineInit", "2</PipelineInit", "II is 2, not 1"),
        ("csynth.xml", "PipelineInitiationInterval", "Other", "not pipelined"),
        ("csynth.xml", "<IssueType></", "<IssueType>II Violation</", "II Violation in inner"),
        ("csynth.xml", "10.000", "13.000", "13.000 ns, where 12.17 ns is allowed"),
        ("csynth.xml", "</profile>", "", "the XML is damaged"),
        ("toy_cosim.rpt", "Pass", "Fail", "co-simulation failed"),
    ],
)
def test_what_vitis_only_warns_of_fails(project, install, capsys, report, old, new, message):
    install()
    edit_report(report, old, new)
    assert vitis(project, "--cosim", "--json") == 1
    assert message in json.loads(capsys.readouterr().out)["failures"][0]


def test_routing_overrules_the_estimate(project, install):
    install()
    edit_report("csynth.xml", "10.000", "13.000")
    assert vitis(project, "--impl") == 0
    edit_report("csynth.xml", "13.000", "10.000")
    edit_report("export_impl.xml", "TRUE", "FALSE")
    assert vitis(project, "--impl") == 1


def test_an_earlier_run_never_passes_for_this_one(project, install, capsys):
    install()
    assert vitis(project) == 0
    install(body="exit 0")
    assert vitis(project) == 1
    assert "stopped before the script's end" in capsys.readouterr().out
    assert project.read_result("vitis")["reports"] == []


def test_a_step_without_its_report_fails(project, install, capsys):
    install()
    Path(os.environ["MOCK_REPORTS"], "export_impl.xml").unlink()
    assert vitis(project, "--impl") == 1
    assert "no report for impl" in capsys.readouterr().out


def test_a_dropped_pragma_is_shown(project, install, capsys, monkeypatch):
    install()
    monkeypatch.setenv("MOCK_SAY", "WARNING: [HLS 207-5541] unknown HLS pragma ignored (a.h:3)")
    vitis(project)
    assert "pragma ignored (a.h:3)" in capsys.readouterr().err


@pytest.mark.skipif(not (shutil.which("timeout") and shutil.which("pgrep")), reason="needs Linux")
def test_cosimulation_that_hangs_is_ended(project, install, capsys, monkeypatch):
    install()
    monkeypatch.setenv("MOCK_HANG", "cosim_design")
    assert vitis(project, "--cosim", "--cosim-timeout", "2") == 1
    out = capsys.readouterr().out
    assert "cosim failed: no result after 2 s" in out
    assert "--rtl" in out
    simulator = (project.folder / "work" / "vitis" / "simulator.pid").read_text().strip()
    status = Path("/proc", simulator, "status")
    assert not status.exists() or "zombie" in status.read_text()


def test_without_vitis_it_says_what_to_do(project, install, capsys):
    assert vitis(project) == 2
    message = capsys.readouterr().err
    assert "settings64.sh" in message
    assert "python -m hls rtl" in message
