"""Every decision about a layered core's hardware."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from codegen.plan.block_rams import block_rams
from codegen.plan.core import Architecture, Core, Mode
from codegen.plan.layered import area, passes, tables
from codegen.plan.layered.rotator import plan_rotator
from codegen.plan.layered.shapes import shapes_of
from codegen.plan.layered.sides import plan_loading, plan_unloading
from codegen.plan.layered.sizes import beat_width, plan_memories
from spec import Code, Design, InputError
from spec.layered.algorithm import why_not
from spec.layered.rule import LayeredRule

BLOCKS = {
    "decode": "frames",
    "load_frames": "input",
    "schedule": "schedule",
    "plan_visit": "schedule",
    "run_lanes": "lanes",
    "access_store": "sums and rotators",
    "check_frames": "parity check",
    "unload_frames": "output",
}


def plan_layered(design: Design) -> Core:
    rule = design.rule
    assert isinstance(rule, LayeredRule)
    shapes = shapes_of(design, rule)
    results = [_result_positions(design, code) for code in design.modes]
    sent = [code.sent_positions for code in design.modes]
    samples_per_beat = beat_width(design, "samples_per_beat", shapes, sent)
    bits_per_beat = beat_width(design, "bits_per_beat", shapes, results)

    memories, walk = plan_memories(design, rule, shapes), passes.plan_walk(shapes)
    loading = plan_loading(shapes, samples_per_beat)
    unloading = plan_unloading(shapes, results, bits_per_beat)
    magnitudes = tables.magnitudes(rule)
    shortens = any(code.shortened for code in design.modes)
    edge_rom = block_rams(len(walk.edges.words), walk.edges.width, true_dual_port=True)
    blocks = memories.block_rams + edge_rom
    rotator = plan_rotator({shape.width for shape in shapes})
    return Core(
        design=design,
        title=f"layered min-sum, {memories.lanes} lanes, {memories.contexts} contexts",
        samples_per_beat=samples_per_beat,
        bits_per_beat=bits_per_beat,
        modes=tuple(
            Mode(
                code=shape.code,
                samples=shape.code.sent,
                positions=positions,
                iteration_clocks=shape.visits,
                load_clocks=clocks,
            )
            for shape, positions, clocks in zip(shapes, results, loading.clocks, strict=True)
        ),
        # A result that is leaving has given up its context.
        frames_in_flight=memories.contexts + 1,
        in_order=memories.contexts == 1,
        hardware={"lanes": memories.lanes, "contexts": memories.contexts},
        blocks=BLOCKS,
        template_values={
            "rule": rule,
            "memories": memories,
            "walk": walk,
            "timing": passes,
            "rotator": rotator,
            "loading": loading,
            "unloading": unloading,
            "shapes": shapes,
            "parts": max(shape.parts for shape in shapes),
            "largest_degree": max(len(row) for shape in shapes for row in shape.blocks.rows),
            "magnitudes": magnitudes,
            "magnitude_index_bits": (len(magnitudes) - 1).bit_length(),
            "clipped_samples": tables.clipped_samples(rule),
            "loaded_bits": rule.sum_bits if shortens else rule.sample_bits,
            "known_zero": rule.sum_range[1] if shortens else 0,
            "refusal_run": len(unloading.runs) - 1,
        },
        selects_mode=True,
        frame_limit=True,
        mapping="few-wires",
        shrink_by=("lanes", "contexts"),
        block_rams=blocks,
        estimate=area.estimate(memories, rotator, walk, loading, unloading, blocks),
    )


def _result_positions(design: Design, code: Code) -> Sequence[int]:
    if not design.hardware.information_bits:
        return range(code.n)
    if not code.k:
        raise InputError(f"{code.name} has no information bits: drop --information-bits")
    return code.information_positions


def _fewer_lanes(design: Design) -> Iterator[Design]:
    assert isinstance(design.rule, LayeredRule)
    if design.hardware.lanes:
        return
    shapes = shapes_of(design, design.rule)
    needed = max((shape.width for shape in shapes if shape.blocks.has_sums), default=1)
    widest = max(shapes, key=lambda shape: shape.width)
    for lanes in range(widest.width - 1, needed - 1, -1):
        if widest.blocks.z % lanes == 0:
            yield replace(design, hardware=replace(design.hardware, lanes=lanes))


LAYERED = Architecture(plan=plan_layered, obstacle=why_not, smaller=_fewer_lanes)
