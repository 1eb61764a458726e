"""The cocotb test: plays one script on the core. It runs inside the simulator."""

import logging
import os
import pickle
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.task import Task
from cocotb.triggers import Event, FallingEdge, Timer, select
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from verif.sim.scoreboard import Beat, Mismatch, Scoreboard
from verif.sim.script import (
    SCRIPT_VARIABLE,
    Block,
    Drain,
    Feed,
    Frame,
    Pace,
    Reset,
    Resume,
    Script,
    Send,
)

PERIOD_NS = 10
QUIET_CLOCKS = 256
RULES = {
    1: ("TVALID", "fell before TREADY took the beat"),
    2: ("stability", "TDATA, TUSER or TLAST changed while the beat waited for TREADY"),
    3: ("TKEEP", "TKEEP and TSTRB must be all ones"),
}


def now() -> int:
    """The clock count: rising edge k is at k + 1/2 periods."""
    return int(get_sim_time("ns") - PERIOD_NS / 2) // PERIOD_NS


def clocks(count: int) -> Timer:
    return Timer(count * PERIOD_NS, "ns")


def packets(frames: list[Frame]) -> Iterator[AxiStreamFrame]:
    """The source puts TLAST on a packet's last beat, so a frame without joins the next.

    Bit 0 of TUSER tells the harness where a frame ends, and does not reach the core.
    """
    tdata: list[int] = []
    tuser: list[int] = []
    for frame in frames:
        tdata += frame.tdata
        tuser += (user << 1 for user in frame.tuser)
        tuser[-1] |= 1
        if frame.tlast:
            yield AxiStreamFrame(tdata, tuser=tuser)
            tdata, tuser = [], []


