"""A plan of the lanes, as the manifest and the templates take it."""

from collections import Counter

from codegen.plan.core import Architecture, Core, Mode
from codegen.plan.lanes import tables
from codegen.plan.lanes.area import estimate_block_rams, estimate_resources
from codegen.plan.lanes.plan import Plan, make_plan
from codegen.plan.lanes.sizes import obstacle, smaller
from spec import Design

BLOCKS = {
    "receive": "front end",
    "find_minima": "front end",
    "weigh_checks": "weights",
    "fetch_weights": "weights",
    "schedule": "scheduler",
    "judge": "scheduler",
    "sum_checks": "lanes",
    "update_nodes": "lanes",
    "count_votes": "lanes",
    "decode": "lanes",
    "track_thresholds": "thresholds",
    "draw_noise": "noise",
    "track_syndrome": "syndrome",
    "send": "output",
}


def plan_lanes(design: Design) -> Core:
    plan = make_plan(design)
    sizes, code = plan.sizes, design.code
    mode = Mode(
        code=code,
        samples=code.n,
        positions=range(code.n),
        iteration_clocks=sizes.groups,
        load_clocks=len(plan.load.steps),
    )
    return Core(
        design=design,
        title=f"lanes {sizes.lanes}, groups {sizes.groups}, contexts {sizes.contexts}",
        samples_per_beat=sizes.samples_per_beat,
        bits_per_beat=sizes.bits_per_beat,
        modes=(mode,),
        frames_in_flight=sizes.contexts,
        in_order=False,
        hardware={
            "lanes": sizes.lanes,
            "groups": sizes.groups,
            "contexts": sizes.contexts,
            "slots": list(plan.layout.slots),
        },
        blocks=BLOCKS,
        template_values={
            "plan": plan,
            "tables": tables.all_tables(plan),
            "codes": tables,
            "derived": _derived(plan),
        },
        shrink_by=("lanes", "contexts"),
        block_rams=estimate_block_rams(plan),
        estimate=estimate_resources(plan),
    )


def _derived(plan: Plan) -> dict[str, int]:
    """The constants of config.h that are no field of the plan."""
    design, roms = plan.design, plan.roms
    return {
        "slots": sum(plan.layout.slots),
        "most_slots": max(plan.layout.slots),
        "largest_amplitude": max(roms.amplitudes),
        "largest_threshold": max(-design.initial_threshold, -design.reset_threshold),
        "rounded_bits": design.weight_scale.bit_length() - 1,
        "largest_weight_scale": max(roms.weight_scales),
        "most_column_steps": max(Counter(step.column for step in plan.load.steps).values()),
    }


LANES = Architecture(plan=plan_lanes, obstacle=obstacle, smaller=smaller)
