"""The sizes of a core with lanes, and estimates for each."""

import numpy as np

from codegen.plan.lanes.area import estimate_luts
from codegen.plan.lanes.clocks import estimate_clocks
from codegen.plan.lanes.plan import make_plan
from codegen.plan.lanes.sizes import lane_choices, resolve_sizes
from ref import Decoded
from spec import Design
from verif.sweep.sizes import Estimate, Size, Sizing


def _resolve(design: Design) -> Size:
    sizes = resolve_sizes(design)
    return Size(sizes.lanes, sizes.contexts, sizes.samples_per_beat)


def _estimate(design: Design, mode: int, decoded: Decoded) -> Estimate:
    # An iteration is a pass through the lanes. So are the final vote, and copying a clean frame.
    voted = decoded.iterations == design.max_iterations
    passes = [int(count) for count in np.maximum(decoded.iterations + voted, 1)]
    plan = make_plan(design)
    return Estimate(estimate_clocks(plan, passes), estimate_luts(plan))


SIZING = Sizing(
    lane_choices=lambda design: lane_choices(design.code), resolve=_resolve, estimate=_estimate
)
