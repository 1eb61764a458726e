"""The levels of the rotator, as hls/kernel/layered/rotator.h describes them."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from codegen.plan.packing import index_bits, join

# A six-input LUT chooses among four.
CHOICES = 4
# The kernel's second clock has time for two levels, which may spare the RAM's clock its one.
_FEWEST_LEVELS = 3


@dataclass(frozen=True, kw_only=True)
class Rotator:
    """Level i gives `lanes[i]` values, each one of `choices[i]` that lie `strides[i]` apart."""

    rings: int
    block_lanes: int
    choices: list[int]
    strides: list[int]
    lanes: list[int]
    remainders: int
    digits: list[int]  # for each amount, of use or not: two bits for each level and the remainder

    @property
    def multiplexers(self) -> int:
        """For each bit of a value."""
        used = (lanes for lanes, n in zip(self.lanes, self.choices, strict=True) if n > 1)
        return self.rings * sum(used) + (self.rings - 1) * self.lanes[-1]


def plan_rotator(widths: Collection[int]) -> Rotator:
    lanes, block = max(widths), math.gcd(*widths)
    in_blocks = 1 < lanes // block <= CHOICES
    levels = [(lanes // block, block), *_levels(block)] if in_blocks else _levels(lanes)
    rings = 1 if in_blocks or lanes == block else 2
    leaves_last = rings == 1 and len(levels) > in_blocks and levels[-1][0] < CHOICES
    remainder = levels.pop() if leaves_last else (1, 0)
    if not in_blocks:
        levels[:0] = [(1, 0)] * (_FEWEST_LEVELS - len(levels))
    reaches = [(choices - 1) * stride for choices, stride in (*levels, remainder)]
    return Rotator(
        rings=rings,
        block_lanes=block if in_blocks else lanes,
        choices=[choices for choices, _ in levels],
        strides=[stride for _, stride in levels],
        lanes=[lanes + in_blocks * sum(reaches[i + 1 :]) for i in range(len(levels))],
        remainders=remainder[0],
        digits=[_digits(n % lanes, [*levels, remainder]) for n in range(1 << index_bits(lanes))],
    )


def _levels(amounts: int) -> list[tuple[int, int]]:
    """Choices and stride, the longest first. Only the last level may have fewer than four choices,
    and each shifts as far as it can, which keeps the later ones narrow."""
    levels = []
    while amounts > 1:
        left = math.ceil(amounts / CHOICES)
        levels.append((min(amounts, CHOICES), left))
        amounts = left
    return levels


def _digits(amount: int, levels: list[tuple[int, int]]) -> int:
    digits = []
    for _, stride in levels:
        digit, amount = divmod(amount, stride) if stride else (0, amount)
        digits.append(digit)
    return join(digits, [2] * len(levels))
