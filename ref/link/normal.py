"""Normal deviates by inversion, from a table that is as fine in the tails as in the middle.

A deviate takes 16 coarse bits (a sign and one of 2^15 equally likely cells) and 53 fine bits (the
position in that cell). The coarse bits alone settle nearly every quantized sample.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from ref.arrays import Array

CELLS = 1 << 15
OCTAVES = 69
STEP_BITS = 8
_FRACTION_BITS = 52 - STEP_BITS
_FIRST_STEP = 1023 - OCTAVES << STEP_BITS


@cache
def quantiles() -> Array:
    """|z| for two-sided tail probabilities from 2^-69 (9.6 sigma) to 1, in 256 steps an octave."""
    steps = _FIRST_STEP + np.arange((OCTAVES << STEP_BITS) + 2, dtype=np.int64)
    tails = (steps << _FRACTION_BITS).view(np.float64)
    inverse = NormalDist().inv_cdf
    # Rounding to single precision hides the last-digit differences between math libraries.
    return np.array([-inverse(tail / 2) for tail in tails.tolist()], np.float32).astype(np.float64)


def deviates(coarse: Array, fine: Array) -> Array:
    """Standard normal values from 16-bit and 64-bit random words."""
    position = ((fine >> np.uint64(11)).astype(np.float64) + 0.5) * 2.0**-53
    tail_bits = (((coarse & CELLS - 1) + position) / CELLS).view(np.int64)
    step = (tail_bits >> _FRACTION_BITS) - _FIRST_STEP
    fraction = (tail_bits & (1 << _FRACTION_BITS) - 1) * 2.0**-_FRACTION_BITS
    low, high = quantiles()[step], quantiles()[step + 1]
    magnitude = low + fraction * (high - low)
    values: Array = np.where(coarse & CELLS, -magnitude, magnitude)
    return values
