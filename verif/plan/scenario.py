"""A scenario: its stimulus, and the count which shows that it was reached."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from verif.plan.frames import Maker
from verif.plan.interface import Interface
from verif.sim.script import Send, Step


@dataclass(frozen=True)
class Scenario:
    """It is reached when each of `counters` is at least `least`; its count is the smallest.

    `excuse` says why a design may never get there, if that is so. The frames of one that is
    `searched` must be found among random ones, and a code may have none. It is in the plan of
    those projects to whose interface it `applies`.
    """

    name: str
    counted: str
    counters: tuple[str, ...]
    steps: Callable[[Maker], list[Step]]
    least: int = 1
    excuse: Callable[[Maker], str | None] = lambda make: None
    searched: bool = False
    applies: Callable[[Interface], bool] = lambda interface: True

    def lacks_frames(self, steps: list[Step]) -> bool:
        """Whether the search found too few frames for even a correct core to get there."""
        found = Counter[str]()
        for frame in (frame for step in steps if isinstance(step, Send) for frame in step.frames):
            found.update(frame.marks, frames=1)
        return self.searched and min(found[name] for name in self.counters) < self.least
