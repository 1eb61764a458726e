"""What a search is asked for, and the simulations by which it judges its candidates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ref.calibration.journal import Journal, Trial
from ref.link.channel import PLAIN, Link
from ref.outcomes import Counts
from spec import Design, InputError

GRID_DB = 0.25
HIGHEST_DB = 12.0
HIGHEST_DB_ON_OTHER_LINKS = 40.0
FEWEST_FRAMES = 64
MAX_EFFORT = 1000
MAX_POINTS = 8
_FRAMES_APART = 10**7
_FINEST_DB = GRID_DB / 16
_OVERSHOOT = 3


@dataclass(frozen=True, kw_only=True)
class Search:
    """Without `points`, each round finds its own from the error rates of its start.

    `keep_scale` holds the samples' format and gain, and `keep_widths` a layered rule's widths.
    `only_gain` holds all that the modes of a core share.
    """

    points: tuple[float, ...] = ()
    effort: float = 1.0
    iteration_weight: float = 0.5
    seed: int = 0
    link: Link = PLAIN
    keep_scale: bool = False
    keep_widths: bool = False
    only_gain: bool = False

    def __post_init__(self) -> None:
        if len(self.points) > MAX_POINTS:
            raise InputError(f"{len(self.points)} points to tune for: use at most {MAX_POINTS}")
        if not 0 < self.effort <= MAX_EFFORT:
            raise InputError(f"effort {self.effort:g}: use more than 0, and at most {MAX_EFFORT}")
        if not 0 <= self.iteration_weight <= 100:
            raise InputError(f"iteration weight {self.iteration_weight:g}: use 0 to 100")
        if self.keep_scale and self.only_gain:
            raise InputError("only the gains of several modes are searched: do not keep the scale")

    @property
    def channel_seed(self) -> int:
        """Beyond the seeds of `ref ber`, and even: the odd ones give frames that no search sees."""
        return 2**60 + 2 * self.seed

    def frames(self, at_full_effort: float) -> int:
        """Effort goes in equal parts into frames and into the population."""
        return FEWEST_FRAMES * math.ceil(at_full_effort * math.sqrt(self.effort) / FEWEST_FRAMES)


class Meter:
    """`errors` says how badly a design did at one point, as a number above zero.

    A search that does not use CMA-ES tells `advance` each share of its round that it finishes.
    """

    def __init__(
        self, search: Search, journal: Journal, errors: Callable[[Design, Counts], float]
    ) -> None:
        self.search = search
        self.advance: Callable[[float], None] = lambda share: None
        self._journal, self._errors = journal, errors
        self._frame_numbers = count(0, _FRAMES_APART)

    def costs(self, designs: Sequence[Design], points: Sequence[float], frames: int) -> list[float]:
        return list(map(self._cost, designs, self.counts(designs, points, frames)))

    def counts(
        self, designs: Sequence[Design], points: Sequence[float], frames: int
    ) -> list[list[Counts]]:
        """By design and point. These designs share their frames, and no later ones see them."""
        search, first = self.search, next(self._frame_numbers)
        trials = [
            Trial(
                each, point, search.frames(frames * factor), search.channel_seed, first, search.link
            )
            for each in designs
            for point, factor in zip(points, frame_factors(len(points)), strict=True)
        ]
        counts = iter(self._journal.measure(trials))
        return [[next(counts) for _ in points] for _ in designs]

    def best(self, designs: Sequence[Design], points: Sequence[float], frames: int) -> Design:
        return designs[int(np.argmin(self.costs(designs, points, frames)))]

    def locate(self, design: Design, fers: Sequence[float]) -> tuple[float, ...]:
        """For each FER, an Eb/N0 that just meets it, within 1 dB of the one before."""
        points: list[float] = []
        ceiling = HIGHEST_DB if self.search.link.is_plain else HIGHEST_DB_ON_OTHER_LINKS
        for fer in fers:
            point, highest = (points[-1] + GRID_DB, points[-1] + 1) if points else (0.0, ceiling)
            while point < highest and self._fer(design, point, fer) > fer:
                point += GRID_DB
            # A long code's curve can fall by decades within one step of the grid.
            step = GRID_DB
            while point and step > _FINEST_DB and self._fer(design, point, fer) < fer / _OVERSHOOT:
                step /= 2
                if self._fer(design, point - step, fer) <= fer:
                    point -= step
            points.append(point)
        return tuple(points)

    def _fer(self, design: Design, point: float, target: float) -> float:
        """Measured well enough to compare it with the target."""

        def measured(frames: int) -> float:
            trial = Trial(design, point, frames, self.search.channel_seed, link=self.search.link)
            return self._journal.measure([trial])[0].fer

        # A short run first: far above the target, frames are slow and the answer is plain.
        rough = measured(FEWEST_FRAMES)
        far_above = rough > target + 4 / FEWEST_FRAMES
        return rough if far_above else measured(self.search.frames(60 / target))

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
