"""What the runner hands to one simulation, and what it gets back.

The simulator's Python imports this, so it stays clear of packages that are slow to load.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

SCRIPT_VARIABLE = "HARS_VERIF_SCRIPT"
_CLOCKS_BEFORE_FAULT = 16


@dataclass(frozen=True, kw_only=True)
class Frame:
    """Input beats, and the answer that `model` gave.

    The answer has `answer_beats` beats and `bit_count` bits, of which bit k is bit k of `bits`.
    `marks` is added to the tally once the core has answered correctly.

    One with no answer is an empty beat that ends a DMA transfer. If it is `late`, the transfer's
    last result may have left without TLAST, and an empty beat must then follow that.
    """

    number: int
    tdata: list[int]
    tuser: list[int]
    tlast: bool
    late: bool = False
    long_wait: int | None = None  # to go in, beyond which it counts as "held back"
    bits: int
    bit_count: int
    answer_beats: int
    fields: dict[str, int]
    model: str
    marks: dict[str, int]


@dataclass(frozen=True)
class Send:
    """Queue frames. With `beats`, the input dries up after that many."""

    frames: list[Frame]
    beats: int | None = None


@dataclass(frozen=True)
class Feed:
    """Frames that reach a FIFO at a constant rate. Each is offered once it is whole."""

    frames: list[Frame]
    clocks_per_frame: float

    def arrival(self, index: int) -> int:
        """In clocks from the start of this step."""
        return math.ceil((index + 1) * self.clocks_per_frame)


@dataclass(frozen=True)
class Resume:
    """Let dried-up input flow again."""


@dataclass(frozen=True)
class Pace:
    """Pause each side at random, for up to this many clocks at a time."""

    gaps: int = 0
    stalls: int = 0


@dataclass(frozen=True)
class Block:
    """Hold TREADY low until a beat is offered and for `clocks` more."""

    clocks: int


@dataclass(frozen=True)
class Drain:
    """Wait until no more than `leaving` frames are unanswered."""

    leaving: int = 0


@dataclass(frozen=True, kw_only=True)
class Reset:
    """Reset for one clock: `clocks` after the input has dried up, or at an output beat.

    With `stalled`, that beat is waiting for TREADY.
    """

    clocks: int = 0
    out_beat: int | None = None
    stalled: bool = False


Step = Send | Feed | Resume | Pace | Block | Drain | Reset


class ResultLayout(NamedTuple):
    """Each status field has its lowest bit and its width: in TUSER, or in a DMA's record."""

    fields: dict[str, tuple[int, int]]
    bits_per_beat: int
    # In a record, where the result's bits begin. None for a core's own stream.
    record_header_bits: int | None = None

    def read(self, word: int) -> dict[str, int]:
        return {name: word >> lsb & (1 << bits) - 1 for name, (lsb, bits) in self.fields.items()}

    def spare(self, word: int) -> int:
        """What is set outside the fields."""
        return word & ~sum((1 << bits) - 1 << lsb for lsb, bits in self.fields.values())


@dataclass(frozen=True, kw_only=True)
class Script:
    """After `patience` clocks with no answer, the core has hung."""

    steps: list[Step]
    contexts: int
    in_order: bool
    layout: ResultLayout
    patience: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class Failure:
    """`since` is the clock from which a waveform tells the story."""

    field: str
    detail: str
    frame: int | None = None
    clock: int = 0
    since: int = 0

    @property
    def waves_from(self) -> int:
        return max(self.since - _CLOCKS_BEFORE_FAULT, 0)

    def __str__(self) -> str:
        frame = "no frame" if self.frame is None else f"frame {self.frame}"
        return f"{frame}, field {self.field}, clock {self.clock}: {self.detail}"


class Span(NamedTuple):
    """The clocks of a frame's first input beat and of its last output beat."""

    start: int
    end: int
    frame: int = 0


@dataclass
class Outcome:
    """By frame number: `arrivals` in the FIFO of a `Feed`, and when the last beat was `taken`."""

    tally: Counter[str] = field(default_factory=Counter)
    spans: list[Span] = field(default_factory=list)
    arrivals: dict[int, int] = field(default_factory=dict)
    taken: dict[int, int] = field(default_factory=dict)
    failure: Failure | None = None
