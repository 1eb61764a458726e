"""The proof holds for small cores, and each property fails on a fault planted in the Verilog."""

import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from hls import rtl
from hls.project import Project
from tests.marks import needs_yosys
from tests.verif.proof.planting import assigning
from verif.__main__ import main
from verif.proof import solver

pytestmark = needs_yosys

PARALLEL = {"architecture": "parallel", "samples_per_beat": 16, "bits_per_beat": 16}
PARALLEL |= {"max_iterations": 6} | dict.fromkeys(("lanes", "contexts", "vote_window"))
LANES = {"lanes": 6, "samples_per_beat": 6, "max_iterations": 3, "vote_window": 2}
DESIGNS = {
    "parallel": PARALLEL,
    "parallel-dma": PARALLEL | {"interface": "dma"},
    "lanes": LANES | {"samples_per_beat": 3},
    "lanes-dma": LANES | {"interface": "dma", "contexts": 1, "information_bits": True},
}
# The design, the register or port whose value changes, and how.
FAULTS = {
    "stream": ("parallel", "m_axis_TDATA", "{} ^ m_axis_TREADY"),
    "tlast": ("parallel-dma", "m_axis_skid_last", "0"),
    "count": ("parallel", "s_axis_skid_valid", "0"),
    "owners": ("lanes", "released", "decoding"),
    "id": ("parallel", "s_axis_skid_user", "{} & 16'h7fff"),
    "latency": ("parallel", "waited", "0"),
}


@pytest.fixture(scope="module")
def lowered(emit_small):
    @cache
    def lower(name):
        project = Project.open(emit_small(**DESIGNS[name]))
        rtl.lower(project)
        return project

    return lower


@pytest.fixture
def prove_edited(lowered, verif, tmp_path):
    def prove(design, pattern, replacement):
        project = lowered(design)
        copy, edits = shutil.copytree(project.rtl, tmp_path / "my rtl"), 0
        for path in copy.glob("*.v"):
            text, count = re.subn(pattern, replacement, path.read_text())
            path.write_text(text)
            edits += count
        assert edits, f"the kernel has changed: nothing matches {pattern}"
        status, result = verif(project.folder, "--prove", "--rtl", copy)
        assert (status, result["passed"]) == (1, False)
        return {row["name"]: row for row in result["properties"]}

    return prove


def final_values(vcd):
    text = Path(vcd).read_text()
    names = dict(re.findall(r"\$var wire \d+ (\S+) (\w+) ", text))
    return {names[code]: bits for bits, code in re.findall(r"(?m)^b(\w+) (\S+)$", text)}


@pytest.mark.parametrize("design", DESIGNS)
def test_every_property_is_proved_and_reached(lowered, design, capsys):
    project = lowered(design)
    assert main([str(project.folder), "--prove"]) == 0
    assert "holds without bound, on the open flow's Verilog in" in capsys.readouterr().out
    result = project.read_result("prove")
    assert {row["name"]: row["status"] for row in result["properties"]} == dict.fromkeys(
        FAULTS, "proved"
    )
    assert all(row["reached_at"] for row in result["properties"])
    assert result["invariants"]["dropped"] == []


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_gives_a_waveform(prove_edited, name):
    design, *fault = FAULTS[name]
    row = prove_edited(design, *assigning(*fault))[name]
    assert row["status"] == "failed"
    assert final_values(row["waves"])[f"holds_{name}"] == "0"
    assert Path(row["waves"]).read_text().split()[-1] == f"#{10 * row['failed_at'] + 10}"


def test_two_proofs_at_once_take_turns_and_keep_their_verdicts(lowered, tmp_path):
    project = lowered("parallel")
    faulty = shutil.copytree(project.rtl, tmp_path / "faulty")
    for path in faulty.glob("*.v"):
        path.write_text(re.sub(*assigning(*FAULTS["id"][1:]), path.read_text()))
    command = [sys.executable, "-m", "verif", project.folder, "--prove", "--rtl"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # Both get as far as the lock before either may start.
    with project.busy("prove"):
        proofs = [subprocess.Popen([*command, rtl], **pipes) for rtl in (faulty, project.rtl)]
        for proof in proofs:
            assert re.match(r"waiting for .*prove, which `", proof.stderr.readline())
    shown = [proof.communicate()[0] for proof in proofs]
    assert [proof.returncode for proof in proofs] == [1, 0]
    assert ["id is false" in text for text in shown] == [True, False]


def test_a_missing_reset_fails_from_some_power_up_state(prove_edited):
    rows = prove_edited("parallel", r"\bfull <= 1'h0;", "")
    assert (rows["count"]["status"], rows["stream"]["status"]) == ("failed", "undecided")


def test_the_solver_finds_what_random_runs_miss(prove_edited):
    rare = "{} ^ (s_axis_TDATA[47:0] == 48'h123456789abc)"
    rows = prove_edited("parallel", *assigning("s_axis_skid_user", rare))
    assert [name for name, row in rows.items() if row["status"] != "proved"] == ["id"]
    assert f"{0x123456789ABC:048b} s" in Path(rows["id"]["waves"]).read_text()


def test_without_its_invariants_a_proof_is_called_bounded(prove_edited, monkeypatch):
    search = solver.search
    monkeypatch.setattr(solver, "search", lambda model, name, _: search(model, name, 12))
    rows = prove_edited("parallel", r"\bwaited\b", "renamed")
    assert (rows["latency"]["status"], rows["latency"]["depth"]) == ("bounded", 12)
    assert rows["id"]["status"] == "proved"


def test_what_cannot_be_proved_is_refused(lowered, verif, tmp_path):
    project = lowered("parallel")
    (tmp_path / "top.v").write_text(f"module {project.top}(); endmodule")
    for options, remedy in (
        (("--rtl", tmp_path), "needs the open flow's Verilog"),
        (("--soak", 10), "takes only --rtl"),
        (("--serial", tmp_path / "port"), "drop --serial"),
    ):
        status, message = verif(project.folder, "--prove", *options)
        assert status == 2
        assert remedy in message
