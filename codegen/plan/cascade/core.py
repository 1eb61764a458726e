"""Every decision about a cascade's hardware that its two stages do not make themselves."""

import math
from dataclasses import replace
from typing import Any

from codegen.plan.block_rams import block_rams, depth
from codegen.plan.core import Architecture, Core
from codegen.plan.layered.core import LAYERED
from codegen.plan.layered.shapes import shapes_of
from codegen.plan.layered.sizes import WIDEST_BEAT
from codegen.plan.layered.sizes import beat_width as layered_width
from codegen.plan.parallel.core import PARALLEL
from codegen.plan.parallel.sizes import WIDEST_WORD
from codegen.plan.parallel.sizes import beat_width as parallel_width
from codegen.plan.streams import describe_streams
from spec import Code, Design
from spec.cascade.algorithm import Cascade

USUAL_QUEUE = 32
# The layered core regroups beats that do not divide its lanes, which is cheap only if narrow.
_WIDEST_MISFIT = 8
# The queue's control and the choice between the stages, less the ports that the stages have alone.
_FIXED_LUTS, _FIXED_FLIP_FLOPS = -200, -100

BLOCKS = {
    "cascade::decode": "queue",
    "admit": "queue",
    "keep_frames": "queue",
    "feed_second_stage": "queue",
    "gather_result": "merge",
    "merge_results": "merge",
}


def plan_cascade(design: Design) -> Core:
    stages, code = Cascade(design), design.code
    samples, second_samples = _widths(stages, "samples_per_beat")
    bits, second_bits = _widths(stages, "bits_per_beat")
    first = PARALLEL.plan(_with_beats(stages.first, samples, bits))
    second = LAYERED.plan(_with_beats(stages.second, second_samples, second_bits))
    (second_mode,) = second.modes

    queue = design.hardware.queue or USUAL_QUEUE
    beats_in, beats_out = -(-code.n // samples), -(-code.n // bits)
    # Results drain faster than the second stage is fed, so only those that it held can pile up.
    results = second.frames_in_flight + 2
    status_bits = describe_streams(second)["m_axis"]["tuser_bits"]
    own_rams = block_rams(queue * beats_in, samples * design.sample_bits)
    own_rams += block_rams(results * beats_out, bits) + block_rams(results * beats_out, status_bits)
    own = {
        "lut": _FIXED_LUTS + 2 * queue + 2 * samples + 5 * second_samples + bits,
        "ff": _FIXED_FLIP_FLOPS + 2 * queue + design.sample_bits * samples + bits,
        "bram36": own_rams / 2,
        "dsp": 0,
    }
    magnitudes = range(design.sample_limit + 1)
    by_sign_and_magnitude = [*magnitudes, *(-1 - magnitude for magnitude in magnitudes)]
    return Core(
        design=design,
        title=f"cascade: parallel, then {second.title}, with a queue of {queue}",
        samples_per_beat=samples,
        bits_per_beat=bits,
        modes=(replace(first.modes[0], iteration_clocks=second_mode.iteration_clocks),),
        frames_in_flight=queue + second.frames_in_flight,
        in_order=False,
        hardware={**second.hardware, "queue": queue},
        blocks=BLOCKS | _blocks_of(first, "first stage") | _blocks_of(second, "second stage"),
        template_values={
            "stages": stages,
            "second": second,
            "queue": queue,
            "ring_words": depth(queue * beats_in),
            "tag_words": depth(queue),
            "results": results,
            "result_words": depth(results * beats_out),
            "handed_on": [*map(stages.rule.handed_on, by_sign_and_magnitude)],
        },
        reports_stage=True,
        parts=(first, second),
        mapping=first.mapping,
        least_area=first.least_area,
        shrink_by=second.shrink_by,
        block_rams=second.block_rams + own_rams,
        estimate=_total(first.estimate, second.estimate, own),
    )


def _widths(stages: Cascade, key: str) -> tuple[int, int]:
    """A stream's beat at the ports, and at the second stage, where it is a divisor of that."""
    n, shapes = stages.design.code.n, shapes_of(stages.second, stages.rule.second)
    unset = _with_beats(stages.second, None, None)
    usual, outer = layered_width(unset, key, shapes, [range(n)]), parallel_width(stages.first, key)
    if not getattr(stages.design.hardware, key):
        widest = min(n, WIDEST_WORD // stages.sample_bits)
        outer = min(math.ceil(outer / usual), widest // usual) * usual
    divisors = [size for size in range(1, min(2 * usual, WIDEST_BEAT) + 1) if outer % size == 0]
    fitting = [size for size in divisors if shapes[0].width % size == 0 and 2 * size >= usual]
    narrow = [size for size in divisors if size <= _WIDEST_MISFIT]
    return outer, min(fitting or narrow[-1:], key=lambda size: abs(math.log(size / usual)))


def _with_beats(design: Design, samples: int | None, bits: int | None) -> Design:
    """A stage decides every bit of the code, whatever the interface keeps of them."""
    sizes: dict[str, Any] = {"samples_per_beat": samples, "bits_per_beat": bits}
    return replace(design, hardware=replace(design.hardware, information_bits=False, **sizes))


def _blocks_of(stage: Core, title: str) -> dict[str, str]:
    return {f"{stage.kernel}::{name}": f"{title}: {block}" for name, block in stage.blocks.items()}


def _total(*estimates: dict[str, float] | None) -> dict[str, float] | None:
    known = [estimate for estimate in estimates if estimate]
    if len(known) < len(estimates):
        return None
    totals = {key: sum(estimate[key] for estimate in known) for key in known[0]}
    return totals | {key: round(totals[key], -2) for key in ("lut", "ff")}


def _obstacle(code: Code) -> str | None:
    return PARALLEL.obstacle(code) or LAYERED.obstacle(code)


CASCADE = Architecture(
    plan=plan_cascade, obstacle=_obstacle, fit_to_records=PARALLEL.fit_to_records
)
