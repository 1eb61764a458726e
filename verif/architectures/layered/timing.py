"""The clocks of a layered core, for the model of its queue."""

from codegen.architectures import plan_core
from spec import Design
from verif.fifo.timing import Stage

# Fitted to the Verilog: the clocks that a check which fails in its first layer adds to an
# iteration, besides that layer; and the share of another frame's iteration that gets in the way.
_FAILED_CHECK, _JOSTLE = 21, 0.5
# The loader takes the lanes' memory for each word, and the lanes lose a little more than that.
_CLOCKS_A_LOADED_WORD = 1.5
# A result gives up its context this long before its last beat has left.
_OUTPUT_PIPELINE = 24
# With fewer lanes than Z the input is transposed, and stalls more than the plan counts. This factor
# is that of one core, with Z = 228 on 76 lanes.
_TRANSPOSING = 1.15


def stages(design: Design, mode: int) -> list[Stage]:
    core = plan_core(design)
    own, values = core.modes[mode], core.template_values
    shape, visits = values["shapes"][mode], own.iteration_clocks
    degrees = [len(row) for row in shape.blocks.rows if row]
    # A layer's last read waits for the writes of a longer one before it.
    waits = sum(max(other - degree, 0) for degree in degrees for other in degrees) / len(degrees)
    shared = visits + waits
    failed_check = _FAILED_CHECK + degrees[0]
    unload = max(-(-len(own.positions) // core.bits_per_beat), shape.words)
    loading = _CLOCKS_A_LOADED_WORD * shape.words / shared
    stage = Stage(
        passes=lambda frames: frames.iterations + loading,
        most_passes=design.max_iterations + loading,
        contexts=core.hardware["contexts"],
        shared=shared,
        alone=values["walk"].lone_clocks[mode] + failed_check,
        jostle=_JOSTLE * shared,
        load=own.load_clocks * (_TRANSPOSING if shape.parts > 1 else 1),
        setup=0,
        finish=visits,
        unload=unload,
        release=max(unload - _OUTPUT_PIPELINE, 0),
        latency=0,
    )
    return [stage]
