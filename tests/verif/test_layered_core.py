"""A layered core of three modes through the regression, the soak, the DMA and the test system."""

import re
import shutil
from dataclasses import replace
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ref
import spec
from bench import simulated_board
from codegen import emit, load_board
from codegen.plan.layered.core import plan_layered
from hls.checks.suite import run_checks
from hls.project import Project
from tests.conftest import ROOT
from tests.verif.test_mutations import mutate
from verif.architectures.layered.roms import departures
from verif.plan.control_scenarios import tour
from verif.plan.library import Libraries
from verif.regression import design_of
from verif.roms.comparison import check_roms
from verif.sim.verilog import read_folder


def statuses(result):
    return {scenario["name"]: scenario["status"] for scenario in result["scenarios"]}


@pytest.fixture(scope="module")
def wrapped(emit_layered):
    return emit_layered(load_board("ulx3s-85f"), interface="dma", information_bits=True)


def test_every_scenario_passes_and_the_batches_are_in_the_mode_asked_for(layered, verif):
    status, result = verif(layered.folder, "--mode", "nr-bg2-8-rows5", "--batch-frames", 16)
    assert (status, result["failures"], result["roms"]["unknown"]) == (0, [], [])
    assert set(statuses(result).values()) == {"passed"}
    assert statuses(result).keys() > {"mode-pairs", "unknown-modes", "frame-limits", "saturation"}
    for point in result["points"]:
        simulated = ref.simulate(design_of(layered), point["ebn0_db"], 16, seed=1, mode=1)
        assert (point["mode"], point["batches"][0]["iterations"]) == (1, simulated.iterations)


def test_mistakes_in_modes_limits_and_saturation_are_caught(emit_layered, verif):
    project = emit_layered()
    mutate(
        project, "nodes.h", r"return all_equal\(sum\) & ", "return all_equal(sum) & (sum < 0) & "
    )
    mutate(project, "ports.h", r"control.mode_as_sent >= kModes", "control.mode >= kModes")
    mutate(project, "ports.h", r"asked <= kMaxIterations", "Iterations(asked) <= kMaxIterations")
    status, result = verif(project, "--only", "saturation,unknown-modes,frame-limits")
    assert (status, set(statuses(result).values())) == (1, {"failed"})
    # Wrong sums alone would explain neither.
    assert re.search(r"field (id|TLAST|hang)", result["failures"][0])
    assert "field iterations" in result["failures"][1] and "got 1," in result["failures"][1]


def test_records_of_unlike_length_pass_the_regression_and_the_soak(wrapped, verif):
    chosen = "mode-pairs,unknown-modes,frame-limits,transfers,cut-transfers,empty-last-beat"
    status, result = verif(wrapped, "--only", chosen)
    assert (status, result["failures"], set(statuses(result).values())) == (0, [], {"passed"})
    status, result = verif(wrapped, "--soak", 3000)
    assert (status, result["failures"]) == (0, [])
    assert min(result["counts"].values()) > 0 < result["counts"]["unknown_modes"]


def test_the_soak_mixes_modes_and_names_a_wrong_one(layered, verif, tmp_path):
    status, result = verif(layered.folder, "--soak", 3000)
    assert (status, result["failures"]) == (0, [])
    assert min(result["counts"].values()) > 0 < result["counts"]["mode_changes"]

    top = shutil.copytree(layered.rtl, tmp_path / "rtl") / f"{layered.top}.v"
    top_bit = 1 << layered.info.m_axis.tuser["mode"].lsb + 7
    wrong = rf"\1(\2) & ~64'd{top_bit};"
    top.write_text(re.sub(r"(assign m_axis_TUSER = )(.*);", wrong, top.read_text()))
    status, result = verif(layered.folder, "--rtl", top.parent, "--soak", 1000)
    assert (status, "field mode, " in result["failures"][0]) == (1, True)


def test_the_test_system_runs_a_later_mode(wrapped, verif):
    options = ("--mode", 2, "--ebn0", 3, "--batch-frames", 12, "--timeout", 120)
    with simulated_board.plugged_in(simulated_board.build(Project.open(wrapped)), 50_000) as port:
        status, result = verif(wrapped, "--serial", port, *options)
    (point,) = result["throughput"]["points"]
    assert (status, result["failures"], point["mode_name"]) == (0, [], "ccsds-tc-128")


def test_the_test_system_passes_the_checks_at_100_mhz_on_the_slowest_grade(tmp_path):
    design = spec.load(ROOT / "bench" / "small-layered.toml", clock_mhz=100)
    emit(design, tmp_path, board="nexys-video")
    checks = run_checks(tmp_path / "tester", quick=True)
    assert [(check.name, check.findings) for check in checks if not check.passed] == []


def test_a_wrong_circulant_is_found_in_the_verilog_and_in_the_plan(layered, tmp_path):
    design, copy = design_of(layered), shutil.copytree(layered.rtl, tmp_path / "rtl")
    rom = copy / f"{layered.top}_kEdges_rom.v"
    rom.write_text(re.sub(r"(words\[40\] = \d+'h)\w+", r"\g<1>3", rom.read_text()))
    failures = check_roms(layered, design, read_folder(copy, layered.top))["failures"]
    assert ["word 40 of kEdges is 0x3" in text for text in failures] == [True]

    walk = plan_layered(design).template_values["walk"]
    assert not list(departures(design, design.rule, walk))
    words = [*walk.edges.words[:-1], walk.edges.words[-1] ^ 1]
    wrong = replace(walk, edges=replace(walk.edges, words=words))
    assert list(departures(design, design.rule, wrong)) == [
        "circulants of ccsds-tc-128 are not the spec's"
    ]


@given(st.lists(st.integers(0, 127), min_size=1, max_size=12, unique=True))
def test_the_tour_has_every_pair_of_modes_once(modes):
    assert sorted(pairwise(tour(modes))) == sorted(product(modes, modes))


def test_past_twelve_modes_a_sample_keeps_the_shortest_and_the_longest():
    sizes = (7, 8, 2, *range(9, 17), 32, 3, 4, 5, 6)
    codes = [spec.load(f"nr-bg2-{z}-rows4").code for z in sizes]
    one = spec.load("nr-bg2-7-rows4")
    rule = replace(one.rule, gain=one.rule.gain * len(codes))
    design = replace(one, other_modes=tuple(codes[1:]), rule=rule)
    samples = [Libraries(design, [None] * len(codes), seed).sampled for seed in (1, 2)]
    assert [(len(sample), {2, 11} < set(sample)) for sample in samples] == [(12, True)] * 2
    assert samples[0] != samples[1]
