"""How the cascade is calibrated: its first stage, the limit of that, and the gain of the second."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ref.architectures.layered import method as layered
from ref.architectures.parallel import method as parallel
from ref.calibration.meter import Meter
from ref.calibration.method import Descent, Round
from ref.outcomes import Counts
from spec import Design, Hardware
from spec.cascade.algorithm import Cascade
from spec.layered.layers import largest_divisor
from spec.settings import adjusted

ROUNDS: tuple[Round, ...] = parallel.ROUNDS
LIMITS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 160, 224, 320)
_GAIN_OCTAVES = (0, -0.4, -0.2, 0.2, 0.4)
# A lower limit has the lower latency, so it is worth this share of the throughput.
_TOLERANCE = 0.01
# The clocks of a frame in the first stage beyond its iterations.
_FIRST_OVERHEAD = 2.5
# With a queue of some frames, the stages' clocks combine nearer to their maximum than to their sum.
_OVERLAP = 2.5


def errors(design: Design, counts: Counts) -> float:
    return parallel.errors(design, counts) if design.parallel else layered.errors(design, counts)


def default_points(design: Design, count: int, meter: Meter) -> tuple[float, ...]:
    """Where the first stage, left to itself, begins to decode nearly all frames."""
    return parallel.default_points(_first_alone(design), count, meter)


def improved(
    design: Design, points: Sequence[float], frames: int, meter: Meter, descend: Descent
) -> Design:
    # A rule that was calibrated for this code was most likely calibrated on the plain link.
    suited = design.algorithm.rule.fingerprint == design.code.fingerprint
    if not (suited and meter.search.link.is_plain):
        first = parallel.improved(_first_alone(design), points, frames, meter, descend)
        design = _with(design, first=first.parallel)
    else:
        meter.advance(1)
    limits = [adjusted(design, max_iterations=limit) for limit in LIMITS]
    clocks = _log_clocks(limits, points, 16 * frames, meter)
    design = limits[np.flatnonzero(clocks <= clocks.min() + _TOLERANCE)[0]]
    # The second stage fails too rarely at the points themselves to tell gains apart.
    (point,) = meter.locate(design, [0.02])
    if meter.search.link.is_read:
        seconds = layered.corrections(Cascade(design).second)
        design = meter.best([_with(design, second=s.rule) for s in seconds], [point], 8 * frames)
    gains = [_with_gain(design, octaves) for octaves in _GAIN_OCTAVES]
    return meter.best(gains, [point], 32 * frames)


def clocks_per_frame(design: Design, first: Counts, both: Counts) -> float:
    """An estimate, from the counts of the first stage alone and of the cascade on the same frames.

    The second stage is taken to have its default lanes, since no size may change a decoded bit.
    """
    blocks, rule = design.code.circulants, design.algorithm.rule.second
    assert blocks
    iteration = design.code.edges / largest_divisor(blocks.z, rule.rows_at_once)
    second = (both.iterations - first.iterations + first.frame_errors) * iteration / both.frames
    return float(np.linalg.norm([first.mean_iterations + _FIRST_OVERHEAD, second], _OVERLAP))


def neutral(design: Design) -> Design:
    stages = Cascade(design)
    first, second = parallel.neutral(stages.first), layered.neutral(stages.second)
    return _with(design, first=first.parallel, second=second.rule)


def numbers(design: Design) -> dict[str, Any]:
    return {"max_iterations": design.max_iterations, **design.algorithm.to_tables()}


def key(design: Design) -> object:
    stages = Cascade(design)
    return parallel.key(stages.first), layered.key(stages.second), stages.rule.second_limit


def labelled(design: Design) -> Design:
    return _with(design, first=parallel.labelled(Cascade(design).first).parallel)


def _log_clocks(designs: list[Design], points: Sequence[float], frames: int, meter: Meter) -> Any:
    """Each design's mean over the points."""
    firsts = [Cascade(design).first for design in designs]
    counts = meter.counts([*firsts, *designs], points, frames)
    clocks = [
        [clocks_per_frame(design, *pair) for pair in zip(alone, both, strict=True)]
        for design, alone, both in zip(designs, counts, counts[len(designs) :], strict=False)
    ]
    return np.log(clocks).mean(axis=1)


def _first_alone(design: Design) -> Design:
    """With the parallel core's own limit, for which its search is made."""
    first = Cascade(design).first
    return adjusted(
        replace(first, hardware=Hardware()), max_iterations=first.algorithm.default_iterations
    )


def _with_gain(design: Design, octaves: float) -> Design:
    rule = design.algorithm.rule.second
    gain = float(f"{min(max(rule.gain[0] * 2**octaves, 0.25), 256):.3g}")
    return _with(design, second=replace(rule, gain=(gain,)))


def _with(design: Design, **changes: Any) -> Design:
    return design.algorithm.with_rule(replace(design.algorithm.rule, **changes))
