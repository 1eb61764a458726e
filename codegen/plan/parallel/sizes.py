"""The limits of the parallel core, and the widths of its streams."""

from dataclasses import replace

from codegen.plan.core import unsent_bits
from spec import Code, Design, InputError
from spec.design import DMA_WIDTHS
from spec.parallel.rule import SAMPLE_BITS

WIDEST_WORD = 1024  # of an ap_uint in Vitis
MAX_BITS = 4096
# More checks could not be counted within the rule's delay.
MAX_CHECKS = 6144
MAX_CHECK_DEGREE = 256
# A frame takes about 17 clocks to decode, so a faster stream would only cost LUTs.
USUAL_BEATS = 12


def obstacle(code: Code) -> str | None:
    """Why a parallel core cannot be built for this code, if it cannot."""
    if reason := unsent_bits(code):
        return reason
    for what, count, limit in (
        ("bits", code.n, MAX_BITS),
        ("checks", code.m, MAX_CHECKS),
        ("bits in one check", max(map(len, code.checks)), MAX_CHECK_DEGREE),
    ):
        if count > limit:
            return (
                f"it has {count:,} {what}, and the parallel core takes up to {MAX_BITS:,} bits, "
                f"{MAX_CHECKS:,} checks and {MAX_CHECK_DEGREE} bits in a check"
            )
    return None


def beat_width(design: Design, key: str) -> int:
    """`key` is samples_per_beat or bits_per_beat."""
    n = design.code.n
    widest = min(n, WIDEST_WORD // SAMPLE_BITS if key == "samples_per_beat" else WIDEST_WORD)
    usual = min(8 * -(-n // (8 * USUAL_BEATS)), widest)
    width: int = getattr(design.hardware, key) or usual
    if width > widest:
        raise InputError(f"{key} = {width} (--{key.replace('_', '-')}): use 1 to {widest}")
    return width


def fit_to_records(design: Design) -> Design:
    """The core's beats may have any width, and powers of two need the least regrouping."""
    hardware = design.hardware

    def fitted(key: str, most: int) -> int:
        rounded = 1 << (beat_width(design, key) - 1).bit_length()
        return getattr(hardware, key) or min(rounded, most, design.code.n)

    samples = fitted("samples_per_beat", (hardware.dma_bits or DMA_WIDTHS[-1]) // 8)
    bits = fitted("bits_per_beat", DMA_WIDTHS[-1] // 2)
    return replace(design, hardware=replace(hardware, samples_per_beat=samples, bits_per_beat=bits))
