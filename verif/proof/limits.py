"""The numbers that the proof states: how many frames a core holds, and for how long."""

from dataclasses import dataclass
from math import ceil

from hls.project import Project

# A port has two registers, and an early TLAST makes a frame of one beat.
_PORT_BEATS = 2
# Stages in clocks, rounded up: of a port, and of the DMA interface between two transfers.
PORT_STAGES = 8
_REOPEN_STAGES = 18


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Clocks count only while the receiver does not hold a beat back."""

    contexts: int  # that decode
    iterations: int
    waiting: int  # whole frames that are not yet loaded
    leaving: int  # finished frames
    capacity: int
    load: int  # for the oldest waiting frame, while a context is free
    first_pass: int
    next_pass: int
    last_pass: int  # from the iteration limit to the verdict
    send: int  # for the oldest finished frame

    @property
    def latency(self) -> int:
        """From loading to the last beat. Each step comes in the clock after its wait."""
        passes = self.first_pass + (self.iterations - 1) * self.next_pass + self.last_pass
        return passes + self.iterations + 4 + self.leaving * (self.send + 1)


class Ports:
    """What lies between a kernel and its neighbours: the ports' registers, and a DMA interface."""

    def __init__(self, project: Project) -> None:
        self.info, self.dma = project.info, project.info.dma
        # Of a frame, on the kernel's own streams.
        self.beats_in, self.beats_out = self.info.bare.s_axis.beats, self.info.bare.m_axis.beats
        # The bare core's design.json, in the form in which codegen's plans take it.
        self.stored = project.manifest | project.manifest.get("core", {})

    @property
    def converting(self) -> int:
        """The clocks that the DMA interface adds to loading a frame."""
        records = self.info.s_axis.beats
        return records + self.beats_in + _REOPEN_STAGES if self.dma else 0

    @property
    def arriving(self) -> int:
        """The short frames that fit whole into the registers before the kernel."""
        return _PORT_BEATS + self.dma * (2 + (self.beats_in == 1))

    def departing(self, staged: int) -> int:
        """The frames that fit into the registers behind a kernel with `staged` beats of its own."""
        if not self.dma:
            return ceil((staged + _PORT_BEATS) / self.beats_out)
        records = self.info.m_axis.beats
        return ceil((staged + 2) / self.beats_out) + ceil(_PORT_BEATS / records)
