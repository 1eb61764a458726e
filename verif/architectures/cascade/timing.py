"""The clocks of a cascade, for the model of its queue: those of its two stages."""

from dataclasses import replace

import numpy as np

from codegen.architectures import plan_core
from ref.arrays import Array
from ref.outcomes import Outcomes
from spec import Design
from verif.architectures.layered import timing as layered
from verif.architectures.parallel import timing as parallel
from verif.fifo.timing import Stage

# The clocks from the end of one wide beat, at the second stage's input, to the next.
_REFILL = 7
# Those of the registers before the first stage and behind it, and of a verdict's way to the queue.
_AROUND_FIRST, _VERDICT = 3, 20


def stages(design: Design, mode: int) -> list[Stage]:
    core, limit = plan_core(design), design.max_iterations
    (first,) = parallel.stages(core.parts[0].design, mode)
    (second,) = layered.stages(core.parts[1].design, mode)

    # The simulator adds up the iterations of both stages.
    def first_passes(frames: Outcomes) -> Array:
        unsolved, iterations = frames.iterations > limit, np.minimum(frames.iterations, limit)
        return first.passes(replace(frames, iterations=iterations, syndrome_weight=unsolved))

    def second_passes(frames: Outcomes) -> Array:
        passes = second.passes(replace(frames, iterations=frames.iterations - limit))
        return np.where(frames.iterations > limit, passes, np.nan)

    beats = -(-design.code.n // core.samples_per_beat)
    feeding = beats * (core.samples_per_beat // core.parts[1].samples_per_beat + _REFILL)
    return [
        replace(first, passes=first_passes, latency=first.latency + _AROUND_FIRST),
        replace(
            second,
            passes=second_passes,
            load=max(second.load, feeding),
            latency=second.latency + _VERDICT + first.unload,
            queue=core.hardware["queue"],
            in_ring=first.load + first.most_passes + first.unload + _VERDICT + feeding,
            freeing=_VERDICT,
        ),
    ]
