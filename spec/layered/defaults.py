"""The rule that a list of codes starts with."""

from collections.abc import Sequence
from itertools import pairwise

from spec.code import Code
from spec.layered.rule import LayeredRule

ITERATIONS = 20
# By rate, the gains with the fewest frame errors on the codes of 802.11n, 802.16e, CCSDS and NR.
_GAINS = ((0.2, 1.85), (1 / 3, 2.9), (1 / 2, 5.3), (2 / 3, 8), (5 / 6, 11), (7 / 8, 13), (1, 18))
# The first messages to a punctured bit are weak, and a coarse step would lose them to the offset.
_FOR_PUNCTURING = 1.08


def rule_for(modes: Sequence[Code]) -> LayeredRule:
    return LayeredRule(gain=tuple(map(_gain, modes)))


def _gain(code: Code) -> float:
    """A step of about 0.6 LLR where the code's error rate falls, which its rate tells."""
    rate = min(max((code.n - code.m - len(code.shortened)) / code.sent, _GAINS[0][0]), 1)
    (low, at_low), (high, at_high) = next(ends for ends in pairwise(_GAINS) if rate <= ends[1][0])
    gain = at_low + (at_high - at_low) * (rate - low) / (high - low)
    return round(gain * (_FOR_PUNCTURING if code.punctured else 1), 1)
