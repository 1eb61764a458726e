"""The lanes' test plan: the final vote, and frames that overtake each other."""

import numpy as np

from codegen.plan.lanes.clocks import LOOP_LATENCY
from ref.arrays import Array
from verif.plan.decoder_scenarios import DECODING
from verif.plan.frames import Maker
from verif.plan.library import Library
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS
from verif.plan.scenario import Scenario
from verif.sim.script import Drain, Frame, Send, Step

_TIES_WANTED = 8
_TIE_CANDIDATES = 200
_FINISHES = 10


def _vote_ties(make: Maker) -> list[Step]:
    """Enough ties that a rule which favours 0 or 1 is unlikely to get all of them right."""
    if _odd_window(make):
        return [Send([make.exact(row) for row in make.library.hopeless[:1]])]
    frames: list[Frame] = []
    for row in make.library.hopeless[:_TIE_CANDIDATES]:
        if make.library.exact(row).vote_ties:
            frames.append(make.exact(row))
        if sum(frame.marks["ties"] for frame in frames) >= _TIES_WANTED:
            break
    return [Send(frames)]


def _odd_window(make: Maker) -> str | None:
    return "the vote window is odd" if make.design.vote_window % 2 else None


def _out_of_order(make: Maker) -> list[Step]:
    slow = make.exact(make.library.slowest)
    return [Send([slow, *make.clean(2), *make.ordinary(2 * make.contexts)])]


def _never_overtaken(make: Maker) -> str | None:
    if make.contexts == 1:
        return "one context"
    hardware, iterations = make.hardware, make.library.hard[1].iterations.max()
    quick = iterations * hardware.groups < hardware.load_clocks
    return "decoding is quicker than loading" if quick else None


def _photo_finish(make: Maker) -> list[Step]:
    """All contexts finish together: the earlier a frame arrives, the longer it takes."""
    groups = make.hardware.groups
    rounds = np.maximum(np.arange(1, make.contexts) * groups, groups + LOOP_LATENCY)
    leads = np.cumsum([0, *make.hardware.load_clocks / rounds[::-1]])[::-1]
    script: list[Step] = []
    for _ in range(_FINISHES):
        rows = _ending_after(make.library, leads + make.rng.uniform(-1, 1, make.contexts))
        script += [Send(make.bulk(rows)), Drain()]
    return script


def _ending_after(library: Library, more: Array) -> Array:
    """Frames that take about so many iterations more than a quick one."""
    samples, decoded = library.hard
    wanted = np.quantile(decoded.iterations, 0.1) + more
    rows: Array = samples[np.abs(decoded.iterations - wanted[:, None]).argmin(axis=1)]
    return rows


SCENARIOS = (
    *FLOW,
    *DECODING,
    Scenario("vote-ties", "tied votes", ("ties",), _vote_ties, excuse=_odd_window, searched=True),
    Scenario("out-of-order", "overtakes", ("overtakes",), _out_of_order, excuse=_never_overtaken),
    Scenario("photo-finish", "frames", ("frames",), _photo_finish),
    *FRAMING,
    *RESETS,
)
