"""The registers that the proof watches, and the bounds that it proves."""

from pathlib import Path

from spec import Design
from verif.proof.kernel import Kernel, Monitor
from verif.proof.limits import PORT_STAGES, Limits, Ports

# The kernel's stages, in clocks, rounded up.
_SETUP_STAGES = 40
_REST_STAGES = 10
_VERDICT_STAGES = 16

KERNEL = Kernel(
    name="lanes",
    count="schedule::iterations_done_{}",
    owners=Monitor(
        Path(__file__).with_name("owners.sv"),
        {
            "in_frame": "accept_beat::in_frame",
            "occupied": "accept_beat::occupied",
            "iterating": "decode::decoding",
            "unsent": "decode::unsent",
            "issuing": "schedule::issuing",
        },
    ),
    cuts=("w:satisfied*", "w:s0", "t:*_count_six", "c:stored_decisions*"),
)


def limits(design: Design, ports: Ports) -> Limits:
    hardware, departing = ports.info.hardware, ports.departing(staged=1)
    contexts = hardware.contexts
    one_round = contexts * hardware.groups + _REST_STAGES
    columns = design.code.n // (ports.info.code.z or 1)
    setup = columns + ports.converting + _SETUP_STAGES
    return Limits(
        contexts=contexts,
        iterations=design.max_iterations,
        waiting=contexts + ports.arriving,
        leaving=contexts + departing,
        capacity=2 * contexts + ports.arriving + departing,
        load=2 * hardware.load_clocks + ports.beats_in + setup,
        first_pass=contexts * ports.beats_out + one_round,
        next_pass=one_round,
        last_pass=one_round + _VERDICT_STAGES,
        send=ports.beats_out + PORT_STAGES,
    )
