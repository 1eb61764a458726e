"""The numbers that the proof states: how many frames a core holds, and for how long."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from codegen.plan.dma import plan_dma
from hls.project import Project
from spec import Design
from verif.proof.words import Word

ID_BITS, MODE_BITS = 16, 8
# A port has two registers, and an early TLAST makes a frame of one beat.
_PORT_BEATS = 2
# Stages in clocks, rounded up: of a port, and of the DMA interface between two transfers.
PORT_STAGES = 8
_REOPEN_STAGES = 18
# A cascade's first stage has two frames behind its nodes.
JUDGED = 2


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Clocks count only while the receiver does not hold a beat back."""

    contexts: int  # that decode
    iterations: int
    waiting: int  # whole frames that are not yet loaded
    leaving: int  # complete frames
    capacity: int
    load: int  # for the oldest waiting frame, while a context is free
    first_pass: int
    next_pass: int
    last_pass: int  # from the iteration limit to the verdict
    send: int  # for the oldest complete frame
    # In a cascade, those of the second stage, and the first stage's time to pass a frame on.
    second: "Limits | None" = None
    pass_on: int = 0

    @property
    def places(self) -> int:
        """For the frames that are loaded, and not complete."""
        second = self.second
        behind = JUDGED + second.waiting + second.contexts + second.leaving if second else 0
        return self.contexts + behind

    @property
    def decoding(self) -> int:
        """Each step comes in the clock after its wait."""
        passes = self.first_pass + (self.iterations - 1) * self.next_pass + self.last_pass
        return passes + self.iterations + 4

    @property
    def latency(self) -> int:
        """From loading to the last beat."""
        clocks = self.decoding + self.leaving * (self.send + 1)
        if second := self.second:
            queued = second.waiting * (second.decoding + second.load + 1)
            clocks += JUDGED * (self.pass_on + 1) + queued + second.latency
        return clocks


class Lengths(NamedTuple):
    """The beats of a frame. Only TLAST ends one of length 0."""

    by_mode: Sequence[int]
    unknown: int

    def of(self, id: Word) -> Word:
        return mode_of(id, len(self.by_mode)).pick([*self.by_mode, self.unknown])


def mode_of(id: Word, modes: int) -> Word:
    """The mode above an id, or `modes` if it is unknown."""
    sent = id.field(ID_BITS, MODE_BITS)
    return (sent < modes).then(sent.field(0, modes.bit_length()), modes)


class Ports:
    """What lies between a kernel and its neighbours: the ports' registers, and a DMA interface."""

    def __init__(self, project: Project, design: Design) -> None:
        info = self.info = project.info
        self.dma = plan_dma(design, project.manifest | project.manifest.get("core", {}))
        # Of the longest frame, on the kernel's own streams.
        self.beats_in = max(mode.input_beats for mode in info.modes)
        self.beats_out = max(mode.output_beats for mode in info.modes)
        self.core_frames = self.frames = Lengths([mode.input_beats for mode in info.modes], 0)
        self.core_results = self.results = Lengths([mode.output_beats for mode in info.modes], 1)
        if self.dma:
            frames, results = self.dma.frames, self.dma.results
            self.frames = Lengths([frames.beats], frames.beats)
            self.results = Lengths(results.mode_beats or [results.beats], 1)

        # The lowest bit and the width of each field of a result that is followed as its id.
        self.result_id = [(0, ID_BITS)]
        self.has_modes = "mode" in info.bare.m_axis.tuser
        if self.has_modes:
            port = info.m_axis
            low = 8 * port.record["mode"].offset if self.dma else port.tuser["mode"].lsb
            self.result_id.append((low, MODE_BITS))
        self.id_bits = sum(bits for _, bits in self.result_id)

    @property
    def converting(self) -> int:
        """The clocks that the DMA interface adds to loading a frame."""
        return self.dma.frames.beats + self.beats_in + _REOPEN_STAGES if self.dma else 0

    @property
    def arriving(self) -> int:
        """The short frames that fit whole into the registers before the kernel."""
        return _PORT_BEATS + bool(self.dma) * (2 + (self.beats_in == 1 or self.has_modes))

    def departing(self, staged: int) -> int:
        """The frames that fit into the registers behind a kernel with `staged` beats of its own."""
        shortest = 1 if self.has_modes else self.beats_out
        if not self.dma:
            return ceil((staged + _PORT_BEATS) / shortest)
        records = 1 if self.has_modes else self.dma.results.beats
        return ceil((staged + 2) / shortest) + ceil(_PORT_BEATS / records)
