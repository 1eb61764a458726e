"""The check node of sum-product, step for step as in `kernel/box_plus.h`, in single precision."""

import numpy as np

from ref.arrays import Array

_LARGEST_LLR = 40.0
_LN_2 = 0.6931472
_ROOT_OF_HALF = 0x3F3504F3


def box_plus(sizes: Array) -> Array:
    """For each row of LLR magnitudes, that of the sum of all the other rows' bits."""
    odds = _odds_of(sizes)
    others, so_far = np.empty_like(odds), np.zeros(odds.shape[1:], np.float32)
    for j, row in enumerate(odds):
        others[j], so_far = so_far, _joined(so_far, row)
    so_far = np.zeros_like(so_far)
    for j in reversed(range(len(odds))):
        others[j], so_far = _joined(others[j], so_far), _joined(so_far, odds[j])
    return _size_of(others)


def _odds_of(sizes: Array) -> Array:
    x = np.minimum(sizes, _LARGEST_LLR)
    halvings = (x * 1.442695 + 0.5).astype(np.int32)
    r = halvings.astype(np.float32) * _LN_2 - x
    series = 1 + r * (1 + r * (0.5 + r * (0.16666667 + r * (0.041666668 + r * 0.008333334))))
    odds: Array = series * (127 - halvings << 23).view(np.float32)
    return odds


def _size_of(odds: Array) -> Array:
    bits = np.maximum(odds, 4e-18).view(np.int32)
    exponent = bits - _ROOT_OF_HALF >> 23
    m = (bits - exponent * (1 << 23)).view(np.float32)
    s = (1 - m) / (1 + m)
    square = s * s
    series = s * (2 + square * (0.6666667 + square * 0.4))
    sizes: Array = series - exponent.astype(np.float32) * _LN_2
    return sizes


def _joined(a: Array, b: Array) -> Array:
    odds: Array = (a + b) / (1 + a * b)
    return odds
