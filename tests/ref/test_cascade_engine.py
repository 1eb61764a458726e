import numpy as np
import pytest

import ref
import spec
from ref.architectures.cascade import method
from ref.simulator import simulate_frames
from tests.cascade_designs import small_cascade

DESIGN = small_cascade()


@pytest.mark.parametrize("link", [ref.Link(), ref.Link(channel="bsc")])
def test_the_simulator_equals_the_spec_in_both_stages(link):
    frames = ref.transmit(DESIGN, 3.0, 120, seed=4, first=9, link=link)
    results = [spec.decode(DESIGN, row) for row in frames.samples.tolist()]
    assert {(r.stage, r.parity_ok) for r in results} == {(0, True), (1, True), (1, False)}
    decoded = ref.decode(DESIGN, frames.samples)
    for name in ("bits", "iterations", "syndrome_weight", "stage"):
        assert getattr(decoded, name).tolist() == [getattr(result, name) for result in results]

    outcomes = simulate_frames(DESIGN, 3.0, 120, seed=4, first=9, link=link)
    assert np.array_equal(outcomes.bit_errors, (decoded.bits != frames.sent).sum(axis=1))
    assert np.array_equal(outcomes.iterations, decoded.iterations + 6 * decoded.stage)


def test_a_curve_gives_the_share_handed_on():
    (point,) = ref.curve(DESIGN, [3.0], frames=200, errors=10**6, jobs=1)["points"]
    stages = ref.decode(DESIGN, ref.transmit(DESIGN, 3.0, 200).samples).stage
    assert (point["handed_on"], point["fer_by_limit"]) == (stages.mean(), [])


def test_calibration_picks_a_higher_limit_for_a_worse_channel():
    design = spec.load("wimax-576-r56", architecture="cascade", max_iterations=5)
    found = [ref.calibrate(design, [point], effort=0.0005, jobs=1).design for point in (4.25, 7.0)]
    assert found[1].max_iterations < found[0].max_iterations in method.LIMITS
    assert found[0].rule.first == design.rule.first
