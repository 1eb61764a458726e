"""The sizes of a layered core, and estimates for each."""

from dataclasses import replace

import numpy as np

from codegen.plan.layered.core import LAYERED
from ref.outcomes import Decoded, Outcomes
from spec import Design
from verif.architectures.layered.timing import stages
from verif.fifo.timing import timeline
from verif.sweep.sizes import Estimate, Size, Sizing


def _lane_choices(design: Design) -> list[int]:
    """The usual number, and the divisors of its circulants' size below it."""
    usual = replace(design, hardware=replace(design.hardware, lanes=None))
    return sorted({_resolve(each).lanes for each in (usual, *LAYERED.smaller(usual))})


def _resolve(design: Design) -> Size:
    core = LAYERED.plan(design)
    return Size(core.hardware["lanes"], core.hardware["contexts"], core.samples_per_beat)


def _estimate(design: Design, mode: int, decoded: Decoded) -> Estimate:
    (stage,), area = stages(design, mode), LAYERED.plan(design).estimate
    assert area
    frames = replace(Outcomes.empty(len(decoded.iterations)), iterations=decoded.iterations)
    left = timeline([stage], [stage.passes(frames)], np.zeros(len(frames))).left
    return Estimate(float(left.max()), int(area["lut"]))


SIZING = Sizing(lane_choices=_lane_choices, resolve=_resolve, estimate=_estimate)
