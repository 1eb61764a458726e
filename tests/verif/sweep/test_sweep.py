import json
import sys
from itertools import pairwise

import pytest

import spec
from codegen.plan.lanes.clocks import estimate_clocks
from codegen.plan.lanes.plan import make_plan
from verif.sweep.__main__ import main


@pytest.fixture
def sweep(monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["sweep", *arguments])
        return main(), *capsys.readouterr()

    return run


def test_estimates_are_marked_and_grow_with_the_lanes(sweep, tmp_path):
    status, out, _ = sweep("wimax", "--lanes", "88,132,264", "--frames", "64")
    points = json.loads((tmp_path / "build/wimax-sweep/sweep.json").read_text())["points"]
    assert status == 0
    assert "assuming 60 MHz" in out
    assert all(f"~{point['lut']:,}" in out for point in points)
    assert {point[key] for point in points for key in point if "origin" in key} == {"estimated"}
    for key in ("mbps", "lut"):
        assert points[0][key] < points[1][key] < points[2][key]
    assert (tmp_path / "build/wimax-sweep/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_a_measurement_replaces_the_estimate_until_the_design_changes(sweep, tmp_path):
    (tmp_path / "tiny.csv").write_text("0,1,2,0\n1,-,0,2\n")
    design = ["tiny.csv", "--z", "3", "--max-iterations", "9", "--lanes", "3", "--contexts", "2"]
    design += ["--frames", "200", "--json"]
    status, out, _ = sweep(*design, "--measure")
    (point,) = json.loads(out)["points"]
    assert (status, point["throughput_origin"], point["lut_origin"]) == (0, "measured", "measured")
    estimate = point["estimates"]["clocks_per_frame"]
    assert point["clocks_per_frame"] == pytest.approx(estimate, rel=0.15)
    assert json.loads(sweep(*design)[1])["points"] == [point]

    (changed,) = json.loads(sweep(*design, "--frac-bits", "5")[1])["points"]
    assert (changed["throughput_origin"], changed["lut_origin"]) == ("estimated", "estimated")


def test_long_frames_fill_the_lanes_and_short_ones_wait_for_the_input():
    plan = make_plan(spec.load("wimax"))
    assert estimate_clocks(plan, [300] * 100) / 100 == pytest.approx(300 * 8, rel=0.01)
    assert estimate_clocks(plan, [1] * 1000) / 1000 == pytest.approx(len(plan.load.steps), rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lanes", "100"], "use 88 or 132"),
        (["--lanes", "88", "--measure", "132"], "use one of 88"),
        (["-o", "."], "holds no earlier sweep"),
    ],
)
def test_bad_input_is_refused(sweep, tmp_path, arguments, message):
    (tmp_path / "sweep.json").write_text("mine")
    status, _, error = sweep("wimax", *arguments)
    assert status == 2
    assert message in error
    assert (tmp_path / "sweep.json").read_text() == "mine"


def test_a_layered_core_is_swept_over_the_divisors_of_its_circulants(sweep, tmp_path):
    status, out, _ = sweep("wifi", "--mode", "wifi-1944-r12", "--frames", "64")
    points = json.loads((tmp_path / "build/wifi-sweep/sweep.json").read_text())["points"]
    assert "wifi in mode wifi-1944-r12" in out
    assert (status, [point["lanes"] for point in points]) == (0, [1, 3, 9, 27, 81])
    assert all(a["mbps"] < b["mbps"] and a["lut"] < b["lut"] for a, b in pairwise(points[1:]))
