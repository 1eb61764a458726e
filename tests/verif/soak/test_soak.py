import json
import re
import shlex
import shutil
import sys
from pathlib import Path
from unittest import mock

import pytest

import codegen
import spec
from hls import rtl
from hls.project import Project
from verif.__main__ import main
from verif.soak import session

# These episodes on Verilator with tracing, which is built once and reads the mock's fault later.
TRACED = ("--soak", 400, "--only", "0,1,2,3", "--waves", "--waves-limit", 1)


def plant(folder, fault):
    next(folder.glob("*.dat")).write_text(f"{fault:02x}\n")


@pytest.fixture(autouse=True)
def few_power_ups(monkeypatch):
    monkeypatch.setattr(session, "POWER_UPS", 1)


@pytest.fixture(scope="module")
def lowered(tmp_path_factory):
    """A parallel core with the stream interface, as small as can be."""
    folder = tmp_path_factory.mktemp("soak")
    (folder / "tiny.txt").write_text("1 0 2 0 -\n0 2 - 0 0\n")
    choices = {"architecture": "parallel", "max_iterations": 12, "bits_per_beat": 7}
    codegen.emit(spec.load(str(folder / "tiny.txt"), z=4, **choices), folder / "a $folder")
    project = Project.open(folder / "a $folder")
    rtl.lower(project)
    return project


@pytest.fixture(scope="module")
def records(emit_small):
    """The other architecture, with the other interface."""
    project = Project.open(emit_small(interface="dma", lanes=6))
    rtl.lower(project)
    return project.folder


def test_it_reaches_everything_and_both_simulators_agree(lowered, folder, verif):
    status, result = verif(lowered.folder, "--rtl", folder, "--soak", "3e4")
    assert (status, result["frames"], result["simulator"]) == (0, 30_000, "sliced")
    assert result == json.loads((lowered.folder / "results" / "soak.json").read_text())
    assert [name for name, count in result["counts"].items() if not count] == ["overtakes"]

    _, sliced = verif(lowered.folder, "--rtl", folder, *TRACED[:4])
    _, traced = verif(lowered.folder, "--rtl", folder, *TRACED)
    assert (traced["simulator"], traced["frames"]) == ("verilator", 400)
    assert traced["counts"] == sliced["counts"]


def test_a_failure_replays_in_verilator_with_its_last_clocks(lowered, folder, verif):
    # The power-up does not matter to this fault, so both simulators meet it in the same clock.
    plant(folder, 2)
    status, result = verif(lowered.folder, "--rtl", folder, "--soak", 5000, "--seed", 3)
    assert (status, result["passed"]) == (1, False)
    complaint, replay = result["failures"][0].split("\n  replay: python -m verif ")
    assert re.match(r"episode-\d+, seed 3, ", complaint)

    status, again = verif(*shlex.split(replay))
    assert (status, again["failures"]) == (1, result["failures"])
    times = re.findall(r"^#(\d+)$", Path(again["waves"][0]).read_text(), re.MULTILINE)
    assert int(times[0]) // 10_000 == int(re.search(r"--waves (\d+)", replay)[1])
    assert int(times[-1]) // 10_000 == int(re.search(r"clock (\d+)", complaint)[1])


def test_a_beat_that_survives_a_reset_is_caught(lowered, folder, verif):
    plant(folder, 9)
    status, result = verif(lowered.folder, "--rtl", folder, "--soak", 5000)
    assert (status, bool(re.search("field (unasked|id)", result["failures"][0]))) == (1, True)


@pytest.mark.parametrize(
    ("fault", "field"),
    list(enumerate(["TVALID", "stability", "TLAST", "TKEEP", "TDATA", "TUSER", "hang", "hang"], 1)),
)
def test_a_broken_stream_rule_is_caught(lowered, folder, verif, fault, field):
    plant(folder, fault)
    status, result = verif(lowered.folder, "--rtl", folder, *TRACED)
    assert status == 1
    assert re.search(rf"frame \d+, field {field},", result["failures"][0])
    assert 0 < Path(result["waves"][-1]).stat().st_size <= 10**6


