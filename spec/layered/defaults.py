"""The rule that a list of codes starts with."""

from collections.abc import Sequence

from spec.code import Code
from spec.layered.rule import LayeredRule

ITERATIONS = 20


def rule_for(modes: Sequence[Code]) -> LayeredRule:
    return LayeredRule(gain=tuple(map(_gain, modes)))


def _gain(code: Code) -> float:
    """A step of about 0.6 LLR where the code's error rate falls, which its rate tells."""
    rate = (code.n - code.m - len(code.shortened)) / code.sent
    return round(max(14 * min(rate, 1) - 1.7, 1.3), 1)
