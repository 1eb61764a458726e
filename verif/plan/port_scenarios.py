"""Scenarios for the ports of any core: flow control, framing and resets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from verif.plan.frames import Maker, beats_in
from verif.plan.records import RecordMaker, transfer
from verif.plan.scenario import Scenario
from verif.sim.script import Block, Drain, Frame, Pace, Reset, Resume, Send, Step

LONG_STALL = 3000
_RESETS = 6


def _paced(gaps: bool, stalls: bool) -> Callable[[Maker], list[Step]]:
    def steps(make: Maker) -> list[Step]:
        script: list[Step] = []
        for longest in (2, 8, 40):
            frames = make.ordinary(make.contexts + 4) + make.clean(2)
            script += [Pace(longest * gaps, longest * stalls), Send(frames), Drain()]
        return script

    return steps


def _dry_input(make: Maker) -> list[Step]:
    whole = make.ordinary(make.contexts)
    script: list[Step] = [Send(whole, beats=beats_in(whole)), Drain(), Resume()]
    if make.beats > 1:
        frames = make.ordinary(make.contexts) + make.fast(make.library.ordinary[:1])
        beats = beats_in(frames[:-1]) + make.beats // 2
        script += [Send(frames, beats=beats), Drain(leaving=1), Resume()]
    return script


def _long_stall(make: Maker) -> list[Step]:
    frames = make.ordinary(3 * make.contexts + 2)
    return [Send(frames), Block(LONG_STALL), Drain(leaving=len(frames) - 2), Block(LONG_STALL)]


def _early_tlast(make: Maker) -> list[Step]:
    def frames() -> list[Frame]:
        mixed = make.ordinary(1)
        lengths = sorted({1, make.beats // 2, make.beats - 1} - {0, make.beats})
        for beats in lengths:
            mixed += [make.cut_short(beats), *make.ordinary(1)]
        # The last must be completed with no input behind it.
        return mixed + [make.cut_short(beats) for beats in lengths]

    return [Send(frames()), Drain(), Pace(8, 8), Send(frames())]


def _missing_tlast(make: Maker) -> list[Step]:
    def unmarked(frame: Frame) -> Frame:
        fields = frame.fields | {"framing_error": 1}
        return replace(frame, tlast=False, fields=fields, marks={"missing TLAST": 1})

    def frames() -> list[Frame]:
        good = make.ordinary(4) + make.clean(2)
        return [unmarked(frame) if i in (0, 2, 3, 4) else frame for i, frame in enumerate(good)]

    # The first must end by the count of its beats, with no input behind it.
    first = frames()
    alone: list[Step] = [Send(first, beats=beats_in(first[:1])), Drain(leaving=len(first) - 1)]
    return [*alone, Resume(), Drain(), Pace(8, 8), Send(frames())]


def _transfers(make: Maker) -> list[Step]:
    """The quick frames of each transfer would overtake the slow one that ends the one before."""

    def frames() -> list[Frame]:
        mixed: list[Frame] = []
        for count in (0, 0, 1, 2 * make.contexts, 0):
            slow = [make.exact(make.library.slowest)]
            mixed += transfer(make.clean(count) + slow) + transfer(make.clean(1))
            mixed += transfer(make.ordinary(1) + make.clean(count))
        return mixed

    return [Send(frames()), Drain(), Pace(8, 8), Send(frames())]


def _cut_transfers(make: Maker) -> list[Step]:
    assert isinstance(make, RecordMaker)

    def frames() -> list[Frame]:
        mixed: list[Frame] = []
        for turn, size in enumerate(make.cut_points()):
            # A cut frame follows a whole one or another cut; the last has no input behind it.
            mixed += [*(make.ordinary(1) if turn % 3 else []), make.cut_at(size)]
        return [*mixed, *make.ordinary(1), make.cut_at(2)]

    return [Send(frames()), Drain(), Pace(8, 8), Send(frames())]


def _empty_last_beat(make: Maker) -> list[Step]:
    """Some masters end a transfer with a beat of their own, in which no byte is kept."""
    assert isinstance(make, RecordMaker)

    def frames(late: bool) -> list[Frame]:
        # One that ends no transfer is ignored.
        mixed = [make.empty_beat(late=late)]
        for count in (1, 2 * make.contexts):
            mixed += [*make.ordinary(count), make.empty_beat(late=late)]
        return [*mixed, *transfer(make.clean(1)), make.empty_beat(late=late), *make.ordinary(1)]

    overdue = [*make.ordinary(2), make.empty_beat(late=True)]
    return [
        *(Send(frames(late=False)), Drain()),
        *(Send(overdue, beats=beats_in(overdue[:-1])), Drain(leaving=1), Resume(), Drain()),
        *(Pace(40, 8), Send(frames(late=True))),
    ]


def _resets(interrupt: Callable[[Maker, int], list[Step]]) -> Callable[[Maker], list[Step]]:
    def steps(make: Maker) -> list[Step]:
        script: list[Step] = []
        for turn in range(_RESETS):
            script += interrupt(make, turn)
            script += [Send(make.ordinary(make.contexts) + make.clean(1)), Drain()]
        return script

    return steps


def _in_mid_frame(make: Maker, turn: int) -> list[Step]:
    frames = make.ordinary(turn % (make.contexts + 1)) + make.fast(make.library.ordinary[:1])
    part = int(make.rng.integers(1, max(make.beats, 2)))
    return [Send(frames, beats=beats_in(frames[:-1]) + part), Reset()]


def _in_mid_decode(make: Maker, turn: int) -> list[Step]:
    frames = [make.exact(make.library.slowest) for _ in range(make.contexts)]
    # The first turn catches the last frame on its way in; the rest, any stage of an iteration.
    clocks = int(make.rng.integers(1, max(40, make.hardware.iteration_clocks) * turn + 2))
    return [Send(frames, beats=beats_in(frames)), Reset(clocks=clocks)]


def _in_mid_output(make: Maker, turn: int) -> list[Step]:
    frames = make.ordinary(make.contexts + 2)
    beat = int(make.rng.integers(max(frame.answer_beats for frame in frames)))
    return [Send(frames), Reset(out_beat=beat, stalled=bool(turn % 2))]


def _one_beat(make: Maker) -> str | None:
    return "a frame is one beat" if make.beats == 1 else None


_stream = partial(Scenario, applies=lambda interface: not interface.info.dma)
_dma = partial(Scenario, applies=lambda interface: interface.info.dma)
FLOW = (
    Scenario("gaps", "input gaps", ("gaps",), _paced(True, False)),
    Scenario("stalls", "stalled clocks", ("stalls",), _paced(False, True)),
    Scenario("gaps-and-stalls", "of each, at least", ("gaps", "stalls"), _paced(True, True)),
    Scenario("dry-input", "frames finished without input", ("answers while dry",), _dry_input),
    Scenario("long-stall", "clocks in one stall", ("longest stall",), _long_stall, LONG_STALL),
)
FRAMING = (
    _stream("early-tlast", "short frames", ("early TLAST",), _early_tlast, excuse=_one_beat),
    _stream("missing-tlast", "frames without TLAST", ("missing TLAST",), _missing_tlast),
    _dma("transfers", "transfers", ("transfers",), _transfers, least=2),
    _dma("cut-transfers", "short frames", ("early TLAST",), _cut_transfers),
    _dma("empty-last-beat", "transfers", ("empty last beats",), _empty_last_beat),
)
RESETS = (
    Scenario(
        "reset-mid-frame", "resets", ("resets in input",), _resets(_in_mid_frame), excuse=_one_beat
    ),
    Scenario("reset-mid-decode", "resets", ("resets in flight",), _resets(_in_mid_decode)),
    Scenario("reset-mid-output", "resets", ("resets in output",), _resets(_in_mid_output)),
)
