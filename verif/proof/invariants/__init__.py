"""Facts about the kernels' registers that carry the properties from one clock to the next.

None is trusted: the solver proves them along with the properties, and drops those that it cannot.
When a kernel changes under them, a proof becomes bounded, and never wrong.
"""

from collections.abc import Callable

from spec import Design
from verif.proof.invariants import dma, ports
from verif.proof.invariants.holders import Core
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.solver import Claim


def invariants(
    state: State, design: Design, around: Ports, of_kernel: Callable[[State, Design, Ports], Core]
) -> list[Claim]:
    """Their gates are added to the model."""
    core, closed = of_kernel(state, design, around), state.zero
    if around.dma:
        core, closed = dma.describe(state.within("dma"), core, around, around.dma)
    ports.describe(state, core, around, closed)
    return state.claims
