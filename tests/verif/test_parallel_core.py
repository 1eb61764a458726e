"""The parallel core through the checks and the regression, on a code without any structure."""

import random
from dataclasses import replace

import codegen
import spec
from hls.checks import run_checks
from reports.hardware.summary import summarize_project
from tests.parallel_designs import random_code
from tests.verif.test_mutations import mutate
from verif.plan.library import Library


def emit(folder, **changes):
    """Both streams end in a partial beat, and one check has 34 bits."""
    code = random_code(random.Random(3), 53, 26, [2, 3, 3, 7])
    code = replace(code, checks=(*code.checks, tuple(range(34))))
    sizes = {"samples_per_beat": 7, "bits_per_beat": 12, "max_iterations": 60}
    design = spec.load(code, architecture="parallel", **sizes, **changes)
    rule = replace(design.parallel, restart=32, quiet=3, busy=6)
    return codegen.emit(replace(design, parallel=rule), folder).folder


def test_it_passes_the_quick_checks_and_every_scenario(tmp_path, verif):
    project = emit(tmp_path)
    assert [check for check in run_checks(project, quick=True) if not check.passed] == []
    status, result = verif(project)
    assert (status, result["failures"]) == (0, [])
    assert {scenario["status"] for scenario in result["scenarios"]} == {"passed"}
    assert "restarts" in [scenario["name"] for scenario in result["scenarios"]]

    point = summarize_project(project)["throughput"]["points"][-1]
    # One after another, eight beats in, the iterations and five beats out would take longer.
    assert 8 <= point["clocks_per_frame"] < 8 + point["mean_iterations"] + 2
    assert point["bits_per_clock_per_klut"] > 1


def test_a_missed_restart_is_caught(tmp_path, verif):
    project = emit(tmp_path)
    mutate(project, "core.h", r" \|\| step.restarting", "")
    status, result = verif(project, "--only", "restarts")
    assert status == 1
    assert "field" in result["failures"][0]


def test_frames_that_bring_their_own_limit_equal_the_spec_and_are_never_lost(tmp_path, verif):
    project = emit(tmp_path, frame_limit=True)
    status, result = verif(project, "--only", "frame-limits,restarts")
    assert (status, [s["status"] for s in result["scenarios"]]) == (0, ["passed"] * 2)
    status, result = verif(project, "--prove")
    assert (status, result["failures"], result["invariants"]["dropped"]) == (0, [], [])


def test_a_scenario_without_frames_is_not_run_and_fails_nothing(tmp_path, verif):
    hamming = spec.Code(7, ((0, 1, 2, 4), (0, 1, 3, 5), (0, 2, 3, 6)), "hamming")
    project = codegen.emit(spec.load(hamming, architecture="parallel"), tmp_path).folder
    status, result = verif(project, "--only", "iteration-limit,restarts,context-reuse")
    assert (status, result["failures"]) == (0, [])
    assert [s["status"] for s in result["scenarios"]] == ["not run", "passed", "not run"]
    assert result["scenarios"][0]["reason"] == "the spec gives too few frames at the limit"


def test_the_plans_clean_frames_fit_the_port():
    design = spec.load("wimax-parallel")
    design = replace(design, parallel=replace(design.parallel, scale=16.0))
    clean = Library(design, (3.0,), seed=1, full=False).clean
    assert (clean.min() >= -8, clean.max()) == (True, 7)
