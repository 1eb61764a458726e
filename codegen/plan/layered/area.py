"""An estimate of a layered core's resources, counted as Yosys maps its parts."""

from math import ceil

from codegen.plan.layered.passes import Walk
from codegen.plan.layered.rotator import Rotator
from codegen.plan.layered.sides import Side
from codegen.plan.layered.sizes import Memories
from codegen.plan.packing import index_bits

# The schedule, the checker's control, and the two sides' counters and ports.
_FIXED_LUTS, _FIXED_FLIP_FLOPS, _CONTEXT_LUTS = 1070, 1300, 35
# What a LUT holds as a ROM.
_ROM_BITS = 48


def estimate(
    memories: Memories, rotator: Rotator, walk: Walk, loading: Side, unloading: Side, blocks: int
) -> dict[str, float]:
    """`blocks` counts block RAMs of 18 Kb."""
    rule, lanes = memories.rule, memories.lanes
    # Two adders and the saturation; the magnitude, the minima and the message; the parity check.
    lane = 3 * rule.sum_bits + 3.6 * rule.message_bits + 10
    # Past five bits, each of the two comparisons outgrows its one LUT.
    lane += 4 * max(rule.message_bits - 5, 0)
    luts = lanes * lane + rotator.multiplexers * (rule.sum_bits + 1)
    if not memories.queue_in_block_ram:
        luts += _lut_ram(memories.queue_words, lanes * (rule.sum_bits + 1))
    if not memories.signs_in_block_ram:
        luts += _lut_ram(memories.addresses, lanes)
    if not memories.rotations_in_block_ram:
        luts += 2 * _lut_ram(memories.addresses, index_bits(lanes))
    luts += sum(len(rom.words) * rom.width for rom in (walk.passes, walk.pass_after)) / _ROM_BITS
    luts += _side_luts(loading, rule.sample_bits) + _side_luts(unloading, 1)
    held = lanes * (9 * rule.sum_bits + 8 * rule.message_bits + 5) + 25 * loading.values
    return {
        "lut": round(luts + _CONTEXT_LUTS * memories.contexts + _FIXED_LUTS, -1),
        "ff": round(held + _FIXED_FLIP_FLOPS, -2),
        "bram36": blocks / 2,
        "dsp": 0,
    }


def _side_luts(side: Side, bits: int) -> float:
    values, levels = side.values * bits, ceil(index_bits(side.values) / 2)
    luts = 1.5 * values + _lut_ram(side.slots << index_bits(side.rows), values)
    luts += len(side.runs) * max(side.runs).bit_length() / _ROM_BITS
    if side.lane_bits:
        luts += values * (levels + 1)
    if len(side.skews) > 1:
        table = len(side.skews) * side.values * (index_bits(side.rows) + index_bits(side.values))
        luts += values * (levels + side.values / 3) + table / _ROM_BITS
    return luts


def _lut_ram(words: int, bits: int) -> float:
    """Four LUTs hold 32 words of six bits, or 64 of three. Deeper ones need multiplexers."""
    if words <= 32:
        return 4 * ceil(bits / 6)
    banks = ceil(words / 64)
    return 4 * ceil(bits / 3) * banks + bits * ceil((banks - 1) / 3)
