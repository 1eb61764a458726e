"""The layered rule, and designs with several modes."""

import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec.code import BaseMatrix
from spec.layered.layers import layers
from spec.presets import new_design
from tests.layered_designs import random_design

SEEDS = st.integers(0, 10_000)


def one_check(bits, **rule):
    design = new_design("check", "layered", [spec.Code.from_base(BaseMatrix(1, ((0,) * bits,)))])
    return replace(design, rule=replace(design.rule, **rule))


@pytest.mark.parametrize(
    ("samples", "rule", "bits", "iterations"),
    [
        ([9, 4, 6], {}, [0, 0, 0], 0),
        ([9, -2, 6], {}, [0, 0, 0], 1),  # -2 + (6 - 1)
        ([-9, 0, 6], {}, [1, 1, 0], 1),  # an erasure takes the others' sign
        ([9, -4, 4], {}, [0, 1, 0], 20),  # -4 + (4 - 1) and 4 - (4 - 1), for ever
        ([9, -4, 5], {}, [0, 0, 0], 1),  # a sum of zero decides 0
        ([9, -4, 5], {"scale": 0.75}, [0, 1, 0], 20),
    ],
)
def test_one_check_worked_by_hand(samples, rule, bits, iterations):
    result = spec.decode(one_check(3, **rule), samples)
    assert (result.bits, result.iterations) == (bits, iterations)


def test_a_wrong_sample_at_full_scale_is_outvoted():
    design = spec.load("wimax-576-r12", architecture="layered")
    for wrong in (0, 300, 575):
        samples = [-1000 if k == wrong else 1000 for k in range(576)]
        assert spec.decode(design, samples).bits == [0] * 576


@given(SEEDS, st.integers(0, 25))
def test_the_status_is_true_of_the_bits(seed, limit):
    design, draw = random_design(seed), random.Random(seed)
    mode = draw.randrange(len(design.modes))
    code = design.modes[mode]
    result = spec.decode(design, [draw.randint(-6, 12) for _ in range(code.sent)], mode, limit)
    allowed = min(limit, design.max_iterations) or design.max_iterations
    assert result.syndrome_weight == sum(code.syndrome(result.bits))
    assert result.iterations == allowed or (result.iterations < allowed and result.parity_ok)


@given(st.integers(1, 24), SEEDS)
def test_rows_at_once_changes_nothing_without_sums_of_circulants(rows_at_once, seed):
    design, draw = spec.load("nr-bg2-6-rows4", max_iterations=3), random.Random(seed)
    other = replace(design, rule=replace(design.rule, rows_at_once=rows_at_once))
    samples = [draw.randint(-4, 14) for _ in range(design.code.sent)]
    assert spec.decode(other, samples) == spec.decode(design, samples)


@given(SEEDS, st.integers(0, 7))
def test_no_layer_updates_a_bit_twice(seed, iteration):
    design = random_design(seed)
    blocks = design.code.circulants
    for rows, edges in layers(blocks, design.rule.rows_at_once):
        active = [edge for edge in edges if iteration % edge.period == edge.turn]
        bits = [(edge.column, (r + edge.shift) % blocks.z) for edge in active for r in rows]
        assert len(set(bits)) == len(bits)


@given(SEEDS)
def test_a_design_of_several_modes_is_saved_whole(seed):
    design = random_design(seed)
    again = spec.from_dict(spec.to_dict(design))
    assert (again, [code.name for code in again.modes]) == (design, [c.name for c in design.modes])


def test_modes_are_found_by_name_or_index():
    design = spec.load("wifi")
    assert design.in_mode("wifi-1944-r12").code == design.in_mode(8).code == design.modes[8]
    with pytest.raises(spec.InputError, match=r"no mode 'wifi-1944-r13'.*0 to 11.*wifi-1944-r12"):
        design.in_mode("wifi-1944-r13")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"modes": [{"name": f"m{i}", "standard": "nr-bg2-2"} for i in range(129)]}, "128"),
        ({"code": {"z": 2053, "shifts": [[0, 1]]}}, "size 2,053.*Z up to 2,048"),
        ({"code": {"z": 2000, "shifts": [[*range(33)]]}}, "66,000 bits.*N up to 65,536"),
        ({"modes": [{"standard": "wifi-648-r12"}] * 2}, "a name of its own"),
        ({"preset": "wifi", "layered": {"gain": [1.0, 2.0]}}, "each of the 12 modes"),
        ({"preset": "wifi", "layered": {"sum_bits": 5}}, "layered.sum_bits"),
        ({"preset": "wifi", "decoder": {"architecture": "parallel"}}, "12 codes.*layered"),
    ],
)
def test_a_design_beyond_the_limits_is_refused_by_name(tables, message):
    with pytest.raises(spec.InputError, match=message):
        spec.from_dict({"name": "x", "decoder": {"architecture": "layered"}} | tables)
