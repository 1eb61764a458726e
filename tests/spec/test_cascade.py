from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from tests.cascade_designs import small_cascade

DESIGN = small_cascade()
FIRST = spec.load(DESIGN.code, architecture="parallel", max_iterations=6)
SECOND = spec.load(DESIGN.code, architecture="layered")


@given(st.lists(st.integers(-3, 7), min_size=42, max_size=42))
def test_a_frame_gets_the_result_of_the_first_stage_or_else_of_the_second(samples):
    expected = spec.decode(FIRST, samples)
    if not expected.parity_ok:
        handed_on = [DESIGN.rule.handed_on(sample) for sample in samples]
        expected = replace(spec.decode(SECOND, handed_on), stage=1)
    assert spec.decode(DESIGN, samples) == expected


def test_samples_are_handed_on_with_their_sign():
    rule = spec.load("wimax-cascade").rule
    rule = replace(rule, first=replace(rule.first, scale=4.5))
    for gain, magnitudes in ((5.3, [1, 2, 3, 4, 5, 6, 8, 10]), (0.25, [1] * 8)):
        rule = replace(rule, second=replace(rule.second, gain=(gain,)))
        assert [rule.handed_on(sample) for sample in range(8)] == magnitudes
        assert [-rule.handed_on(-1 - sample) for sample in range(8)] == magnitudes


def test_a_design_file_sets_both_stages_and_comes_back_whole(tmp_path):
    (tmp_path / "mine.toml").write_text(
        'preset = "wimax-cascade"\n[decoder]\nmax_iterations = 10\n[cascade]\nsecond_limit = 12\n'
        "[parallel]\nshake = 3\n[layered]\noffset = 2\n[hardware]\nqueue = 5\nlanes = 22\n"
    )
    design = spec.load(tmp_path / "mine.toml")
    rule = design.rule
    assert (rule.first.shake, rule.second.offset, rule.second_limit) == (3, 2, 12)
    assert (design.algorithm.most_iterations, design.hardware.queue) == (12, 5)
    spec.save(design, tmp_path / "saved.toml")
    assert spec.load(tmp_path / "saved.toml") == design


@pytest.mark.parametrize(
    ("design", "changes", "message"),
    [
        ("pegreg", {"architecture": "cascade"}, "not quasi-cyclic"),
        ("wifi", {"architecture": "cascade"}, "a cascade core holds one"),
        ("wimax-cascade", {"queue": 129}, "1 to 128"),
        ("wimax-cascade", {"frame_limit": True}, "only the parallel or layered"),
        ("wimax-parallel", {"queue": 4}, "only the cascade"),
    ],
)
def test_what_a_cascade_cannot_be_is_refused(design, changes, message):
    with pytest.raises(spec.InputError, match=message):
        spec.load(design, **changes)
