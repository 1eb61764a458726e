"""The properties in words. contract.sv and owners.sv have them as `holds_` and `shows_`."""

from typing import NamedTuple

from verif.proof.limits import Limits


class Property(NamedTuple):
    statement: str
    example: str  # the situation that must be reached, so that it does not hold trivially


def properties(limits: Limits, dma: bool) -> dict[str, Property]:
    unit = "the answer to a transfer" if dma else "a frame"
    return {
        "stream": Property(
            "A beat stays valid and unchanged until it is taken", "a stalled beat is taken"
        ),
        "tlast": Property(f"TLAST is on the last beat of {unit}, and no other", "TLAST leaves"),
        "count": Property(
            f"Frames in less frames out is between 0 and {limits.capacity}",
            "three frames are inside",
        ),
        "owners": Property(
            "No context has two owners", "a context goes from one owner to the next"
        ),
        "id": Property(
            "Every id that came in leaves exactly once",
            "an id leaves while another frame is inside",
        ),
        "latency": Property(
            f"With a ready receiver, a loaded frame leaves within {limits.latency:,} clocks",
            "a frame finishes at the iteration limit",
        ),
    }
