"""How the paper's decoder is calibrated."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from operator import add
from typing import Any

from ref.architectures.lanes.space import NEUTRAL, Space
from ref.architectures.lanes.variants import mean_s0
from ref.calibration.journal import spelt
from ref.calibration.meter import Meter
from ref.calibration.method import Descent, Round, Vector, settled
from ref.outcomes import Counts
from spec import Design

# On a noisy cost, many rough measurements steer better than a few precise ones.
ROUNDS: tuple[Round, ...] = (
    Round(16, 24, 1.5, 256, 1),
    Round(16, 32, 1.0, 512, 2),
    Round(30, 64, 0.7, 1024, 3),
)
# From the waterfall down to the start of the floor.
_TARGET_FERS = (0.06, 0.008, 0.0012)


def errors(design: Design, counts: Counts) -> float:
    # A few errors are added, so that a lucky run without any does not win outright.
    return (counts.bit_errors + 8) / counts.bits


def default_points(design: Design, count: int, meter: Meter) -> tuple[float, ...]:
    return meter.locate(design, _TARGET_FERS[:count])


def improved(
    design: Design, points: Sequence[float], frames: int, meter: Meter, descend: Descent
) -> Design:
    # Spanning the S0 of nearly all frames at these points.
    low, high = (mean_s0(design.code, p, meter.search.link) for p in (max(points), min(points)))
    space = Space(design, max(low - 2 * math.sqrt(low), 0), high + 2 * math.sqrt(high) + 2)

    def costs(vectors: list[Vector]) -> list[float]:
        candidates = list(map(space.candidate, vectors))
        penalties = map(space.penalty, vectors, candidates)
        return list(map(add, meter.costs(candidates, points, frames), penalties))

    return space.candidate(settled(descend(space.start(), costs)))


def neutral(design: Design) -> Design:
    return replace(design, parameters=NEUTRAL)


def numbers(design: Design) -> dict[str, Any]:
    return asdict(design.parameters)


def key(design: Design) -> object:
    p = design.parameters
    mappings = {
        name: spelt("Mapping", getattr(p, name), "slope intercept min max")
        for name in ("w", "alpha", "decay", "eta")
    }
    fields = "w alpha decay eta theta_0 theta_reset calibrated_for fingerprint slopes_scaled"
    return spelt("Parameters", p, fields, **mappings)


def labelled(design: Design) -> Design:
    code = design.code
    parameters = replace(design.parameters, calibrated_for=code.name, fingerprint=code.fingerprint)
    return replace(design, parameters=parameters)
