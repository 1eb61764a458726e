"""How long frames wait for one server, at chances far too small to simulate.

The wait follows Lindley's recursion, W' = max(W + service - period, 0). Spitzer's identity gives
its distribution from that of one step, by Fourier transforms.
"""

import math

import numpy as np

from ref.arrays import Array

_POINTS = 1 << 16
# The transforms span this many times the distance over which the tail falls by e.
_SPAN = 160


def wait_exceeded(services: Array, shares: Array, period: float, chance: float) -> float:
    """The least wait that only this share of the frames exceeds. Infinite if the queue grows.

    A frame comes every `period`, and takes `services[i]` with the probability `shares[i]`.
    """
    steps = services - period
    if steps.max() <= 0:
        return 0.0
    if (mean := shares @ steps) >= 0:
        return math.inf
    decay = _decay(steps, shares)
    unit = _SPAN / (decay * _POINTS)
    if decay * unit**2 > -mean / 20:
        # So near to a full load the grid is too coarse, but Kingman's bound is tight.
        return -math.log(chance) / decay
    # Weighting by half the decay keeps the far tail above the transforms' rounding errors.
    tilt = decay * unit / 2
    below, part = np.divmod(steps / unit, 1)
    step = np.zeros(_POINTS)
    for index, share in ((below, shares * (1 - part)), (below + 1, shares * part)):
        np.add.at(step, (index % _POINTS).astype(np.intp), share * np.exp(tilt * index))
    untilt = np.exp(-tilt * np.arange(_POINTS // 2))
    rises = np.fft.irfft(-np.log(1 - np.fft.rfft(step)))[: _POINTS // 2]
    rises[0] = 0
    spectrum = np.exp(np.fft.rfft(rises, _POINTS) - rises @ untilt)
    waits = np.fft.irfft(spectrum)[: _POINTS // 2] * untilt
    at_least = waits[::-1].cumsum()[::-1]
    return float(unit * (np.argmax(at_least <= chance) - 1))


def _decay(steps: Array, shares: Array) -> float:
    """The rate at which the wait's tail falls: the root above 0 of E[exp(rate x step)] = 1."""
    low, high = 0.0, float(np.min(-np.log(shares[steps > 0]) / steps[steps > 0]))
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if shares @ np.expm1(middle * steps) < 0 else (low, middle)
    return high