def test_an_interrupted_soak_goes_on_and_counts_each_episode_once(records, verif, capsys):
    def interrupt(bar, task, description, completed):
        if completed > 0.4:
            raise KeyboardInterrupt

    with mock.patch("rich.progress.Progress.update", interrupt):
        assert main([str(records), "--soak", "3e4", "--jobs", "2"]) == 130
    assert "12,100 frames have passed and are kept; the same" in capsys.readouterr().err
    status, resumed = verif(records, "--soak", 30_000)
    assert (status, resumed["frames"], resumed["resumed_frames"]) == (0, 30_000, 12_100)
    assert min(resumed["counts"].values()) > 10

    (journal,) = (records / "work" / "soak").glob("journal-*")
    journal.write_text('{"format": "hars-soak-journal", "version": 1, "next": []}')
    assert "delete it" in verif(records, "--soak", 30_000)[1]
    journal.unlink()
    _, whole = verif(records, "--soak", 30_000, "--jobs", 1)
    assert whole == resumed | {"resumed_frames": 0}

    assert main([str(records), "--soak", "30001"]) == 0
    assert "all 30,100 frames equal ref.decode, bit for bit, on the open" in capsys.readouterr().out


def edited(project, tmp_path, port, change):
    copy = shutil.copytree(project.rtl, tmp_path / "rtl")
    top = copy / f"{project.top}.v"
    pattern = rf"(assign m_axis_{port} = )(.*);"
    top.write_text(re.sub(pattern, lambda m: f"{m[1]}{change.format(m[2])};", top.read_text()))
    return copy


@pytest.mark.parametrize(
    ("port", "change", "words"),
    [
        (
            "TDATA",
            "({}) ^ m_axis_TUSER[16]",
            r"field bits, .* 3 differ from ref.decode, at 0, 7, 14",
        ),
        ("TKEEP", "({}) ^ r; reg r; always @(posedge ap_clk) r <= r", "field TKEEP"),
    ],
)
def test_other_verilog_is_soaked_anew_from_random_power_ups(
    lowered, verif, tmp_path, port, change, words
):
    assert verif(lowered.folder, "--soak", 1000)[0] == 0
    options = ("--rtl", edited(lowered, tmp_path, port, change), "--soak", 1000)
    status, result = verif(lowered.folder, *options)
    assert (status, result["resumed_frames"]) == (1, 0)
    assert re.search(words, result["failures"][0])


def test_a_transfer_without_tlast_is_caught(records, verif, tmp_path):
    copy = edited(Project.open(records), tmp_path, "TLAST", "0")
    status, result = verif(records, "--rtl", copy, "--soak", 100)
    assert (status, "field TLAST" in result["failures"][0]) == (1, True)


@pytest.mark.parametrize(
    ("logic", "words"),
    [
        ("reg r; always @(negedge ap_clk) r <= !r;", "has another clock"),
        (
            "reg r; always @(posedge ap_clk, negedge ap_rst_n) if (!ap_rst_n) r <= 0; "
            "else r <= !r;",
            "rising",
        ),
        ("wire r = r ^ s_axis_TVALID;", "loop of logic"),
        ("wire r = ;", "Yosys stopped: .*hars_tiny_parallel.v"),
    ],
)
def test_what_slices_cannot_simulate_is_refused(lowered, verif, tmp_path, logic, words):
    name = "hars_tiny_parallel.v"
    ports = re.search(r"module .*?\);", (lowered.rtl / name).read_text(), re.DOTALL)[0]
    (tmp_path / name).write_text(f"{ports}\n{logic}\nassign m_axis_TVALID = r;\nendmodule\n")
    status, message = verif(lowered.folder, "--rtl", tmp_path, "--soak", 100)
    assert status == 2
    assert re.search(words, message)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--soak", 1000, "--only", "episode-10"], "episode-0 to episode-9"),
        (["--soak", 1000, "--only", "stalls"], "episode-0 to episode-9"),
        (["--soak", 1000, "--full"], "--full is for the test plan"),
        (["--soak", 1000, "--waves"], "name one with --only"),
        (["--soak", 1000, "--only", 1, "--waves", "--simulator", "sliced"], "only Verilator"),
        (["--simulator", "verilator"], "add --soak"),
        (["--waves-limit", 5], "add --waves"),
    ],
)
def test_bad_options_get_one_message(records, verif, options, words):
    status, message = verif(records, *options)
    assert status == 2
    assert words in message


def test_a_missing_yosys_is_named(records, verif, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyosys", None)
    assert "hars-ldpc[synth]" in verif(records, "--soak", 100)[1]
