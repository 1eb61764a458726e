"""The layered core and the cascade lose no frame, and a fault in their control is found."""

import re
import shutil

import pytest

import codegen
from hls import rtl
from hls.project import Project
from tests.cascade_designs import small_cascade, small_code
from tests.marks import needs_yosys
from tests.verif.proof.planting import assigning
from verif.__main__ import main
from verif.architectures import architecture_of
from verif.proof import exploration, frames, solver
from verif.proof.statics import Statics
from verif.regression import quiet
from verif.sim.verilog import read_folder

pytestmark = needs_yosys

PROPERTIES = ("stream", "tlast", "count", "owners", "id", "latency")
# The core, the static whose value changes, how, and the property that must fail.
FAULTS = {
    "a context is freed with its neighbour": (
        "layered",
        "decode::freed",
        "{0} | {0} << 1",
        "owners",
    ),
    "a result has the wrong mode": ("layered", "Ram<Labels>::output_0", "{} & ~(1 << 17)", "id"),
    "the ring overflows": ("cascade", "admit::occupied", "0", "id"),
}


@pytest.fixture(scope="module")
def cascade(tmp_path_factory):
    design = small_cascade(small_code(z=3), queue=2, contexts=1, interface="dma")
    project = Project.open(codegen.emit(design, tmp_path_factory.mktemp("cascade") / "core").folder)
    rtl.lower(project)
    return project


def proved_with(project, folder, name, change):
    copy = shutil.copytree(project.rtl, folder / "rtl")
    static = Statics(copy.glob("*.v"), project.top).require(name)
    path = copy / f"{static.module}.v"
    text, edits = re.subn(*assigning(static.name, change), path.read_text())
    assert edits, f"the kernel has changed: nothing assigns {name}"
    path.write_text(text)
    verilog, proof = read_folder(copy, project.top), architecture_of(project).proof
    result = frames.prove(project, verilog, proof, folder, quiet)
    return {row["name"]: row["status"] for row in result["properties"]}, result["invariants"]


@pytest.mark.parametrize("core", ["layered", "cascade"])
def test_every_property_and_lemma_is_proved(request, core):
    project = request.getfixturevalue(core)
    assert main([str(project.folder), "--prove"]) == 0
    result = project.read_result("prove")
    statuses = {row["name"]: row["status"] for row in result["properties"] if row["reached_at"]}
    assert statuses == dict.fromkeys(PROPERTIES, "proved")
    assert result["invariants"]["dropped"] == []
    assert [row["status"] for row in result["lemmas"]] == ["proved"] * 7


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found(request, tmp_path, monkeypatch, fault):
    core, static, change, broken = FAULTS[fault]
    monkeypatch.setattr(exploration, "AFTER_A_FAULT", 100)
    statuses, _ = proved_with(request.getfixturevalue(core), tmp_path, static, change)
    assert statuses[broken] == "failed"


def test_a_queue_that_can_starve_a_context_is_not_proved(layered, tmp_path, monkeypatch):
    """No run is long enough to miss a deadline, so only the induction can tell."""
    monkeypatch.setattr(exploration, "MOST_CLOCKS", 100)
    monkeypatch.setattr(solver, "SEARCH_SECONDS", 1)
    statuses, invariants = proved_with(layered, tmp_path, "next_turn<Unloading>::later", "0")
    assert statuses == dict.fromkeys(PROPERTIES, "proved") | {"latency": "bounded"}
    assert "wait for Unloading" in invariants["dropped"]
