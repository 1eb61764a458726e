"""The threshold recurrence, and its encoding as states in a table."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from spec.fixed import PARAMETER_BITS, round_away

if TYPE_CHECKING:
    from spec.design import Design


def decayed(threshold: int, decay: int) -> int:
    return round_away(decay * threshold, 1 << PARAMETER_BITS)


@dataclass(frozen=True)
class ThresholdStates:
    """Every threshold that one decay factor can reach. State 0 holds the initial one."""

    values: tuple[int, ...]
    successors: tuple[int, ...]
    reset: int


def encode_states(initial: int, reset: int, decay: int) -> ThresholdStates:
    state_of: dict[int, int] = {}
    for threshold in (initial, reset):
        while threshold not in state_of:
            state_of[threshold] = len(state_of)
            threshold = decayed(threshold, decay)
    successors = tuple(state_of[decayed(threshold, decay)] for threshold in state_of)
    return ThresholdStates(tuple(state_of), successors, state_of[reset])


def threshold_table(design: "Design") -> dict[int, ThresholdStates]:
    """The states of each decay factor that some S0 selects."""
    decays = {design.parameters.decay.q10(s0) for s0 in range(design.code.m + 1)}
    return {
        decay: encode_states(design.initial_threshold, design.reset_threshold, decay)
        for decay in sorted(decays)
    }
