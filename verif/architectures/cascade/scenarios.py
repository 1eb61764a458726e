"""The cascade's test plan: frames that are handed on, the queue, and the shared output."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ref.arrays import Array
from verif.plan.decoder_scenarios import DECODING
from verif.plan.frames import Maker, beats_in
from verif.plan.library import Library
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS
from verif.plan.scenario import Scenario
from verif.sim.script import Drain, Frame, Pace, Reset, Send, Step

_RESETS = 8
# A shorter queue does not let clean frames through back to back.
_FLOWING_QUEUE = 6
_MOST_PHASES = 16
# More than an iteration spends in the second stage's pipelines.
_PIPELINE_CLOCKS = 48


class CascadeLibrary(Library):
    @cached_property
    def slowest(self) -> Array:
        """A frame that runs to the limit in both stages, or as near to that as any was found."""
        samples, decoded = self.hard
        first_stage = decoded.stage * self.design.max_iterations
        row: Array = samples[np.argmax(first_stage + decoded.iterations + ~decoded.parity_ok)]
        return row

    @cached_property
    def handed_on(self) -> Array:
        """Frames that the first stage does not solve, the quickest in the second stage first."""
        samples, decoded = self.hard
        rows = np.flatnonzero(decoded.stage)
        chosen: Array = samples[rows[np.argsort(decoded.iterations[rows], kind="stable")]]
        return chosen


def _handed_on(make: Maker) -> Array:
    assert isinstance(make.library, CascadeLibrary)
    return make.library.handed_on


def _hard(make: Maker, count: int) -> list[Frame]:
    rows = _handed_on(make)
    return make.bulk(make.rng.choice(rows, count), **{"handed on": 1}) if len(rows) else []


def _none_handed_on(make: Maker) -> str | None:
    return None if len(_handed_on(make)) else "the first stage solved every frame tried"


def _never_full(make: Maker) -> str | None:
    (slowest,) = make.fast(make.library.slowest[None])
    second = slowest.fields["iterations"] * make.hardware.iteration_clocks
    # The ring must fill, behind the slow frames, before the second stage has taken them all.
    filling = make.contexts * max(make.beats, 3) + (make.hardware.contexts + 2) * _longest_turn(
        make
    )
    keeps_up = second * make.hardware.contexts < filling
    return _none_handed_on(make) or ("the second stage keeps up" if keeps_up else None)


def _never_both(make: Maker) -> str | None:
    short = (make.design.hardware.queue or make.contexts) < _FLOWING_QUEUE
    return _none_handed_on(make) or ("so short a queue leaves the output idle" if short else None)


def _limits(make: Maker) -> list[Step]:
    """Frames that neither stage solves, and those that the first solves at its last chance."""
    unsolved = [make.exact(row, **{"both limits": 1}) for row in make.library.hopeless[:3]]
    return [Send(unsolved + [make.exact(row) for row in make.library.last_moment()])]


def _hard_runs(make: Maker) -> list[Step]:
    """Enough in a row to go twice round the ring; then mixed with easy ones, gaps and stalls."""
    mixed = [frame for turn in range(8) for frame in _hard(make, 1) + make.ordinary(turn)]
    return [Send(_hard(make, 2 * make.contexts)), Drain(), Pace(8, 8), Send(mixed)]


def _full_queue(make: Maker) -> list[Step]:
    """Slow frames keep the second stage busy, until the ring has filled up behind the next.

    A frame waits for the first stage to finish one other, but no longer unless the queue is full.
    """
    frames = make.fast(np.tile(make.library.slowest, (2 * make.hardware.contexts + 2, 1)))
    frames += make.fast(make.rng.choice(make.library.clean, 2 * make.contexts))
    frames += _hard(make, 2) + make.ordinary(4)
    return [Send([replace(frame, long_wait=_longest_turn(make)) for frame in frames])]


def _longest_turn(make: Maker) -> int:
    """More clocks than the first stage and the ports can take for a frame."""
    mode = make.interface.info.modes[0]
    return make.design.max_iterations + make.beats + mode.input_beats + 3 * mode.output_beats + 16


def _both_finish(make: Maker) -> list[Step]:
    """A result of the second stage falls due at every phase of a stream of the first's.

    Clean frames leave back to back, one in every `period` clocks or fewer. Delaying them by each
    number of clocks up to that makes both stages want the output in the same clock.
    """
    if not len(rows := _handed_on(make)):
        return []
    mode = make.interface.info.modes[0]
    period = max(mode.input_beats, mode.output_beats, 3)
    by_iterations = _by_iterations(make)
    script: list[Step] = []
    for turn in range(min(period, _MOST_PHASES)):
        hard = make.fast(rows[:1], **{"handed on": 1})
        delay = make.fast(by_iterations[turn % len(by_iterations)][None])
        # The stream must outlast the frame's way through the second stage, which has it alone.
        passes = hard[0].fields["iterations"] + 2
        clocks = passes * (2 * make.hardware.iteration_clocks + _PIPELINE_CLOCKS) + mode.n
        easy = make.fast(make.rng.choice(make.library.clean, clocks // period + 16))
        script += [Send(hard + delay + easy), Drain()]
    return script


def _by_iterations(make: Maker) -> Array:
    """A frame for each number of iterations in which the first stage was seen to finish."""
    samples, decoded = make.library.hard
    samples = np.concatenate([make.library.clean[:1], make.library.ordinary, samples])
    decoded = make.library.fast(samples)
    _, rows = np.unique(decoded.iterations[decoded.stage == 0], return_index=True)
    chosen: Array = samples[decoded.stage == 0][rows]
    return chosen


def _misframed(make: Maker) -> list[Step]:
    """The ring must pad a short frame as the first stage did, and keep its framing error."""
    frames: list[Frame] = []
    for row in _handed_on(make)[-4:]:
        for beats in {1, make.beats // 2, make.beats - 1, make.beats} - {0}:
            samples = row.copy()
            samples[beats * make.interface.s_axis.samples_per_beat :] = 0
            frame = make.exact(samples)
            frames += [
                replace(
                    frame,
                    tdata=frame.tdata[:beats],
                    tuser=frame.tuser[:beats],
                    tlast=beats < make.beats,
                    fields=frame.fields | {"framing_error": 1},
                    marks={"handed on": frame.fields["stage"]},
                ),
                *make.ordinary(1),
            ]
    return [Send(frames)]


def _resets_in_stages(make: Maker) -> list[Step]:
    """From the first stage to the second's result, and then with a full queue."""
    design, script = make.design, list[Step]()
    second = design.algorithm.rule.second_limit * make.hardware.iteration_clocks
    waits = np.linspace(0, second, _RESETS).astype(int) + design.max_iterations + make.beats
    for wait in [design.max_iterations // 2, *waits.tolist()]:
        frames = make.fast(make.library.slowest[None])
        script += [Send(frames, beats=beats_in(frames)), Reset(clocks=wait)]
        script += [Send(_hard(make, 1) + make.ordinary(2)), Drain()]
    for stalled in (False, True):
        script += [Send(_hard(make, make.contexts + 2)), Reset(out_beat=0, stalled=stalled)]
        script += [Send(make.ordinary(2) + _hard(make, 2)), Drain()]
    return script


_scenario = partial(Scenario, excuse=_none_handed_on)
SCENARIOS = (
    *FLOW,
    *(each for each in DECODING if each.name not in ("syndrome-weights", "iteration-limit")),
    Scenario("iteration-limit", "frames at both limits", ("both limits",), _limits, searched=True),
    _scenario("hard-runs", "frames handed on", ("handed on",), _hard_runs),
    Scenario("full-queue", "frames held back", ("held back",), _full_queue, excuse=_never_full),
    Scenario("both-finish", "contended results", ("contended",), _both_finish, excuse=_never_both),
    *FRAMING,
    _scenario(
        "misframed-hard",
        "frames handed on",
        ("handed on",),
        _misframed,
        applies=lambda interface: not interface.info.dma,
    ),
    *RESETS,
    _scenario("reset-in-stages", "resets", ("resets in flight",), _resets_in_stages),
)
