"""The fast parallel decoders against `spec`, and the start that an uncalibrated code gets."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ref
import spec
from tests.parallel_designs import random_design
from tests.ref.engines.test_engines import assert_engines_agree, assert_equals_spec

designs = st.builds(random_design, st.integers(0, 10**6))


@pytest.mark.parametrize("cc", ["", "none"])
@settings(max_examples=40)
@given(design=designs, seed=st.integers(0, 999), frames=st.sampled_from([1, 5, 35]))
def test_any_rule_equals_spec(cc, design, seed, frames):
    samples = np.random.default_rng(seed).integers(-10, 20, (frames, design.code.n))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HARS_CC", cc)
        assert_equals_spec(design, samples)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@settings(max_examples=40)
@given(design=designs, ebn0_db=st.floats(-3, 12), frames=st.integers(0, 150))
def test_engines_simulate_alike(design, ebn0_db, frames):
    assert_engines_agree(design, "hars", ebn0_db, 7, frames)


def test_wimax_equals_spec_past_a_restart():
    design = spec.load("wimax-parallel", max_iterations=260)
    frames = ref.transmit(design, 2.5, 32).samples
    iterations = ref.decode(design, frames).iterations
    assert iterations.min() < design.parallel.restart < iterations.max()
    assert_equals_spec(design, frames[[iterations.argmin(), iterations.argmax()]])


def test_it_loses_fewer_frames_than_the_papers_decoder():
    paper, ours = (ref.simulate(spec.load(name), 3, 8000) for name in ("wimax", "wimax-parallel"))
    assert ours.frame_errors < paper.frame_errors / 3


def test_the_routed_code_loses_no_more_frames_than_with_lanes():
    lanes, ours = (spec.load("wimax-576-r56", architecture=a) for a in ("lanes", "parallel"))
    assert ours.notes == []
    assert ref.simulate(ours, 4.25, 8000).fer <= ref.simulate(lanes, 4.25, 8000).fer


@pytest.mark.parametrize(
    ("name", "ebn0_db"),
    [("wifi-648-r12", 4), ("wifi-1296-r23", 4), ("wimax-576-r34b", 4.75), ("wimax-672-r56", 5.25)],
)
def test_an_uncalibrated_code_decodes_and_says_so(name, ebn0_db):
    """Rotating a block column gives an equally good code that the project does not know."""
    base = spec.load(name).code.base
    shifts = [[s if s < 0 or c else (s + 1) % base.z for c, s in enumerate(r)] for r in base.shifts]
    code = {"z": base.z, "shifts": shifts}
    design = spec.from_dict({"name": "mine", "code": code, "decoder": {"architecture": "parallel"}})
    assert "uncalibrated" in design.notes[0]
    assert ref.simulate(design, ebn0_db, 1000).fer < 0.01
