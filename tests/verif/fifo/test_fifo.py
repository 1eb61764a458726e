import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from ref.simulator import simulate_frames
from verif.architectures import ARCHITECTURES
from verif.fifo.__main__ import main
from verif.fifo.sizing import Queue
from verif.fifo.timing import backlog, timeline
from verif.fifo.waiting import wait_exceeded

MATRIX = "1 - 0 4 2 0 - -\n- 5 3 1 0 0 0 -\n2 1 - 0 - - 0 0\n0 3 4 - 2 - - 0\n"
SMALL = "small.txt --z 6 --max-iterations 40 --ebn0 4 --frames 2000 --clock-mhz 100"


@pytest.fixture
def fifo(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.txt").write_text(MATRIX)

    def run(words, status=0):
        assert main(f"{SMALL} {words}".split()) == status
        shown = capsys.readouterr()
        return json.loads(shown.out) if "--json" in words else shown.out + shown.err

    return run


@settings(max_examples=20)
@given(up=st.floats(0.001, 0.45), digits=st.integers(2, 15))
def test_the_wait_of_a_simple_random_walk_is_geometric(up, digits):
    wait = wait_exceeded(np.array([0, 20]), np.array([1 - up, up]), 10, 10.0**-digits)
    steps = -digits * math.log(10) / math.log(up / (1 - up))
    assert steps - 1.05 <= wait / 10 <= steps * 1.01 + 0.05


def test_rare_slow_frames_set_the_wait_only_at_chances_below_their_own():
    services, shares = np.array([5, 1000]), np.array([1 - 1e-7, 1e-7])
    waits = [wait_exceeded(services, shares, 10, chance) for chance in (1e-3, 1e-5, 1e-8)]
    # After a slow frame, 198 frames wait, each 5 clocks less than the one before.
    assert waits == pytest.approx([0, 495, 990], abs=6)
    assert wait_exceeded(services, shares, 1000, 1e-9) == 0
    assert wait_exceeded(services, shares, 5, 0.1) == math.inf


@pytest.mark.parametrize("architecture", ["lanes", "parallel", "layered", "cascade"])
def test_the_depth_overflows_no_more_often_than_stated(architecture, fifo):
    design = spec.load("small.txt", z=6, max_iterations=40, architecture=architecture)
    stages, frames = (
        ARCHITECTURES[architecture].timing(design, 0),
        simulate_frames(design, 4, 30000),
    )
    queue = Queue(stages, frames)
    period = queue.mean_period / 0.8
    arrivals = period * np.arange(len(frames))
    taken, left = timeline(stages, [s.passes(frames) for s in stages], arrivals)
    depth, held = int(queue.depth(period, 0.01)), backlog(arrivals, taken)
    assert np.mean(held > depth) < 0.015 < np.mean(held > depth // 3)
    assert (left - arrivals).max() < queue.longest_latency(int(held.max()))
    assert period * 0.9 < queue.shortest_period(depth, 0.01) <= period * 1.001


@pytest.mark.parametrize("preset", ["wimax", "wimax-layered"])
def test_the_bound_on_the_latency_counts_the_frames_that_come_later(preset):
    design = spec.load(preset)
    stages = ARCHITECTURES[design.architecture].timing(design, 0)
    hopeless = [np.full(40, float(stage.most_passes)) for stage in stages]
    taken, left = timeline(stages, hopeless, np.zeros(40))
    # A FIFO of one frame gets the next when the core has taken the last.
    longest = (left[1:] - taken[:-1]).max()
    assert longest <= Queue(stages, simulate_frames(design, 4, 10)).longest_latency(1)


@pytest.mark.parametrize("core", ["parallel", "layered --contexts 2"])
def test_the_model_agrees_with_the_verilog(core, fifo):
    highest = fifo(f"--architecture {core} --input-mbps 1 --json")["highest_mbps"]
    words = f"--architecture {core} --input-mbps {0.85 * highest}"
    result = fifo(f"{words} --rtl-frames 100 --json")
    assert result["load"] == pytest.approx(0.85) and result["rtl"]["agrees"]
    assert 2 < result["rtl"]["measured"]["peak_frames"] <= result["depth_frames"]
    if "parallel" in words:
        right = ARCHITECTURES["parallel"]
        wrong = replace(
            right, timing=lambda *a: [replace(right.timing(*a)[0], alone=0.5, shared=0.5)]
        )
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(ARCHITECTURES, "parallel", wrong)
            assert "differs from the model" in fifo(f"{words} --rtl-frames 100", status=1)


def test_a_rate_that_is_too_high_fails_and_the_highest_is_named(fifo):
    result = fifo("--architecture parallel --input-mbps 900 --depth 20 --json", status=1)
    assert result["depth_frames"] is None
    assert result["certain_mbps"] < result["given_depth_mbps"] < result["highest_mbps"] < 900
    assert "cannot keep up" in fifo("--architecture parallel --input-mbps 900", status=1)
    highest = fifo(f"--architecture parallel --input-mbps {result['given_depth_mbps']} --json")
    assert highest["depth_frames"] == 20
    assert "use 1e-15 to 0.1" in fifo("--input-mbps 1 --overflow 2", status=2)
