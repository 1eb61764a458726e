"""Facts about the kernels' registers that carry the properties from one clock to the next.

None is trusted: the solver proves them along with the properties, and drops those that it cannot.
When a kernel changes under them, a proof becomes bounded, and never wrong.
"""

from collections.abc import Callable

from codegen.plan.dma import plan_dma
from spec import Design
from verif.proof.invariants import dma, ports
from verif.proof.invariants.state import Core, State
from verif.proof.limits import Ports


def invariants(
    state: State, design: Design, around: Ports, of_kernel: Callable[[State, Design, Ports], Core]
) -> dict[str, int]:
    """A literal for each name. Their gates are added to the model."""
    core = of_kernel(state, design, around)
    if records := plan_dma(design, around.stored):
        core = dma.describe(
            state.within("dma"), core, records, around.info.bare.s_axis.samples_per_beat
        )
    ports.describe(state, core, dma=around.dma)
    return state.claims
