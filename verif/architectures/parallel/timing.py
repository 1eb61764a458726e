"""The clocks of a parallel core, for the model of its queue."""

from codegen.architectures import plan_core
from spec import Design
from spec.parallel.rule import WEIGHT_DELAY
from verif.fifo.timing import Stage

# A frame holds the nodes for its iterations and this many clocks more.
_OVERHEAD = 2
# One that fails also waits for its unsatisfied checks to be counted.
_COUNTING = WEIGHT_DELAY - 1
_PORT_REGISTERS = 4


def stages(design: Design, mode: int) -> list[Stage]:
    core, limit = plan_core(design), design.max_iterations
    stage = Stage(
        passes=lambda run: run.iterations + _OVERHEAD + _COUNTING * (run.syndrome_weight > 0),
        most_passes=limit + _OVERHEAD + _COUNTING,
        contexts=1,
        shared=1,
        alone=1,
        load=core.modes[mode].load_clocks,
        setup=0,
        unload=-(-design.code.n // core.bits_per_beat),
        release=0,
        latency=_PORT_REGISTERS,
        buffered=True,
    )
    return [stage]
