"""The widths of the encoder's rows and beats."""

import math
from typing import NamedTuple

from spec import Design, InputError
from spec.circulants import why_no_base

# Two rows must fit an ap_uint, whose limit is 1,024 bits.
MAX_LANES = 512
MAX_DEFAULT_LANES = 128
MIN_LANES = 8


class Sizes(NamedTuple):
    lanes: int  # the bits of a row
    input_bits: int
    output_bits: int
    sample_bits: int


def sample_bits(design: Design) -> int:
    """The wrappers move samples. To the DMA interface, a sample is a byte of information bits."""
    return 8 if design.hardware.interface == "dma" else 1


def choose_sizes(design: Design) -> Sizes:
    """`lanes` is an upper bound, since rows longer than a block column gain nothing."""
    hardware, z = design.hardware, 0
    for code in design.modes:
        if not code.circulants:
            raise InputError(
                f"{code.name} gets no encoder, which needs circulants: {why_no_base(code)}. "
                "Give the code's bits in quasi-cyclic order, or encode in software with "
                "`python -m ref encode`"
            )
        z = max(z, code.circulants.z)
    beat = hardware.bits_per_beat
    if beat and beat > MAX_LANES:
        raise InputError(
            f"bits_per_beat = {beat} is too wide for an encoder: use up to {MAX_LANES}"
        )
    rows = math.ceil(z / min(hardware.lanes or MAX_DEFAULT_LANES, MAX_LANES))
    lanes = max(math.ceil(z / rows), beat or 0, MIN_LANES)
    beat, sample = beat or lanes, sample_bits(design)
    return Sizes(lanes, max(beat // sample, 1) * sample, beat, sample)
