"""The most clocks that each of the layered core's units can take, as the invariants count them.

The counts are simple rather than tight: each only has to fall in every clock.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from codegen.plan.core import Core
from codegen.plan.layered.passes import TimingRow, Walk
from codegen.plan.layered.sides import Side
from codegen.plan.packing import split
from verif.proof.limits import Lengths

# Of each delay_in_memory in the kernel.
FETCH_CLOCKS = 5
# A move is read from its run, and then made.
MOVE_STEPS = 2
RUN_STEPS = FETCH_CLOCKS + 2
# From the output's last move to its last beat.
OUTPUT_STAGES = 4
# From a unit's turn to its first move; and from a context's last use to the loader's turn.
SETUP, RELEASE = 3, 3


class Run(NamedTuple):
    """Of a gearbox's program. Bit 0 of a move takes, and bit 1 gives."""

    first: int
    second: int
    more_moves: int
    last: int


@dataclass(frozen=True)
class SideBounds:
    """The loader or the output. A chunk passes `stages` registers on its way to the queue."""

    side: Side
    stages: int
    loads: bool

    @property
    def name(self) -> str:
        """Its type in the kernel."""
        return "Loading" if self.loads else "Unloading"

    @property
    def unit(self) -> str:
        return "load_frames" if self.loads else "unload_frames"

    @cached_property
    def runs(self) -> list[Run]:
        return [Run(*split(word, self.side.run_widths)) for word in self.side.runs]

    def to_the_end(self, per_run: list[int]) -> list[int]:
        """For each run, the sum over it and the rest of its program."""
        sums = [*per_run]
        for n in reversed(range(len(sums))):
            sums[n] += 0 if self.runs[n].last else sums[n + 1]
        return sums

    @property
    def run_steps(self) -> list[int]:
        return self.to_the_end([MOVE_STEPS * (run.more_moves + 1) + RUN_STEPS for run in self.runs])

    @cached_property
    def column_counts(self) -> list[int]:
        return [
            (row.last_word + 1) * (row.last_chunk + 1) // (row.last_chunk_row + 1)
            for row in self.side.layouts
        ]

    @property
    def granule_counts(self) -> list[int]:
        rows = zip(self.column_counts, self.side.layouts, strict=True)
        return [columns * (row.last_granule_row + 1) for columns, row in rows]

    @property
    def words(self) -> int:
        return max(row.last_word for row in self.side.layouts) + 1

    @property
    def notice(self) -> int:
        """The clocks until one end of the queue learns that the other has finished a column."""
        return self.stages + 3

    @property
    def steps(self) -> int:
        waits = (2 * max(self.column_counts) + 2) * self.notice
        return max(self.run_steps) + self.words * self.side.chunks + waits

    @property
    def ramp(self) -> int:
        """A side takes a clock from the decoder for each word, and none while its last chunk goes
        through the stages. Spread over those, the next frame's words come to so many each.

        One less than a power of two, which spares the solver a multiplier.
        """
        return (1 << math.ceil(self.words / (self.stages - 1)).bit_length()) - 1

    def hindered(self, clocks: int) -> int:
        """With the clocks that this side may take in that time."""
        return clocks * (self.ramp + 1) + self.words + 2


class Bounds:
    def __init__(self, core: Core) -> None:
        values = core.template_values
        self.contexts: int = core.hardware["contexts"]
        self.modes, self.iterations = len(core.modes), core.design.max_iterations
        self.walk: Walk = values["walk"]
        self.frames = Lengths([-(-m.samples // core.samples_per_beat) for m in core.modes], 0)
        self.results = Lengths([-(-len(m.positions) // core.bits_per_beat) for m in core.modes], 1)

        # The kernel's pipelines, as edges.h, store.h, lanes.h and checker.h add them up.
        self.parts: int = values["parts"]
        self.locate, store = 5 if self.parts > 1 else 3, 5 + values["rotator"].rings
        sextets = math.ceil(core.hardware["lanes"] / 6)
        self.check_stages: int = self.locate + store + 2 + ((sextets - 1).bit_length() + 1) // 2
        self.loading = SideBounds(values["loading"], self.locate + store + 7, loads=True)
        self.unloading = SideBounds(values["unloading"], self.locate + store + 2, loads=False)

        self.degree: int = values["largest_degree"]
        self.edges: int = max(code.last_edge - code.first_edge for code in self.walk.codes) + 1
        packed = self.walk.pass_after
        self.timing_words = packed.words
        self.timings = [TimingRow(*split(word, packed.bits.values())) for word in packed.words]
        self.rest: int = max(timing.rest for timing in self.timings)

    # The longest from one turn of a unit to the next.
    @property
    def lanes_turn(self) -> int:
        return 2 * self.parts * self.degree + 1

    @property
    def checker_turn(self) -> int:
        return self.parts * self.edges + 3

    @property
    def output_turn(self) -> int:
        return self.unloading.steps + OUTPUT_STAGES + SETUP + 3

    @property
    def round(self) -> int:
        """From the end of one pass's rest to that of the next."""
        return (self.contexts + 1) * self.lanes_turn + self.rest + 2

    @property
    def iterate(self) -> int:
        ends = [-1, *(code.last_pass for code in self.walk.codes)]
        passes: int = max(last - before for before, last in pairwise(ends))
        return self.loading.hindered(passes * self.round) + 2

    @property
    def judge(self) -> int:
        """From a check's last slot to its verdict."""
        return self.check_stages + FETCH_CLOCKS + 3

    @property
    def check(self) -> int:
        return self.unloading.hindered((self.contexts + 1) * self.checker_turn) + self.judge

    @property
    def await_output(self) -> int:
        return self.contexts * self.output_turn + 1

    @property
    def load(self) -> int:
        """With a context set aside, and for the beats as they come."""
        return self.loading.steps + max(self.frames.by_mode) + SETUP + 3
