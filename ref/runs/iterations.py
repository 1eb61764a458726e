"""How many frames took each number of iterations, and what follows from that."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from ref.outcomes import Outcomes

PERCENTILES = (50, 90, 99, 99.9, 100)


@dataclass(frozen=True)
class Histogram:
    """`frames[i]` frames took i iterations, and `failed[i]` of those were wrong."""

    frames: tuple[int, ...] = ()
    failed: tuple[int, ...] = ()

    def extended(self, outcomes: Outcomes) -> "Histogram":
        new = outcomes.iterations, outcomes.iterations[outcomes.bit_errors != 0]
        frames, failed = (
            tuple(map(sum, zip_longest(old, np.bincount(each).tolist(), fillvalue=0)))
            for old, each in zip((self.frames, self.failed), new, strict=True)
        )
        return Histogram(frames, failed)

    def percentile(self, percent: float) -> int | None:
        """The iterations that this share of the frames stays within, if there are enough frames."""
        total = sum(self.frames)
        beyond = int(total * (100 - percent) / 100 + 1e-6)
        if not (beyond or (total and percent == 100)):
            return None
        return int(np.searchsorted(np.cumsum(self.frames), total - beyond))

    def fer_by_limit(self) -> list[float]:
        """At limit i, a frame is right if it was right within i iterations."""
        right = np.array(self.frames, np.int64)
        right[: len(self.failed)] -= np.array(self.failed, np.int64)
        total = sum(self.frames)
        rates: list[float] = ((total - right.cumsum()) / max(total, 1)).tolist()
        return rates

    def record(self) -> dict[str, Any]:
        return {
            "iteration_percentiles": {f"{p:g}": self.percentile(p) for p in PERCENTILES},
            "iteration_histogram": list(self.frames),
            "fer_by_limit": self.fer_by_limit(),
        }
