"""A model of the clocks at which a core takes its frames and gives their results."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ref.arrays import Array
from ref.outcomes import Outcomes


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A decoder that loads one frame at a time, and shares its nodes among `contexts` frames.

    A pass takes the nodes for `shared` clocks, and a frame can start one only every `alone` clocks.
    All other fields but the counts of passes are in clocks too.
    """

    # Each frame's passes through the nodes: about its iterations. NaN if it skips this stage.
    passes: Callable[[Outcomes], Array]
    most_passes: float
    contexts: int
    shared: float
    alone: float
    jostle: float = 0  # what each other running frame adds to that, by being in the way
    load: float
    setup: float  # from the end of the load to the first pass
    finish: float = 0  # from the last pass until the result can leave
    unload: float
    release: float  # from the start of the unload until the context is free
    latency: float  # what a result takes besides, in registers that hold no frame back
    buffered: bool = False  # whether a frame can be loaded before a context is free
    # The core keeps so many frames in a ring, whether or not they need this stage. One that does
    # has its slot for `in_ring` clocks, and for as long as it waits.
    queue: int = 0
    in_ring: float = 0
    freeing: float = 0  # from when a slot is no longer needed until the input can have it

    def service(self, passes: Array) -> Array:
        """About how long each frame delays those behind it, while all contexts are busy."""
        overhead = self.setup + self.finish + self.release + self.load * (not self.buffered)
        pace = self.alone + (self.contexts - 1) * self.jostle
        busy = np.maximum(passes * self.shared, (passes * pace + overhead) / self.contexts)
        clocks: Array = np.nan_to_num(np.maximum(busy, max(self.load, self.unload)))
        return clocks


class Timeline(NamedTuple):
    """For each frame, when the core has taken its last sample, and when its result has left."""

    taken: Array
    left: Array


def timeline(stages: Sequence[Stage], passes: Sequence[Array], arrivals: Array) -> Timeline:
    """A second stage gets its frames from the first, which must then have a single context.

    Their ring frees its slots in order, and holds the input back while it is full.
    """
    first, *others = map(_Run, stages)
    second, ring = (others[0], stages[1].queue) if others else (None, 0)
    taken: list[float] = []
    freed = deque([-math.inf] * ring, ring)
    columns = zip(arrivals.tolist(), passes[0].tolist(), passes[-1].tolist(), strict=True)
    for frame, (arrival, own, later) in enumerate(columns):
        taken.append(first.take(frame, max(arrival, freed[0]) if ring else arrival, own))
        if second:
            done = first.finish()[frame]
            done = done if math.isnan(later) else second.take(frame, done, later)
            freed.append(max(freed[-1], done + stages[1].freeing))
    left = first.finish() | (second.finish() if second else {})
    return Timeline(np.array(taken), np.array([left[frame] for frame in range(len(taken))]))


class _Run:
    """The running frames advance together, so one count of `rounds` tells when each will end."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._left = stage, dict[int, float]()
        self._free = deque([-math.inf] * stage.contexts)
        self._loaded: deque[tuple[float, float, int]] = deque()
        self._running: list[tuple[float, int]] = []
        self._clock = self._rounds = self._input_free = self._output_free = 0.0

    def take(self, frame: int, arrival: float, passes: float) -> float:
        """When the stage has this frame's last sample."""
        while not self._free:
            self._next_event()
        stage, vacant = self._stage, self._free.popleft()
        taken = max(arrival, self._input_free, -math.inf if stage.buffered else vacant) + stage.load
        self._input_free = max(taken, vacant)
        self._loaded.append((self._input_free + stage.setup, passes, frame))
        return taken

    def finish(self) -> dict[int, float]:
        """When each result has left, if no further frame comes before that."""
        while self._loaded or self._running:
            self._next_event()
        return self._left

    def _next_event(self) -> None:
        stage, running = self._stage, self._running
        pace = max(stage.alone + (len(running) - 1) * stage.jostle, len(running) * stage.shared)
        end = self._clock + (running[0][0] - self._rounds) * pace if running else math.inf
        if self._loaded and self._loaded[0][0] < end:
            ready, passes, starting = self._loaded.popleft()
            self._clock, self._rounds = ready, self._rounds + (ready - self._clock) / pace
            heapq.heappush(running, (self._rounds + passes, starting))
        else:
            self._clock, (self._rounds, ending) = end, heapq.heappop(running)
            leaving = max(end + stage.finish, self._output_free)
            self._output_free = leaving + stage.unload
            self._left[ending] = self._output_free + stage.latency
            self._free.append(leaving + stage.release)


def backlog(arrivals: Array, taken: Array) -> Array:
    """The frames in the FIFO as each becomes whole, and the next starts to come in."""
    frames: Array = np.arange(len(arrivals)) + 2 - np.searchsorted(taken, arrivals, "right")
    return frames
