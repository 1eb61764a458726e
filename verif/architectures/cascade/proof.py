"""The registers that the proof watches, and the bounds that it proves."""

from dataclasses import replace
from pathlib import Path

from spec import Design
from verif.architectures.cascade.bounds import Bounds
from verif.architectures.layered import proof as layered
from verif.architectures.parallel import proof as parallel
from verif.proof.kernel import Monitor
from verif.proof.limits import Limits, Ports
from verif.proof.statics import RUNNING

KERNELS = (parallel.KERNEL, replace(layered.KERNEL, cuts=("*_decisions_fifo_ram/t:$memrd*",)))
HAND_OVER = Monitor(
    Path(__file__).with_name("hand_over.sv"),
    {
        "running": RUNNING,
        "first_sending": "parallel::send::sending",
        "first_may_send": "cascade::decode::first_may_send",
        "first_beat": "parallel::send::beat",
        "first_weight": "parallel::send::status_syndrome_weight",
        "reading": "merge_results::reading",
        "result_beat": "merge_results::beat",
    },
    optional=("first_beat", "result_beat"),
)
# Between the ring and the second stage: a wide beat, and a narrow one.
_FEEDING = 2
# Results in the FIFO and before it.
_GATHERED = 2


def limits(design: Design, ports: Ports) -> Limits:
    bounds = Bounds(design)
    first, second = (
        parallel.limits(bounds.first_design, ports),
        layered.kernel_limits(bounds.second),
    )
    second = replace(
        second,
        waiting=second.waiting + bounds.queue + _FEEDING,
        leaving=second.leaving + _GATHERED,
        capacity=second.capacity + bounds.queue + _FEEDING + _GATHERED,
        load=second.load + bounds.feed,
        send=second.send + bounds.gather,
    )
    leaving = 1 + ports.departing(staged=1)
    whole = replace(
        first,
        waiting=first.waiting + 1,
        leaving=leaving,
        load=first.load + bounds.beats_in + bounds.to_free_slot,
        second=second,
        pass_on=bounds.pass_on,
    )
    return replace(whole, capacity=1 + whole.waiting + whole.places + leaving)
