"""Comparing the parameters found with those a design had, on frames that no search sees."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ref.calibration.journal import Journal, Trial
from ref.calibration.meter import Search
from ref.outcomes import Counts
from ref.runs.intervals import Z, ber_interval, ber_relative_error
from spec import Design

FRAME_ERRORS = 2000
MOST_BATCHES = 16
TRIALS_PER_BATCH = 8
FRAMES_PER_TRIAL = 8192


class Comparison(NamedTuple):
    ebn0_db: float
    before: Counts
    after: Counts

    @property
    def ber_ratio(self) -> tuple[float, float, float] | None:
        """After over before, and its 95% interval, which is wide in ignoring the shared frames."""
        if not (self.before.bit_errors and self.after.bit_errors):
            return None
        ratio = self.after.ber / self.before.ber
        spread = math.exp(Z * math.hypot(*map(ber_relative_error, (self.before, self.after))))
        return ratio, ratio / spread, ratio * spread

    @property
    def is_worse(self) -> bool:
        if ratio := self.ber_ratio:
            return ratio[1] > 1
        return ber_interval(self.after)[0] > ber_interval(self.before)[1]

    def record(self) -> dict[str, Any]:
        ratio = self.ber_ratio
        return {
            "ebn0_db": self.ebn0_db,
            "frames": self.after.frames,
            "before": _record(self.before),
            "after": _record(self.after),
            "ber_ratio": ratio and ratio[0],
            "ber_ratio_interval": ratio and list(ratio[1:]),
            "worse": self.is_worse,
        }


def compare(
    before: Design, after: Design, points: Sequence[float], search: Search, journal: Journal
) -> list[Comparison]:
    size = search.frames(FRAMES_PER_TRIAL * min(math.sqrt(search.effort), 1))
    enough = FRAME_ERRORS * search.effort
    comparisons = []
    for point in points:
        old, new = Counts(), Counts()
        for _ in range(MOST_BATCHES):
            firsts = [old.frames + i * size for i in range(TRIALS_PER_BATCH)]
            trials = [
                Trial(design, point, size, search.channel_seed + 1, first, search.link)
                for first in firsts
                for design in (before, after)
            ]
            counts = journal.measure(trials)
            old, new = sum(counts[0::2], old), sum(counts[1::2], new)
            if min(old.frame_errors, new.frame_errors) >= enough:
                break
        comparisons.append(Comparison(point, old, new))
    return comparisons


def _record(counts: Counts) -> dict[str, Any]:
    return {
        "bit_errors": counts.bit_errors,
        "frame_errors": counts.frame_errors,
        "ber": counts.ber,
        "ber_interval": list(ber_interval(counts)),
        "fer": counts.fer,
        "mean_iterations": counts.mean_iterations,
    }
