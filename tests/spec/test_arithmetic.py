from decimal import ROUND_HALF_UP, Decimal
from itertools import islice

from hypothesis import given
from hypothesis import strategies as st

import spec
from spec import gf2, lfsr
from spec.fixed import round_away
from spec.thresholds import encode_states, threshold_table

WIMAX = spec.load("wimax")


def decimal_round(numerator, denominator):
    return int((Decimal(numerator) / denominator).quantize(1, ROUND_HALF_UP))


@given(st.integers(-(10**6), 10**6), st.sampled_from([1, 2, 3, 8, 12, 192, 1024]))
def test_rounding_takes_ties_away_from_zero(numerator, denominator):
    assert round_away(numerator, denominator) == decimal_round(numerator, denominator)


def test_quantizer_rounds_and_clips():
    samples = [0.5 / 128, -0.5 / 128, 0.49 / 128, 1, 9, float("-inf")]
    assert WIMAX.quantize(samples) == [1, -1, 0, 128, 320, -320]


def test_wimax_tables_match_the_paper():
    table = threshold_table(WIMAX).values()
    values = [value for states in table for value in states.values]
    assert (len(table), max(len(states.values) for states in table), len(values)) == (83, 56, 3277)
    assert (min(values), max(values)) == (-128, -3)
    assert (WIMAX.initial_threshold, WIMAX.reset_threshold) == (-128, -69)
    assert {WIMAX.frame_parameters(s0).amplitude for s0 in range(529)} == set(range(77, 89))


def test_threshold_states_follow_the_recurrence_for_every_decay():
    for decay in range(1024):
        states = encode_states(-128, -69, decay)
        assert (states.values[0], states.values[states.reset]) == (-128, -69)
        for value, successor in zip(states.values, states.successors, strict=True):
            assert states.values[successor] == decimal_round(decay * value, 1024)


def test_first_perturbations():
    expected = [2, 0, 0, -1, 2, -1, -2, -1, -1, -1, 0, 0, 1, 1, 1, 0]
    assert list(islice(WIMAX.noise.perturbations(), 16)) == expected


@given(st.integers(2**31, 2**32 - 1), st.integers(1, 2**32 - 1), st.integers(0, 500))
def test_parallel_expansion_equals_stepping(mask, seed, start):
    (window,) = lfsr.windows(mask, seed, [start])
    expanded = [gf2.parity(window & taps) for taps in lfsr.expansion(mask, 200)]
    assert expanded == list(islice(lfsr.output_bits(mask, seed), start, start + 200))
