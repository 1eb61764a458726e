"""Keeping the decay mapping within the threshold ROMs of the paper's decoder.

The lanes' ROM holds each distinct trajectory from the reset threshold, padded to a power of two.
A shared ROM holds those from the initial threshold.
"""

from collections.abc import Iterable
from functools import lru_cache

from spec.fixed import PARAMETER_BITS
from spec.thresholds import encode_states

LANE_WORDS = 1024  # one BRAM18
SHARED_WORDS = 4096

_ONE = 1 << PARAMETER_BITS


def words(start: int, decays: Iterable[int]) -> int:
    distinct = {_trajectory(start, decay) for decay in decays}
    return len(distinct) << (max(map(len, distinct)) - 1).bit_length()


def fitting_decays(first: float, last: float, initial: int, reset: int) -> tuple[float, float]:
    """A mapping's two ends, drawn together until all decays between them fit.

    All count, whether or not an S0 selects them, as a longer code may borrow the mapping.
    """
    low, high = sorted(round(end * _ONE) for end in (first, last))
    while high > low:
        decays = range(low, high + 1)
        if words(reset, decays) <= LANE_WORDS and words(initial, decays) <= SHARED_WORDS:
            break
        step = 1 + (high - low) // 64
        low, high = min(low + step, high - step), high - step
    return (low / _ONE, high / _ONE) if first <= last else (high / _ONE, low / _ONE)


@lru_cache(maxsize=1 << 15)
def _trajectory(threshold: int, decay: int) -> tuple[int, ...]:
    return encode_states(threshold, threshold, decay).values
