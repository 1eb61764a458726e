"""What a search is asked for, and the simulations by which it judges its candidates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ref.calibration.journal import Journal, Trial
from ref.link.channel import PLAIN, Link
from ref.outcomes import Counts
from spec import Design

GRID_DB = 0.25
HIGHEST_DB = 12.0
HIGHEST_DB_ON_OTHER_LINKS = 40.0
FEWEST_FRAMES = 64
MAX_EFFORT = 1000
_FRAMES_APART = 10**7


@dataclass(frozen=True, kw_only=True)
class Search:
    """Without `points`, each round finds its own from the error rates of its start."""

    points: tuple[float, ...] = ()
    effort: float = 1.0
    iteration_weight: float = 0.5
    seed: int = 0
    link: Link = PLAIN
    keep_scale: bool = False

    @property
    def channel_seed(self) -> int:
        """Beyond the seeds of `ref ber`, and even: the odd ones give frames that no search sees."""
        return 2**60 + 2 * self.seed

    def frames(self, at_full_effort: float) -> int:
        """Effort goes in equal parts into frames and into the population."""
        return FEWEST_FRAMES * math.ceil(at_full_effort * math.sqrt(self.effort) / FEWEST_FRAMES)


class Meter:
    """`errors` says how badly a design did at one point, as a number above zero."""

    def __init__(
        self, search: Search, journal: Journal, errors: Callable[[Design, Counts], float]
    ) -> None:
        self.search = search
        self._journal, self._errors = journal, errors
        self._frame_numbers = count(0, _FRAMES_APART)

    def costs(self, designs: Sequence[Design], points: Sequence[float], frames: int) -> list[float]:
        """These designs share their frames, and no later ones see them again."""
        search, first = self.search, next(self._frame_numbers)
        trials = [
            Trial(
                each, point, search.frames(frames * factor), search.channel_seed, first, search.link
            )
            for each in designs
            for point, factor in zip(points, frame_factors(len(points)), strict=True)
        ]
        counts = iter(self._journal.measure(trials))
        return [self._cost(each, [next(counts) for _ in points]) for each in designs]

    def best(self, designs: Sequence[Design], points: Sequence[float], frames: int) -> Design:
        return designs[int(np.argmin(self.costs(designs, points, frames)))]

    def locate(self, design: Design, fers: Sequence[float]) -> tuple[float, ...]:
        """For each FER, the next Eb/N0 on the grid that meets it, within 1 dB of the one before."""
        points: list[float] = []
        ceiling = HIGHEST_DB if self.search.link.is_plain else HIGHEST_DB_ON_OTHER_LINKS
        for fer in fers:
            point, highest = (points[-1] + GRID_DB, points[-1] + 1) if points else (0.0, ceiling)
            while point < highest and not self._meets(design, point, fer):
                point += GRID_DB
            points.append(point)
        return tuple(points)

    def _meets(self, design: Design, point: float, fer: float) -> bool:
        search = self.search
        # A short run first: far from the target, frames are slow and the answer is plain.
        for frames, margin in ((FEWEST_FRAMES, 4 / FEWEST_FRAMES), (search.frames(60 / fer), 0)):
            trial = Trial(design, point, frames, search.channel_seed, link=search.link)
            (counts,) = self._journal.measure([trial])
            if counts.fer > fer + margin:
                return False
        return True

    def _cost(self, design: Design, counts: Sequence[Counts]) -> float:
        """A weighted mean of log errors and log iterations. Higher, noisier points weigh less."""
        weight = self.search.iteration_weight
        logs = [
            math.log(self._errors(design, c)) + weight * math.log(c.mean_iterations + 1)
            for c in counts
        ]
        return float(np.average(logs, weights=np.linspace(2, 1, len(counts))))


def frame_factors(points: int) -> list[float]:
    return [min(3**i, 6) for i in range(points)]
