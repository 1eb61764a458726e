"""The registers that the proof watches, and the bounds that it proves."""

from dataclasses import replace
from pathlib import Path

from codegen.architectures import plan_core
from spec import Design
from verif.architectures.layered.bounds import RELEASE, Bounds
from verif.proof.kernel import Kernel, Monitor
from verif.proof.limits import PORT_STAGES, Limits, Ports

KERNEL = Kernel(
    name="layered",
    count="decode::frames_{}_iterations",
    own_limit="decode::frames_{}_limit",
    owners=Monitor(
        Path(__file__).with_name("owners.sv"),
        {
            "vacant": "next_turn<Loading>::waiting",
            "loader_busy": "load_frames::busy",
            "loader_context": "load_frames::context",
            "to_check": "next_turn<Checker>::waiting",
            "to_iterate": "next_turn<Lanes>::waiting",
            "resting": "rest_contexts::resting",
            "to_send": "next_turn<Unloading>::waiting",
            "output_setting_up": "unload_frames::setting_up",
            "output_context": "unload_frames::context",
            "freed": "decode::freed",
        },
        optional=("loader_context", "output_context"),
    ),
    cut_statics=(
        "OnesCounter<UnsatisfiedRows>::counts_*",
        "weigh::weight",
        "regroup<Unloading>::result_*",
    ),
)


def kernel_limits(bounds: Bounds) -> Limits:
    """Of the kernel alone. A frame waits in the loader, in the beat before it, or in both."""
    after_check = max(bounds.iterate, bounds.await_output)
    return Limits(
        contexts=bounds.contexts,
        iterations=bounds.iterations,
        waiting=2,
        leaving=2,
        capacity=bounds.contexts + 4,
        load=bounds.load + bounds.output_turn + RELEASE,
        first_pass=bounds.check + after_check,
        next_pass=bounds.check + after_check,
        last_pass=bounds.check + bounds.await_output,
        send=bounds.output_turn,
    )


def limits(design: Design, ports: Ports) -> Limits:
    own, departing = kernel_limits(Bounds(plan_core(design))), ports.departing(staged=0)
    return replace(
        own,
        waiting=own.waiting + ports.arriving,
        leaving=own.leaving + departing,
        capacity=own.capacity + ports.arriving + departing,
        load=own.load + ports.converting + PORT_STAGES,
        send=own.send + PORT_STAGES,
    )
