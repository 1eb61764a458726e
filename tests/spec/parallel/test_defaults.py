"""The rules that the standard codes come with."""

from dataclasses import replace

import pytest

import ref
import spec
from spec.parallel.defaults import rule_for, rule_from_degrees
from spec.standards import standard_code

WIFI = [f"wifi-{n}-r{rate}" for n in (648, 1296, 1944) for rate in (12, 23, 34, 56)]
WIMAX_RATES = ("12", "23a", "23b", "34a", "34b", "56")
# As release c7b526d had them, by the rate's digits.
SCALES = {"12": 5.5, "23": 7.7, "34": 8.8, "56": 9.8}


@pytest.mark.parametrize("name", [*WIFI, *(f"wimax-1152-r{rate}" for rate in WIMAX_RATES)])
def test_a_standard_code_is_calibrated_at_its_released_scale(name):
    design = spec.load(name, architecture="parallel")
    assert design.notes == []
    assert design.parallel.scale == SCALES[name.rpartition("-r")[2][:2]]


@pytest.mark.parametrize("rate", WIMAX_RATES)
def test_another_length_borrows_its_rates_rule(rate):
    lender, longer = (rule_for(standard_code(f"wimax-{n}-r{rate}")) for n in (1152, 2304))
    assert longer == replace(lender, quiet=2 * lender.quiet, busy=2 * lender.busy)


def test_a_calibration_beats_the_default_numbers():
    design = spec.load("wifi-648-r56", architecture="parallel")
    plain = replace(design, parallel=rule_from_degrees(design.code))
    ours, theirs = (ref.simulate(each, 4.5, 10_000).frame_errors for each in (design, plain))
    assert 3 * ours < theirs
    assert all(spec.load(f"ccsds-tc-{n}").notes == [] for n in (128, 256, 512))
