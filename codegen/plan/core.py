"""What an architecture gives the rest of codegen, and what its plan hands to the templates."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from spec import Code, Design


@dataclass(frozen=True, kw_only=True)
class Mode:
    """One code of a core, as the ports see it. A frame brings `samples`, and its result has the
    decisions of the code's bits at `positions`."""

    code: Code
    samples: int
    positions: Sequence[int]
    iteration_clocks: int
    load_clocks: int


@dataclass(frozen=True, kw_only=True)
class Core:
    """A planned kernel. Its folders and its C++ namespace are named `kernel`."""

    design: Design
    title: str  # its kind and size in a few words, for summaries
    samples_per_beat: int
    bits_per_beat: int
    modes: tuple[Mode, ...]
    frames_in_flight: int  # how many it holds at once
    in_order: bool  # results leave in the order in which their frames came
    hardware: dict[str, Any]  # its own keys of `hardware` in design.json
    blocks: dict[str, str]  # for each C++ function, the name under which its resources are reported
    template_values: dict[str, Any]

    # An encoder's samples are its information bits, so they are not the design's.
    role: Literal["decoder", "encoder"] = "decoder"
    own_sample_bits: int | None = None

    # The further fields of TUSER.
    selects_mode: bool = False  # `mode` in; `mode` and `mode_error` out
    frame_limit: bool = False  # `max_iterations` in
    reports_stage: bool = False  # `stage` out

    parts: tuple["Core", ...] = ()  # kernels that this one calls, each emitted into its own folder
    mapping: Literal["short-paths", "few-wires"] = "short-paths"  # the aim of Yosys and nextpnr
    least_area: tuple[str, ...] = ()  # C++ functions to map for the fewest LUTs, not for delay
    shrink_by: tuple[str, ...] = ()  # the keys of [hardware] that make it smaller
    block_rams: int = 0  # of 18 Kb, estimated
    estimate: dict[str, float] | None = None  # `lut`, `ff`, `bram36` and `dsp` on the 7 series

    @property
    def kernel(self) -> str:
        return self.design.architecture if self.role == "decoder" else self.role


def unsent_bits(code: Code) -> str | None:
    """The obstacle of a core that takes a sample for every code bit, as bit flipping does."""
    if code.punctured:
        return (
            f"it has {len(code.punctured):,} punctured bits, and bit flipping needs a sample's "
            "sign for every bit"
        )
    if not code.sends_all:
        return "it has shortened or fill bits, and this core takes a sample for each code bit"
    return None


@dataclass(frozen=True, kw_only=True)
class Architecture:
    """The entry of an architecture in `codegen.architectures`."""

    plan: Callable[[Design], Core]
    # Why it can have no hardware for this code, as a clause; None if it can.
    obstacle: Callable[[Code], str | None]
    # The design with its open stream widths chosen to suit the DMA interface.
    fit_to_records: Callable[[Design], Design] = lambda design: design
    # Smaller sizes, the fastest first, to try where the design leaves its size open.
    smaller: Callable[[Design], Iterable[Design]] = lambda design: ()
