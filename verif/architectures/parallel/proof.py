"""The registers that the proof watches, and the bounds that it proves."""

from pathlib import Path

from spec import Design
from spec.parallel.rule import WEIGHT_DELAY
from verif.proof.kernel import Kernel, Monitor
from verif.proof.limits import PORT_STAGES, Limits, Ports

KERNEL = Kernel(
    name="parallel",
    count="next_step::done",
    own_limit="decode::frame_limit",
    owners=Monitor(
        Path(__file__).with_name("owners.sv"),
        {"full": "receive::full", "iterating": "decode::iterating", "finished": "decode::finished"},
    ),
    cuts=("t:*_check_block*", "t:*_node_block*"),
    cut_statics=("send::beats_*",),
)


def limits(design: Design, ports: Ports) -> Limits:
    departing = ports.departing(staged=0)
    return Limits(
        contexts=1,
        iterations=design.max_iterations,
        waiting=1 + ports.arriving,
        leaving=2 + departing,
        capacity=3 + ports.arriving + departing,
        load=ports.beats_in + ports.converting + ports.beats_out + PORT_STAGES,
        first_pass=0,
        next_pass=0,
        last_pass=WEIGHT_DELAY + 1,
        send=ports.beats_out + PORT_STAGES,
    )
