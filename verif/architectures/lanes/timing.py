"""The clocks of a core with lanes, for the model of its queue."""

import numpy as np

from codegen.plan.lanes import clocks
from codegen.plan.lanes.plan import make_plan
from ref.arrays import Array
from spec import Design
from verif.fifo.timing import Stage


def passes(design: Design, iterations: Array) -> Array:
    """An iteration is a pass through the lanes. So are the vote, and copying a clean frame."""
    counts: Array = np.maximum(iterations + (iterations == design.max_iterations), 1)
    return counts


def stages(design: Design, mode: int) -> list[Stage]:
    plan = make_plan(design)
    sizes = plan.sizes
    stage = Stage(
        passes=lambda frames: passes(design, frames.iterations),
        most_passes=design.max_iterations + 1,
        contexts=sizes.contexts,
        shared=sizes.groups,
        alone=max(sizes.groups + clocks.LOOP_LATENCY, clocks.SHORTEST_ROUND),
        load=len(plan.load.steps),
        setup=len(plan.weigh.steps) + sizes.phases + clocks.SETUP_LATENCY,
        unload=design.code.n // sizes.bits_per_beat,
        release=clocks.VERDICT_LATENCY + clocks.RELEASE_LATENCY,
        latency=clocks.VERDICT_LATENCY,
    )
    return [stage]
