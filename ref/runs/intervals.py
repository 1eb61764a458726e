"""95% confidence intervals. The unit of sampling is the frame, as bit errors come in bursts.

SciPy has the same Wilson interval, but importing it would triple the memory of a run.
"""

import math
from statistics import NormalDist
from typing import TypeAlias

from ref.outcomes import Counts

Z = NormalDist().inv_cdf(0.975)

Interval: TypeAlias = tuple[float, float]


def fer_interval(counts: Counts) -> Interval:
    return share_interval(counts.frame_errors, counts.frames)


def share_interval(errors: int, frames: int) -> Interval:
    """Wilson's score interval with continuity correction."""

    def bound(sign: int) -> float:
        shifted = errors + sign / 2
        if not 0 < shifted < frames:
            return float(sign > 0)
        spread = Z * math.sqrt(shifted * (1 - shifted / frames) + Z * Z / 4)
        return (shifted + Z * Z / 2 + sign * spread) / (frames + Z * Z)

    return bound(-1), bound(1)


def ber_interval(counts: Counts) -> Interval:
    """A gamma interval for the sum of the bursts, with room above for one burst more.

    Without an error the size of a burst is unknown, and only BER <= FER bounds it.
    """
    errors = counts.bit_errors
    if not errors:
        return 0.0, fer_interval(counts)[1]
    variance = _sum_variance(errors, counts.squared_bit_errors, counts.frames)
    if counts.frames == 1:
        variance = errors**2
    # A handful of bursts says little about how long the next may be, so it is taken longer.
    burst = counts.squared_bit_errors / errors * (1 + 4 / counts.frame_errors)
    low = _gamma_quantile(errors, variance, -Z)
    high = _gamma_quantile(errors + burst, variance + burst**2, Z)
    return low / counts.bits, min(high / counts.bits, 1.0)


def ber_relative_error(counts: Counts) -> float:
    """The standard error of the BER, as a fraction of it."""
    variance = _sum_variance(counts.bit_errors, counts.squared_bit_errors, counts.frames)
    return math.sqrt(variance) / counts.bit_errors


def iterations_deviation(counts: Counts) -> float:
    """The standard deviation of one frame's iterations."""
    variance = _sum_variance(counts.iterations, counts.squared_iterations, counts.frames)
    return math.sqrt(variance / max(counts.frames, 1))


def iterations_interval(counts: Counts) -> Interval:
    margin = Z * iterations_deviation(counts) / math.sqrt(max(counts.frames, 1))
    return max(counts.mean_iterations - margin, 0.0), counts.mean_iterations + margin


def _sum_variance(total: int, squares: int, frames: int) -> float:
    return (frames * squares - total**2) / max(frames - 1, 1)


def _gamma_quantile(mean: float, variance: float, z: float) -> float:
    """By Wilson and Hilferty's cube."""
    spread = variance / (9 * mean**2)
    return mean * max(1 - spread + z * math.sqrt(spread), 0) ** 3
