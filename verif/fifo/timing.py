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
    queue: int = 0  # frames that can wait for this stage inside the core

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
    """A later stage gets its frames from the one before, and its queue is taken to be endless."""
    taken, left = _through(stages[0], passes[0].tolist(), arrivals.tolist())
    for stage, own in zip(stages[1:], passes[1:], strict=True):
        mine = ~np.isnan(own)
        left[mine] = _through(stage, own[mine].tolist(), left[mine].tolist()).left
    return Timeline(taken, left)


def _through(stage: Stage, passes: list[float], arrivals: list[float]) -> Timeline:
    """The running frames advance together, so one count of `rounds` tells when each will end."""
    count = len(passes)
    taken, left = [0.0] * count, [0.0] * count
    free = deque([-math.inf] * stage.contexts)
    loaded: deque[tuple[float, int]] = deque()
    running: list[tuple[float, int]] = []
    clock = rounds = input_free = output_free = 0.0
    frame = 0
    while frame < count or loaded or running:
        while free and frame < count:
            vacant = free.popleft()
            begun = max(arrivals[frame], input_free, -math.inf if stage.buffered else vacant)
            taken[frame] = begun + stage.load
            input_free = max(taken[frame], vacant)
            loaded.append((input_free + stage.setup, frame))
            frame += 1
        pace = max(stage.alone + (len(running) - 1) * stage.jostle, len(running) * stage.shared)
        end = clock + (running[0][0] - rounds) * pace if running else math.inf
        if loaded and loaded[0][0] < end:
            ready, starting = loaded.popleft()
            clock, rounds = ready, rounds + (ready - clock) / pace
            heapq.heappush(running, (rounds + passes[starting], starting))
        else:
            clock, (rounds, ending) = end, heapq.heappop(running)
            leaving = max(clock + stage.finish, output_free)
            output_free = leaving + stage.unload
            left[ending] = output_free + stage.latency
            free.append(leaving + stage.release)
    return Timeline(np.array(taken), np.array(left))


def backlog(arrivals: Array, taken: Array) -> Array:
    """The frames in the FIFO as each becomes whole, and the next starts to come in."""
    frames: Array = np.arange(len(arrivals)) + 2 - np.searchsorted(taken, arrivals, "right")
    return frames
