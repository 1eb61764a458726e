"""What the sweep needs of an architecture whose designs come in several sizes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ref import Decoded
from spec import Design


class Size(NamedTuple):
    lanes: int
    contexts: int
    samples_per_beat: int


class Estimate(NamedTuple):
    clocks: float  # for all the frames, offered back to back
    luts: int


@dataclass(frozen=True, kw_only=True)
class Sizing:
    lane_choices: Callable[[Design], Sequence[int]]
    # Fills in what the design leaves open, and refuses what cannot be built.
    resolve: Callable[[Design], Size]
    # For these frames of one mode.
    estimate: Callable[[Design, int, Decoded], Estimate]
