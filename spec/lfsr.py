"""The perturbation source: four Galois LFSRs whose bits add up to five levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from spec.support.errors import require

LFSR_BITS = 32
LFSR_COUNT = 4


@dataclass(frozen=True, kw_only=True)
class Noise:
    """The four LFSRs of the perturbations: their masks, and the seeds that start every frame."""

    masks: tuple[int, ...] = (0x80200003, 0xD0000001, 0xA3000000, 0x80000062)
    seeds: tuple[int, ...] = (0x1D872B41, 0x9E3779B9, 0x7F4A7C15, 0xC2B2AE35)

    def __post_init__(self) -> None:
        for key, words, least in (("masks", self.masks, 0x80000000), ("seeds", self.seeds, 1)):
            require(
                len(words) == LFSR_COUNT and all(least <= w < 1 << LFSR_BITS for w in words),
                f"noise.{key}",
                list(words),
                f"give {LFSR_COUNT} integers from {least:#x} to 0xffffffff",
            )

    def perturbations(self) -> Iterator[int]:
        """A frame's endless sequence of perturbations, each from -2 to 2."""
        for a, b, c, d in zip(*map(output_bits, self.masks, self.seeds), strict=True):
            yield a + b + c + d - 2


def output_bits(mask: int, state: int) -> Iterator[int]:
    while True:
        yield state & 1
        state = stepped(mask, state)


def stepped(mask: int, state: int) -> int:
    return state >> 1 ^ mask if state & 1 else state >> 1


def windows(mask: int, seed: int, positions: Sequence[int]) -> list[int]:
    """The 32 output bits from each position on, first bit lowest.

    A window determines the rest of the sequence, so it can stand for the LFSR's state.
    """
    bits = list(islice(output_bits(mask, seed), max(positions) + LFSR_BITS))
    return [sum(bits[p + i] << i for i in range(LFSR_BITS)) for p in positions]


def expansion(mask: int, count: int) -> list[int]:
    """XOR networks: output bit i after a window's start is the parity of `window & taps[i]`."""
    lags = [j + 1 for j in range(LFSR_BITS) if mask >> j & 1]
    taps = [1 << i for i in range(LFSR_BITS)]
    while len(taps) < count:
        following = 0
        for lag in lags:
            following ^= taps[-lag]
        taps.append(following)
    return taps[:count]
