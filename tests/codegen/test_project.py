import errno
import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import codegen
import spec
from codegen import transaction
from tests.parallel_designs import random_design

ROOT = Path(__file__).parents[2]
SMALL = spec.load("wimax-576-r12", max_iterations=8, vote_window=4)
TINY = random_design(3, most_bits=12)
OTHER = replace(random_design(4, most_bits=12), hardware=spec.Hardware(interface="dma"))


def command(*arguments, cwd):
    line = [sys.executable, "-m", "codegen", *arguments]
    return subprocess.run(line, cwd=cwd, capture_output=True, text=True, check=False)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def wimax(tmp_path_factory):
    folder = tmp_path_factory.mktemp("emit")
    assert command("wimax", cwd=folder).returncode == 0
    return folder / "build" / "wimax"


def test_another_process_emits_the_same_bytes(wimax, tmp_path):
    assert contents(codegen.emit(spec.load("wimax"), tmp_path).folder) == contents(wimax)


def test_the_manifest_states_the_wimax_interface(wimax):
    manifest = json.loads((wimax / "design.json").read_text())
    s_axis, m_axis = manifest["s_axis"], manifest["m_axis"]
    assert manifest["top"] == "hars_wimax"
    assert [s_axis[key] for key in ("tdata_bits", "tuser_bits", "beats")] == [224, 16, 48]
    assert [m_axis[key] for key in ("tdata_bits", "tuser_bits", "beats")] == [48, 40, 24]
    assert [field["lsb"] for field in m_axis["tuser"].values()] == [0, 16, 25, 35, 36]
    assert spec.from_dict(manifest["design"]) == spec.load("wimax")
    assert manifest["paper_decoder"]


def test_the_vectors_reach_the_bypass_and_the_iteration_limit(wimax):
    iterations = re.findall(r"^iterations (\d+)", (wimax / "tb/vectors.txt").read_text(), re.M)
    assert {"0", "300"} < set(iterations)


