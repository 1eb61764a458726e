"""The cascade: its two kernels, the ring between them, and the output that they share."""

from spec import Design
from verif.architectures.cascade.bounds import Bounds
from verif.architectures.cascade.invariants.feed import describe_feed
from verif.architectures.cascade.invariants.merge import describe_merge
from verif.architectures.cascade.invariants.ring import describe_ring
from verif.architectures.layered import invariants as layered
from verif.architectures.parallel import invariants as parallel
from verif.proof.invariants.holders import Core
from verif.proof.invariants.state import State
from verif.proof.limits import Ports


def describe(state: State, design: Design, ports: Ports) -> Core:
    bounds, behind = Bounds(design), state.second_stage()
    first = parallel.describe(state, bounds.first_design, ports)
    second, output = layered.describe_kernel(behind, bounds.second)

    state, behind = state.within("cascade"), behind.within("cascade")
    ring = describe_ring(state, bounds, first, ports.core_frames)
    describe_feed(behind, bounds, ring, second)
    merged = describe_merge(state, bounds, first, second, output)
    return Core(
        inlet=ring.inlet,
        has_whole=ring.has_whole,
        to_load=first.to_load + ring.to_admit,
        decoding_ids=first.decoding_ids,
        leaving=merged.leaving,
        next_out=merged.next_out,
        to_send=bounds.beats_out - merged.next_out,
    )
