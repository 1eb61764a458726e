"""Every decision about a parallel core's hardware."""

from codegen.plan.core import Architecture, Core, Mode
from codegen.plan.parallel import area, tables, wiring
from codegen.plan.parallel.sizes import beat_width, fit_to_records, obstacle
from spec import Design, lfsr
from spec.parallel import rule as fixed

# One arrives, one is decoded and one leaves.
FRAMES_IN_FLIGHT = 3

BLOCKS = {
    "receive": "front end",
    "decode": "nodes",
    "decide": "nodes",
    "form_syndrome": "checks",
    "count_unsatisfied": "syndrome weight",
    "perturb": "noise",
    "next_step": "schedule",
    "send": "output",
}


def plan_parallel(design: Design) -> Core:
    rule = design.parallel
    assert rule is not None
    code, wires = design.code, wiring.wire(design.code)
    samples_per_beat = beat_width(design, "samples_per_beat")
    bits_per_beat = beat_width(design, "bits_per_beat")
    nodes = [tables.node_tables(rule.node(group.degree)) for group in wires.nodes]
    mode = Mode(
        code=code,
        samples=code.n,
        positions=range(code.n),
        iteration_clocks=1,
        load_clocks=-(-code.n // samples_per_beat),
    )
    return Core(
        design=design,
        title="parallel, this project's variant of HARS",
        samples_per_beat=samples_per_beat,
        bits_per_beat=bits_per_beat,
        modes=(mode,),
        frames_in_flight=FRAMES_IN_FLIGHT,
        in_order=True,
        # Only for programs written against earlier releases: nothing here reads these keys.
        hardware={
            "lanes": code.n,
            "groups": 1,
            "contexts": FRAMES_IN_FLIGHT,
            "slots": [group.degree for group in wires.nodes],
        },
        blocks=BLOCKS,
        template_values={
            "rule": rule,
            "wires": wires,
            "nodes": nodes,
            "magnitude_bits": fixed.SAMPLE_BITS - 1,
            "count_clocks": fixed.WEIGHT_DELAY - 1,
            "neutral": -tables.LOWEST_BIAS,
            "count_bits": (wires.nodes[-1].degree + 1).bit_length(),
            "tables": tables,
            "wiring": wiring,
            "fixed": fixed,
            "lfsr": lfsr,
        },
        frame_limit=design.hardware.frame_limit,
        mapping="few-wires",
        # Mapped for delay, a node's two LUTs become up to eight, by the luck of its tables.
        least_area=("node_block",),
        estimate=area.estimate(code, wires, nodes, samples_per_beat, bits_per_beat),
    )


PARALLEL = Architecture(plan=plan_parallel, obstacle=obstacle, fit_to_records=fit_to_records)
