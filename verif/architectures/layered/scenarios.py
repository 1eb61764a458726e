"""The layered core's test plan: modes, and sums that saturate."""

from dataclasses import replace

import numpy as np

import ref
from ref.arrays import Array
from spec import Design
from verif.plan.control_scenarios import LIMITS, MODES
from verif.plan.decoder_scenarios import DECODING
from verif.plan.frames import Maker
from verif.plan.library import scaled
from verif.plan.packets import PACKETS
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS
from verif.plan.scenario import Scenario
from verif.sim.script import Drain, Pace, Send, Step

_CANDIDATES = 512
_PER_MODE = 3
_PHOTO_FINISHES = 8
_WIDEST_SUM = 10


def _saturation(make: Maker) -> list[Step]:
    """In each mode, frames whose result would be another if the sums had more bits."""
    frames = []
    for each in map(make.in_mode, make.libraries.sampled):
        rows = _overdriven(each)
        results, unbounded = each.library.fast(rows), ref.decode(_wider(each.design), rows)
        differs = (results.bits != unbounded.bits).any(axis=1)
        differs |= results.iterations != unbounded.iterations
        frames += each.fast(rows[differs][:_PER_MODE], saturated=1)
    return [Send(frames)]


def _overdriven(make: Maker) -> Array:
    """Codewords at full scale, with more and more wrong signs, which the checks must outvote."""
    (lowest, highest), clean = make.design.sample_range, make.library.clean
    count = scaled(_CANDIDATES, make.design)
    negative = clean[np.arange(count) % len(clean)] < 0
    wrong = make.rng.random(negative.shape) < np.geomspace(0.004, 0.2, count)[:, None]
    return np.where(negative ^ wrong, lowest, highest)


def _wider(design: Design) -> Design:
    return design.algorithm.with_rule(replace(design.algorithm.rule, sum_bits=_WIDEST_SUM))


def _no_wider_sums(make: Maker) -> str | None:
    return "the sums are the widest" if make.design.algorithm.rule.sum_bits == _WIDEST_SUM else None


def _erasures(make: Maker) -> list[Step]:
    """A zero has no sign, and ties for a check's least magnitude with every other zero."""
    frames = []
    for each in map(make.in_mode, make.libraries.sampled):
        rows = each.library.clean[:2].copy()
        rows[make.rng.random(rows.shape) < np.array([[0.05], [0.3]])] = 0
        frames += each.fast(rows)
    return [Send(frames)]


def _photo_finish(make: Maker) -> list[Step]:
    """Frames that end after a few iterations, each at a random distance behind the one before."""
    script: list[Step] = []
    for turn in range(_PHOTO_FINISHES):
        makers = [make.in_any_mode() for _ in range(make.contexts + 2)]
        limits = make.rng.integers(1, 4, len(makers)).tolist()
        pairs = zip(makers, limits, strict=True)
        frames = [each.fast(each.library.slowest[None], limit)[0] for each, limit in pairs]
        script += [Pace(gaps=turn, stalls=turn // 2), Send(frames), Drain()]
    return script


SCENARIOS = (
    *FLOW,
    # No table of this core is addressed by the first syndrome weight.
    *(scenario for scenario in DECODING if scenario.name != "syndrome-weights"),
    *MODES,
    LIMITS,
    PACKETS,
    Scenario(
        "saturation",
        "frames that saturation changes",
        ("saturated",),
        _saturation,
        excuse=_no_wider_sums,
        searched=True,
    ),
    Scenario("erasures", "frames", ("frames",), _erasures),
    Scenario("photo-finish", "frames", ("frames",), _photo_finish, applies=LIMITS.applies),
    *FRAMING,
    *RESETS,
)
