"""The sizes of a cascade's own parts, and the most clocks that they can take."""

import math

from codegen.architectures import plan_core
from spec import Design
from verif.architectures.layered import bounds as layered

# Of the two delays in hls/kernel/cascade/core.h, each with the register before it.
VERDICT_CLOCKS, REFILL_CLOCKS = 17, 6


class Bounds:
    def __init__(self, design: Design) -> None:
        core, n = plan_core(design), design.code.n
        first, second = core.parts
        self.first_design, self.second = first.design, layered.Bounds(second)
        self.queue: int = core.hardware["queue"]
        self.beats_in = math.ceil(n / core.samples_per_beat)
        self.beats_out = math.ceil(n / core.bits_per_beat)
        # The second stage's beats in one of the port's.
        self.parts_in = core.samples_per_beat // second.samples_per_beat
        self.parts_out = core.bits_per_beat // second.bits_per_beat

    @property
    def to_free_slot(self) -> int:
        """While no frame waits for the second stage."""
        return self.beats_out + VERDICT_CLOCKS + 2

    @property
    def refill(self) -> int:
        """From one read of the ring to the next."""
        return 2 * self.parts_in + REFILL_CLOCKS + 3

    @property
    def feed(self) -> int:
        """What the ring adds to the second stage's time to load."""
        return VERDICT_CLOCKS + self.queue + (self.beats_in + 1) * self.refill + 2

    @property
    def latest_result(self) -> int:
        """The most that the fewest clocks to the second stage's next result can be."""
        return self.second.results.by_mode[0] + layered.OUTPUT_STAGES + 1

    @property
    def held_back(self) -> int:
        """The first stage waits while results of the second follow each other without a gap."""
        beats = self.beats_out
        return (beats + 1) * (2 * beats + 2) + beats * self.latest_result

    @property
    def pass_on(self) -> int:
        return (2 * self.beats_out + 2) * (self.held_back + 1)

    @property
    def gather(self) -> int:
        """From the second stage's last beat to the read of its result."""
        return self.beats_out + 4
