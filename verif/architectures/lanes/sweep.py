"""The sizes of a core with lanes, and estimates for each."""

from codegen.plan.lanes.area import estimate_luts
from codegen.plan.lanes.clocks import estimate_clocks
from codegen.plan.lanes.plan import make_plan
from codegen.plan.lanes.sizes import lane_choices, resolve_sizes
from ref import Decoded
from spec import Design
from verif.architectures.lanes.timing import passes
from verif.sweep.sizes import Estimate, Size, Sizing


def _resolve(design: Design) -> Size:
    sizes = resolve_sizes(design)
    return Size(sizes.lanes, sizes.contexts, sizes.samples_per_beat)


def _estimate(design: Design, mode: int, decoded: Decoded) -> Estimate:
    plan = make_plan(design)
    clocks = estimate_clocks(plan, passes(design, decoded.iterations).tolist())
    return Estimate(clocks, estimate_luts(plan))


SIZING = Sizing(
    lane_choices=lambda design: lane_choices(design.code), resolve=_resolve, estimate=_estimate
)
