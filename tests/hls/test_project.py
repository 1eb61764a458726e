import json
import subprocess
import sys

import pytest

from hls import InputError, Project
from hls.__main__ import main
from hls.checks import run_checks
from hls.tools.process import run_logged
from spec.support.locks import locked


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "newer than this release reads"),
        ({"format": "other"}, "not a hars-design file"),
        ({"top": "toy; shell"}, "top = 'toy; shell' is damaged"),
        ({"sources": ["../x.cpp"]}, "leaves the project"),
        ({"sources": ["src/gone.cpp"]}, "src/gone.cpp, which is missing"),
        ({"testbench": None}, "testbench = None is damaged"),
    ],
)
def test_a_bad_manifest_gets_one_message(toy, capsys, change, message):
    (toy.folder / "design.json").write_text(json.dumps(toy.manifest | change))
    assert main(["csim", str(toy.folder)]) == 2
    assert message in capsys.readouterr().err


def test_a_folder_that_is_no_project(tmp_path):
    with pytest.raises(InputError, match="python -m codegen"):
        Project.open(tmp_path)
    (tmp_path / "design.json").write_text('{"format": ')
    with pytest.raises(InputError, match="not valid JSON"):
        Project.open(tmp_path)


def test_a_manifest_that_windows_saved(toy):
    (toy.folder / "design.json").write_text(json.dumps(toy.manifest), encoding="utf-16")
    assert Project.open(toy.folder).manifest == toy.manifest


def test_a_result_knows_which_inputs_changed(toy):
    toy.write_result("x", command="c", tool="t", passed=True, inputs=toy.hashes(toy.design_files))
    inputs = toy.read_result("x")["inputs"]
    assert (list(inputs), toy.changed(inputs)) == (["design.json", "src/toy.cpp", "src/toy.h"], [])
    (toy.folder / "src" / "toy.h").write_text("")
    assert toy.changed(inputs) == ["src/toy.h"]


@pytest.mark.parametrize(
    ("step", "package", "extra"),
    [
        ("csim", "hls4ml", "csim"),
        ("rtl", "ziglang", "rtl"),
        ("check", "llvmlite", "rtl"),
        ("synth", "pyosys", "synth"),
    ],
)
def test_a_missing_extra_is_named(toy, capsys, monkeypatch, step, package, extra):
    monkeypatch.setitem(sys.modules, package, None)
    assert main([step, str(toy.folder)]) == 2
    assert f"hars-ldpc[{extra}]" in capsys.readouterr().err


def test_an_interrupt_ends_the_tool(tmp_path):
    def interrupt(line):
        raise KeyboardInterrupt

    script = "trap 'echo > stopped; exit' TERM; echo started; sleep 60 & wait"
    with pytest.raises(KeyboardInterrupt):
        run_logged(["sh", "-c", script], tmp_path / "log", cwd=tmp_path, on_line=interrupt)
    assert (tmp_path / "stopped").exists()
    assert (tmp_path / "log").read_text().endswith("started\n")


@pytest.mark.parametrize("step", ["csim", "check", "rtl", "synth", "route", "vitis", "vivado"])
def test_a_step_waits_for_its_twin_before_it_touches_anything(toy, step):
    command = [sys.executable, "-m", "hls", step, toy.folder]
    with toy.busy(step), subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as second:
        message = second.stderr.readline()
        second.kill()
    assert message.startswith(f"waiting for {toy.folder / 'work' / step}, which `")
    assert not (toy.folder / "work").exists()


def test_a_project_that_was_emitted_anew_is_not_mistaken_for_the_old(toy):
    with locked(toy.folder):
        (toy.folder / "design.json").write_text(json.dumps(toy.manifest | {"files": {"a": "b"}}))
    with pytest.raises(InputError, match="emitted anew"), toy.busy("rtl"):
        pass


def test_paths_may_be_strings(toy):
    source = str(toy.sources[0])
    assert list(toy.hashes([source])) == ["design.json", toy.relative(source)]
    assert toy.show(source) == toy.shown / "src" / "toy.cpp"
    assert all(check.passed for check in run_checks(str(toy.folder), quick=True))
    with pytest.raises(InputError, match="give a path"):
        Project.open(None)