class Bench:
    """Steps start and end on falling edges, where nothing else happens."""

    def __init__(self, dut: Any, script: Script) -> None:
        self.dut, self.script = dut, script
        self.scoreboard = Scoreboard(script)
        self.tally = self.scoreboard.outcome.tally
        self.random = random.Random(script.seed)
        self.answered = Event()
        self.pacers: list[Task[None]] = []
        self.dry = False

        for prefix in "sm":
            logging.getLogger(f"cocotb.{dut._name}.{prefix}").setLevel(logging.ERROR)
        # One lane as wide as the bus: a beat is one integer.
        source_bus, sink_bus = (AxiStreamBus.from_prefix(dut, prefix) for prefix in "sm")
        self.source = AxiStreamSource(source_bus, dut.s_clk, byte_lanes=1)
        self.sink = AxiStreamSink(sink_bus, dut.clk, byte_lanes=1)

    async def run(self) -> None:
        Clock(self.dut.clk, PERIOD_NS, "ns", impl="gpi").start(start_high=False)
        await self.pulse_reset()
        await select(self.play(), self.watch_input(), self.watch_output(), self.watch_rules())

    async def play(self) -> None:
        for step in self.script.steps:
            match step:
                case Send():
                    await self.send(step)
                case Feed():
                    await self.feed(step)
                case Resume():
                    self.source.pause = self.dry = False
                case Pace():
                    self.pace(step)
                case Block():
                    await self.block(step)
                case Drain():
                    await self.drain(step)
                case Reset():
                    await self.reset(step)
        self.pace(Pace())
        await self.drain(Drain())
        await clocks(QUIET_CLOCKS)
        if self.dut.m_tvalid.value or self.scoreboard.out_beat:
            raise self.scoreboard.mismatch("TVALID", "output with no frame in flight", now())
        if self.scoreboard.owes_empty_beat:
            raise self.scoreboard.mismatch("TLAST", "never ended the last transfer", now())
        self.tally["gaps"] += int(self.dut.in_bursts.value)
        self.tally["stalls"] = int(self.dut.stalls.value)
        self.tally["longest stall"] = int(self.dut.longest_stall.value)

    async def send(self, step: Send) -> None:
        self.scoreboard.expect(step.frames)
        for packet in packets(step.frames):
            self.source.send_nowait(packet)
        # The burst that this starts follows no gap.
        self.tally["gaps"] -= 1
        if step.beats is None:
            return
        dut = self.dut
        goal = int(dut.in_beats.value) + step.beats
        await self.until(lambda: int(dut.in_beats.value) + int(dut.s_tvalid.value) >= goal)
        self.source.pause = True
        await self.until(lambda: not dut.s_tvalid.value)
        self.dry = True

    async def feed(self, step: Feed) -> None:
        """The source's queue is the FIFO."""
        start = now()
        for index, frame in enumerate(step.frames):
            if wait := start + step.arrival(index) - now():
                await clocks(wait)
            self.scoreboard.outcome.arrivals[frame.number] = now()
            await self.send(Send([frame]))

    def pace(self, step: Pace) -> None:
        for pacer in self.pacers:
            pacer.cancel()
        self.source.pause = self.sink.pause = False
        sides = ((self.source, step.gaps), (self.sink, step.stalls))
        self.pacers = [cocotb.start_soon(self.pause_at_random(*side)) for side in sides if side[1]]

    async def pause_at_random(self, side: Any, longest: int) -> None:
        while True:
            side.pause = not side.pause
            await clocks(self.random.randint(1, max(longest, 2)))

    async def block(self, step: Block) -> None:
        self.sink.pause = True
        await self.until(lambda: self.dut.m_tvalid.value and not self.dut.m_tready.value)
        await clocks(step.clocks)
        self.sink.pause = False

    async def drain(self, step: Drain) -> None:
        while self.scoreboard.unanswered > step.leaving:
            self.answered.clear()
            await select(self.answered.wait(), clocks(self.script.patience))
            if not self.answered.is_set():
                raise self.hang(self.script.patience)
            await FallingEdge(self.dut.clk)

    async def reset(self, step: Reset) -> None:
        dut = self.dut
        if step.out_beat is not None:
            await self.until(
                lambda: dut.m_tvalid.value and self.scoreboard.out_beat == step.out_beat
            )
        if step.stalled:
            self.sink.pause = True
            await self.until(lambda: dut.m_tvalid.value and not dut.m_tready.value)
        if step.clocks:
            await clocks(step.clocks)
        self.tally["resets in input"] += int(dut.in_frame.value)
        self.tally["resets in flight"] += self.scoreboard.in_flight != 0
        self.tally["resets in output"] += bool(dut.m_tvalid.value or self.scoreboard.out_beat)
        await self.pulse_reset()

    async def pulse_reset(self) -> None:
        self.dut.rst_n.value = 0
        for side in (self.source, self.sink):
            side.assert_reset(True)
            side.clear()
            side.pause = False
        self.dry = False
        self.scoreboard.reset(max(now(), 0))
        await clocks(1)
        self.dut.rst_n.value = 1
        for side in (self.source, self.sink):
            side.assert_reset(False)

    async def until(self, condition: Callable[[], object]) -> None:
        """Poll on every clock, which only short waits can afford."""
        patience = self.script.patience * max(self.scoreboard.unanswered, 1)
        for _ in range(patience):
            if condition():
                return
            await clocks(1)
        raise self.hang(patience)

    def hang(self, waited: int) -> Mismatch:
        state = ", ".join(
            f"{name} {int(signal.value)}"
            for name, signal in (
                ("beats taken", self.dut.in_beats),
                ("s_axis_TVALID", self.dut.s_tvalid),
                ("s_axis_TREADY", self.dut.s_tready),
                ("m_axis_TVALID", self.dut.m_tvalid),
                ("m_axis_TREADY", self.dut.m_tready),
            )
        )
        return self.scoreboard.mismatch("hang", f"no answer in {waited} clocks ({state})", now())

    async def watch_input(self) -> None:
        """The harness counts a frame's first beat and its last, which may be the same."""
        seen = 0
        while True:
            await self.dut.frame_edges.value_change
            unanswered = self.scoreboard.unanswered
            while seen < int(self.dut.frame_edges.value):
                (self.scoreboard.end if seen % 2 else self.scoreboard.begin)(now())
                seen += 1
            if self.scoreboard.unanswered < unanswered:
                self.answered.set()

    async def watch_output(self) -> None:
        """The harness makes a packet of each beat, with TLAST in bit 0 of TUSER."""
        while True:
            packet = await self.sink.recv(compact=False)
            if self.scoreboard.take(Beat(packet.tdata[0], *divmod(packet.tuser[0], 2)), now()):
                self.tally["answers while dry"] += self.dry
                self.answered.set()

    async def watch_rules(self) -> None:
        await self.dut.broken_rule.value_change
        raise self.scoreboard.mismatch(*RULES[int(self.dut.broken_rule.value)], now())


@cocotb.test()
async def scenario(dut: Any) -> None:
    path = Path(os.environ[SCRIPT_VARIABLE])
    bench = Bench(dut, pickle.loads(path.read_bytes()))
    outcome = bench.scoreboard.outcome
    try:
        await bench.run()
    except Mismatch as mismatch:
        outcome.failure = mismatch.failure
        # Lets a waveform show the failing clock whole.
        await clocks(2)
    path.with_suffix(".outcome").write_bytes(pickle.dumps(outcome))
    assert outcome.failure is None, outcome.failure
