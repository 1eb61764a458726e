"""Gray-mapped symbols through fading and noise, and the LLRs that a receiver makes of them.

A square constellation is two independent axes. Only sums, products and roots occur, so every
machine gives the same bits.
"""

import math
from functools import cache

import numpy as np

from ref.arrays import Array

BITS_PER_SYMBOL = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}


@cache
def axis_levels(bits: int) -> Array:
    """The amplitude for each label, at an energy of 1 a bit. Label 0 is the highest."""
    ranks = np.arange(1 << bits)
    levels = np.empty(1 << bits)
    levels[ranks ^ ranks >> 1] = len(ranks) - 1 - 2 * ranks
    return levels * math.sqrt(3 * bits / (4**bits - 1))


def max_log_llrs(received: Array, gains: Array | float, bits: int, variance: float) -> Array:
    """log P(0)/P(1) by the max-log rule, along a new last axis, highest bit first."""
    nearest = np.full((bits, 2, *received.shape), np.inf)
    for label, level in enumerate(axis_levels(bits)):
        distances = np.square(received - gains * level)
        for bit in range(bits):
            least = nearest[bit, label >> bits - 1 - bit & 1]
            np.minimum(least, distances, out=least)
    llrs: Array = (nearest[:, 1] - nearest[:, 0]) / (2 * variance)
    return np.moveaxis(llrs, 0, -1)
