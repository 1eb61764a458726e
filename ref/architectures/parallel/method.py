"""How the parallel decoder is calibrated."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ref.architectures.parallel.space import ParallelSpace
from ref.calibration.journal import spelt
from ref.calibration.meter import Meter
from ref.calibration.method import Descent, Round, Vector, settled
from ref.outcomes import Counts
from spec import Design
from spec.parallel.defaults import rule_from_degrees

# Its cost is smoother than that of the lanes, and its frames are slow where they fail.
ROUNDS: tuple[Round, ...] = (Round(30, 24, 1.0, 128, 2), Round(40, 32, 0.7, 384, 3))
_LOWEST_POINT_FER = 0.01
_STEP_DB = 0.5
_FIRST_DRAWS = range(0, 12_000, 40)
_FIRST_DRAW_FINALISTS = 20


def errors(design: Design, counts: Counts) -> float:
    # Nearly all errors are frames that run out of iterations, so the spread of the iterations
    # tells of them long before enough have been seen to count.
    squares = counts.squared_iterations + counts.frame_errors * design.max_iterations**2
    return math.sqrt((squares + 1) / counts.frames)


def default_points(design: Design, count: int, meter: Meter) -> tuple[float, ...]:
    (lowest,) = meter.locate(design, [_LOWEST_POINT_FER])
    return tuple(lowest + _STEP_DB * i for i in range(count))


def improved(
    design: Design, points: Sequence[float], frames: int, meter: Meter, descend: Descent
) -> Design:
    design = _with_best_first_draw(design, points, frames, meter)
    assert design.parallel
    space = ParallelSpace(design, design.parallel, meter.search.keep_scale)

    def costs(vectors: list[Vector]) -> list[float]:
        return meter.costs(list(map(space.candidate, vectors)), points, frames)

    means = descend(space.start(), costs)
    # Rounding an average can land on integers that were never tried together.
    finalists = [space.candidate(settled(means)), design, *map(space.candidate, means[-8:])]
    return meter.best(finalists, points, 32 * frames)


def neutral(design: Design) -> Design:
    return replace(design, parallel=rule_from_degrees(design.code))


def numbers(design: Design) -> dict[str, Any]:
    assert design.parallel
    return asdict(design.parallel)


def key(design: Design) -> object:
    assert design.parallel
    node_fields = "degree noise cuts terms momentum threshold"
    nodes = tuple(spelt("NodeRule", node, node_fields) for node in design.parallel.nodes)
    fields = "scale warm_up quiet busy shake restart first_draw nodes calibrated_for fingerprint"
    return spelt("ParallelRule", design.parallel, fields, nodes=nodes)


def labelled(design: Design) -> Design:
    return _with(design, calibrated_for=design.code.name, fingerprint=design.code.fingerprint)


def _with_best_first_draw(
    design: Design, points: Sequence[float], frames: int, meter: Meter
) -> Design:
    """Every frame starts on the same few draws, and some runs of them suit a code better."""
    firsts = _FIRST_DRAWS[:: math.ceil(1 / math.sqrt(meter.search.effort))]
    starts = [_with(design, first_draw=first) for first in firsts]
    ranks = np.argsort(meter.costs(starts, points[-1:], 2 * frames), kind="stable")
    finalists = [design, *(starts[i] for i in ranks[:_FIRST_DRAW_FINALISTS])]
    return meter.best(finalists, points, 8 * frames)


def _with(design: Design, **changes: Any) -> Design:
    assert design.parallel
    return replace(design, parallel=replace(design.parallel, **changes))