def test_the_emitted_cpp_is_formatted(wimax, tmp_path):
    formatter = Path(sys.executable).with_name("clang-format")
    files = [*wimax.glob("src/**/*.*"), wimax / "tb/bench.cpp"]
    codegen.emit(spec.load("ccsds-tc-128"), tmp_path, board="ulx3s-85f")
    files += [*tmp_path.glob("tester/src/*.h"), tmp_path / "tester/tb/bench.cpp"]
    options = ["--dry-run", "--Werror", f"--style=file:{ROOT / '.clang-format'}"]
    result = subprocess.run([formatter, *options, *files], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_kernel_and_templates_know_no_size():
    for file in [*ROOT.glob("hls/kernel/**/*.h"), *ROOT.glob("codegen/templates/**/*.j2")]:
        assert not re.search(r"\b(22|44|132|528|1056)\b", file.read_text()), file


def test_emitting_again_keeps_results_and_edits(tmp_path):
    codegen.emit(SMALL, tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "src/lanes/lanes.h").write_text("edited")
    emitted = codegen.emit(spec.load("wifi-648-r12", max_iterations=8, vote_window=4), tmp_path)
    assert [copy.read_text() for copy in emitted.kept] == ["edited"]
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert [p.name for p in tmp_path.glob("src/*.cpp")] == ["hars_wifi_648_r12.cpp"]
    assert not emitted.manifest["paper_decoder"]
    assert codegen.emit(SMALL, tmp_path).kept == []


def fail_at(monkeypatch, method, count, error):
    """The call of a Path's method with this number raises."""
    real, calls = getattr(Path, method), iter(range(10**6))

    def failing(path, argument):
        if next(calls) == count:
            raise error
        return real(path, argument)

    monkeypatch.setattr(Path, method, failing)


@pytest.mark.parametrize(
    ("method", "count"), [("write_bytes", 0), ("write_bytes", 9), ("replace", 3), ("replace", 30)]
)
def test_a_full_disk_leaves_the_project_as_it_was(tmp_path, monkeypatch, method, count):
    codegen.emit(TINY, tmp_path)
    (tmp_path / "src/bits.h").write_text("edited")
    before = contents(tmp_path), sorted(tmp_path.rglob("*"))
    fail_at(monkeypatch, method, count, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(OSError, match="No space") as caught:
        codegen.emit(OTHER, tmp_path)
    assert (contents(tmp_path), sorted(tmp_path.rglob("*"))) == before
    if method == "write_bytes":
        assert Path(caught.value.filename).relative_to(tmp_path).parts[0] != transaction.STAGING
    assert [copy.read_text() for copy in codegen.emit(OTHER, tmp_path).kept] == ["edited"]


@pytest.mark.parametrize("over_a_project", [False, True])
def test_the_files_of_a_killed_run_are_not_taken_for_edits(tmp_path, monkeypatch, over_a_project):
    project, killed = tmp_path / "project", tmp_path / "killed"
    project.mkdir()
    if over_a_project:
        codegen.emit(TINY, project)
    move = Path.replace

    def copy_before_the_last_move(source, target):
        if target.name == "design.json":
            shutil.copytree(project, killed)
        return move(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copy_before_the_last_move)
        codegen.emit(OTHER, project)
    assert codegen.emit(TINY, killed).kept == []
    assert contents(killed) == contents(codegen.emit(TINY, tmp_path / "fresh").folder)


def test_runs_at_once_on_one_folder_leave_one_whole_project(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        runs = [*pool.map(lambda d: codegen.emit(d, str(tmp_path / "core")), [TINY, OTHER] * 4)]
    assert not any(run.kept for run in runs)
    assert contents(tmp_path / "core") in [
        contents(codegen.emit(design, tmp_path / design.name).folder) for design in (TINY, OTHER)
    ]


def test_arguments_of_the_wrong_kind_are_refused(tmp_path):
    for design, folder, board in (("wimax", tmp_path, None), (TINY, 7, None), (TINY, tmp_path, 7)):
        with pytest.raises(spec.InputError, match="give a"):
            codegen.emit(design, folder, board=board)


@pytest.mark.parametrize(
    ("name", "text"),
    [("thesis.tex", "mine"), ("design.json", '{"format": "other"}'), ("design.json", "[")],
)
def test_any_other_folder_is_refused_untouched(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(spec.InputError, match="not an emitted project"):
        codegen.emit(SMALL, tmp_path)
    assert contents(tmp_path) == {Path(name): text.encode()}


def test_a_folder_inside_a_file_is_refused(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(spec.InputError, match="is a file"):
        codegen.emit(SMALL, tmp_path / "file" / "project")


def test_a_project_of_a_newer_release_is_refused(tmp_path):
    (tmp_path / "design.json").write_text('{"format": "hars-design", "version": 2, "files": {}}')
    with pytest.raises(spec.InputError, match="upgrade hars"):
        codegen.emit(SMALL, tmp_path)


def test_a_manifest_cannot_make_it_touch_files_outside(tmp_path):
    outside, project = tmp_path / "outside.txt", tmp_path / "project"
    outside.write_text("mine")
    manifest = codegen.emit(SMALL, project).manifest
    manifest["files"]["../outside.txt"] = ""
    (project / "design.json").write_text(json.dumps(manifest))
    codegen.emit(SMALL, project)
    assert outside.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pegreg"], "quasi-cyclic"),
        (["wimax", "--lanes", "100"], "use 88 or 132"),
        (["wimx"], "wimax"),
        ([], "no design given"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, arguments, message):
    result = command(*arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr
    assert not any(tmp_path.iterdir())


def test_the_target_reaches_both_vitis_scripts(tmp_path):
    target = ["--part", "xcku040-ffva1156-2-e", "--clock-mhz", "200"]
    result = command("wimax-576-r56", "-o", "a [b]", "--json", *target, cwd=tmp_path)
    assert json.loads(result.stdout)["folder"] == "a [b]"
    for script in ("run_hls.tcl", "hls_config.cfg"):
        text = (tmp_path / "a [b]" / script).read_text()
        assert "xcku040-ffva1156-2-e" in text
        assert "5.000" in text


def test_the_list_has_both_standards(tmp_path):
    names = command("--list", cwd=tmp_path).stdout.split()
    assert {"wimax", "wimax-576-r56", "wimax-672-r34b", "wifi-648-r12"} < set(names)
