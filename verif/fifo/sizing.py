"""From the iterations of simulated frames to a FIFO's depth, latencies and rates, in clocks."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ref.arrays import Array
from ref.outcomes import Outcomes
from verif.fifo.timing import Stage, backlog, timeline
from verif.fifo.waiting import wait_exceeded

PERCENTILES = (50, 90, 99, 99.9, 100)
# With 95% confidence, a kind of frame that a run never saw is rarer than this many in the run.
UNSEEN_FRAMES = 3
_SATURATED_FRAMES = 20_000


class _Server(NamedTuple):
    """One stage, as if it served a frame at a time, at its true throughput."""

    services: Array
    shares: Array


class Queue:
    """A core that is fed frames like these."""

    def __init__(self, stages: Sequence[Stage], outcomes: Outcomes) -> None:
        self._stages = stages
        self._passes = [stage.passes(outcomes).astype(float) for stage in stages]
        self._servers = [*map(_server, stages, self._passes)]

    @cached_property
    def mean_period(self) -> float:
        """No FIFO is deep enough for frames that come this often."""
        periods = [float(server.services @ server.shares) for server in self._servers]
        if len(self._stages) > 1:
            # A full ring stops the first stage, which then leaves the second without work.
            sample = [own[:_SATURATED_FRAMES] for own in self._passes]
            periods.append(
                timeline(self._stages, sample, np.zeros(len(sample[0]))).taken[-1] / len(sample[0])
            )
        return max(periods)

    @property
    def worst_period(self) -> float:
        """Frames that come no more often are taken even if each runs to the iteration limit."""
        return max(_saturated(stage, np.full(64, stage.most_passes)) for stage in self._stages)

    def depth(self, period: float, chance: float) -> float:
        """The frames that a FIFO must hold for a frame to find it full with at most this chance.

        One of them is still coming in, and one is being read.
        """
        each = chance / len(self._servers)
        if period <= self.mean_period:
            return math.inf
        wait = sum(
            max(wait_exceeded(*server, period, each) - _absorbed(stage, period), 0)
            for stage, server in zip(self._stages, self._servers, strict=True)
        )
        return math.inf if math.isinf(wait) else (wait + self._stages[0].load) // period + 2

    def shortest_period(self, depth: int, chance: float) -> float:
        low, high = self.mean_period, 2 * max(self.worst_period, self.mean_period)
        while high > low * 1.001:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if self.depth(middle, chance) <= depth else (middle, high)
        return high

    def longest_latency(self, depth: int) -> float:
        """Of a frame that fills the FIFO, if it and all others run to the iteration limit."""
        ahead = depth + sum(s.contexts + s.buffered + s.queue for s in self._stages)
        # All come at once. Few suffice, since the rest then leave at an even pace.
        few = min(ahead, 256)
        # The frames behind it take the contexts that come free, and slow it down.
        count = few + sum(stage.contexts for stage in self._stages)
        passes = [np.full(count, float(stage.most_passes)) for stage in self._stages]
        left = timeline(self._stages, passes, np.zeros(count)).left[:few]
        return float(left.max()) + (ahead - few) * self.worst_period

    def run(self, period: float, frames: int | None = None) -> dict[str, Any]:
        """What the simulated frames do, or the first few of them."""
        passes = [own[:frames] for own in self._passes]
        arrivals = np.ceil(period * np.arange(1, len(passes[0]) + 1))
        return observed(arrivals, *timeline(self._stages, passes, arrivals))


def observed(arrivals: Array, taken: Array, left: Array) -> dict[str, Any]:
    """A latency runs from a frame's being whole in the FIFO to the last beat of its result."""
    latencies = np.percentile(left - arrivals, PERCENTILES, method="higher")
    return {
        "frames": len(arrivals),
        "peak_frames": int(backlog(arrivals, taken).max()),
        "latency_clocks": {f"{p:g}": round(x) for p, x in zip(PERCENTILES, latencies, strict=True)},
    }


def _absorbed(stage: Stage, period: float) -> float:
    """The wait for this stage that the core's ring hides from the FIFO."""
    return max(stage.queue * period - stage.in_ring, 0)


def _saturated(stage: Stage, passes: Array) -> float:
    """The clocks a frame while frames are always waiting."""
    left = np.sort(timeline([stage], [passes], np.zeros(len(passes))).left)
    # The last frames have the nodes to themselves, and the first pay for the pipeline.
    start, end = stage.contexts - 1, len(passes) - 1 - stage.contexts
    end -= (end - start) % stage.contexts
    return float((left[end] - left[start]) / (end - start))


def _server(stage: Stage, passes: Array) -> _Server:
    unseen = max(UNSEEN_FRAMES - int(np.sum(passes == stage.most_passes)), 0)
    passes = np.append(passes, [stage.most_passes] * unseen)
    sample = np.resize(passes[~np.isnan(passes)], _SATURATED_FRAMES)
    period = _saturated(stage, sample)
    services, counts = np.unique(stage.service(passes), return_counts=True)
    stretch = period / stage.service(sample).mean()
    return _Server(services * stretch, counts / len(passes))
