"""What the search asks of an architecture."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from ref.calibration.meter import Meter, frame_factors
from ref.outcomes import Counts
from spec import Design

Vector = Sequence[float]
# From a start, and the costs of a generation's vectors, to the mean after each generation.
Descent = Callable[[list[float], Callable[[list[Vector]], list[float]]], list[Vector]]


class Round(NamedTuple):
    """`frames` are per candidate at the lowest point; each higher point takes more.

    A round without a `step` does not use CMA-ES.
    """

    generations: int
    population: int
    step: float
    frames: int
    points: int

    @property
    def work(self) -> float:
        return self.generations * self.population * self.frames * sum(frame_factors(self.points))


class Method(Protocol):
    ROUNDS: tuple[Round, ...]

    def errors(self, design: Design, counts: Counts) -> float: ...

    def default_points(self, design: Design, count: int, meter: Meter) -> tuple[float, ...]: ...

    def improved(
        self, design: Design, points: Sequence[float], frames: int, meter: Meter, descend: Descent
    ) -> Design: ...

    def neutral(self, design: Design) -> Design:
        """With plain numbers that owe nothing to an earlier search."""

    def numbers(self, design: Design) -> dict[str, Any]:
        """What the search sets, as plain data."""

    def key(self, design: Design) -> object:
        """Those numbers in the keys of a journal. Its repr must never change."""

    def labelled(self, design: Design) -> Design:
        """With the name and fingerprint of the code that its numbers were found for."""


def settled(means: Sequence[Vector]) -> Vector:
    """The mean keeps wandering on a noisy cost, so average its last positions."""
    average: list[float] = np.mean(means[2 * len(means) // 3 :], axis=0).tolist()
    return average
