"""The rule's small functions, as tables that the kernel indexes by a value's low bits."""

from spec.fixed import clip
from spec.layered.rule import LayeredRule


def magnitudes(rule: LayeredRule) -> list[int]:
    """A message's magnitude, for all inputs but those that give the largest on either side."""
    bits = next(
        bits
        for bits in range(2, rule.sum_bits + 2)
        if bits > rule.sum_bits or rule.corrected(1 << bits - 1) == rule.largest_message
    )
    return [rule.corrected(abs(value)) for value in _signed(bits)]


def clipped_samples(rule: LayeredRule) -> list[int]:
    most, size = rule.largest_sample, 1 << rule.sample_bits
    return [clip(value, -most, most) % size for value in _signed(rule.sample_bits)]


def _signed(bits: int) -> list[int]:
    half = 1 << bits - 1
    return [*range(half), *range(-half, 0)]
