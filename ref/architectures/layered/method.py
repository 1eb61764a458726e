"""How the layered decoder is calibrated. Its few numbers are searched on grids, in stages."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ref.calibration.meter import Meter
from ref.calibration.method import Descent, Round
from ref.outcomes import Counts
from spec import Design
from spec.layered.defaults import rule_for
from spec.layered.rule import LayeredRule
from spec.support.errors import SettingError

ROUNDS: tuple[Round, ...] = (Round(generations=1, population=1, step=0, frames=512, points=3),)
_TARGET_FERS = (0.05, 0.007, 0.001)
_SAMPLE_BITS = (4, 5, 6)
# The bits that a message and a sum have beyond those of a sample. A sum needs two more than a
# message, or frames fall apart after they have converged, too rarely for a search to see.
_EXTRA_BITS = ((0, 2), (0, 3), (1, 3))
# (offset, scale). A scale costs an adder in each lane, which counts as a bit.
_CORRECTIONS = ((1, 1.0), (2, 1.0), (0, 0.5), (0, 0.625), (0, 0.75), (0, 0.875), (1, 0.875))
# Logic grows with the widths, so each bit must lower the errors by about a fifth.
_COST_OF_A_BIT = 0.2
# More than the default gain helps a little in the waterfall, but clipped samples raise a floor
# below what a search can see: 30% more, on WiMAX (1056,528), gives six times the FER at 3 dB.
_COST_OF_TWICE_THE_GAIN = 1.0


def errors(design: Design, counts: Counts) -> float:
    # Frames, as the bits of a failed frame vary widely. Two more keep luck from winning outright.
    return (counts.frame_errors + 2) / counts.frames


def default_points(design: Design, count: int, meter: Meter) -> tuple[float, ...]:
    return meter.locate(design, _TARGET_FERS[:count])


def improved(
    design: Design, points: Sequence[float], frames: int, meter: Meter, descend: Descent
) -> Design:
    search = meter.search

    def best(designs: list[Design], at: Sequence[float], count: int, share: float) -> Design:
        designs = list(dict.fromkeys(designs))
        costs = np.array(meter.costs(designs, at, count))
        meter.advance(share)
        return designs[np.argmin(costs + [_penalty(each) for each in designs])]

    def gains(start: Design, *octaves: float) -> list[Design]:
        return [start] if search.keep_scale else [_with(start, octaves=each) for each in octaves]

    found = best(gains(design, *np.arange(-1.5, 1.6, 0.25)), points[:2], frames, 0.05)
    if not search.only_gain:
        finalists = [design, found]
        for start in _of_each_sample_width(found, search.keep_scale or search.keep_widths):
            tried = [each for one in corrections(start) for each in gains(one, -0.3, 0, 0.3)]
            winner = best(tried, points[:2], 2 * frames, 0.1)
            widths = np.array(_EXTRA_BITS) + winner.sample_bits
            others = [] if search.keep_widths else widths.tolist()
            finalists += [winner, *_valid(winner, "message_bits sum_bits", others)]
        found = best(finalists, points, 4 * frames, 0.35)
    return best(gains(found, 0, -0.25, -0.125, 0.125, 0.25), points, 16 * frames, 0.3)


def corrections(design: Design) -> list[Design]:
    """With each offset and scale that is worth a try. Hard reads need a scale and no offset."""
    return _valid(design, "offset scale", _CORRECTIONS)


def neutral(design: Design) -> Design:
    return replace(design, rule=rule_for(design.modes))


def numbers(design: Design) -> dict[str, Any]:
    return asdict(_rule(design))


def key(design: Design) -> object:
    # Unlike bit flipping, this decoder depends on the order of the checks.
    order = hashlib.sha256(repr(design.code.checks).encode()).hexdigest()
    return order, sorted(numbers(design).items())


def labelled(design: Design) -> Design:
    return _with(design, calibrated_for=design.code.name, fingerprint=design.code.fingerprint)


def _rule(design: Design) -> LayeredRule:
    assert isinstance(design.rule, LayeredRule)
    return design.rule


def _penalty(design: Design) -> float:
    rule, default = _rule(design), rule_for(design.modes)
    bits = rule.sample_bits + rule.message_bits + rule.sum_bits + (rule.scale != 1)
    octaves = math.log2(
        rule.gain[0] / rule.largest_sample * default.largest_sample / default.gain[0]
    )
    return _COST_OF_A_BIT * bits + _COST_OF_TWICE_THE_GAIN * max(octaves, 0)


def _with(design: Design, octaves: float = 0, **changes: Any) -> Design:
    rule = _rule(design)
    if octaves:
        changes["gain"] = (float(f"{min(max(rule.gain[0] * 2**octaves, 0.25), 256):.3g}"),)
    return replace(design, rule=replace(rule, **changes))


def _valid(design: Design, names: str, choices: Sequence[Sequence[float]]) -> list[Design]:
    """The design with each choice of values for these fields, where the rule allows it."""
    designs = []
    for values in choices:
        try:
            designs.append(_with(design, **dict(zip(names.split(), values, strict=True))))
        except SettingError:
            continue
    return designs


def _of_each_sample_width(design: Design, keep: bool) -> list[Design]:
    """Narrower samples gain more from fine steps than from range, and wider ones from both."""
    if keep:
        return [design]
    return [
        _with(
            design,
            octaves=0.75 * (bits - design.sample_bits),
            sample_bits=bits,
            message_bits=max(bits, 5),
            sum_bits=max(bits, 5) + 2,
            offset=1,
        )
        for bits in _SAMPLE_BITS
    ]
