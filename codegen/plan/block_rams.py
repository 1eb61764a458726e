"""How many 18 Kb block RAMs a memory takes. AMD's and Lattice's have the same shapes."""

import math

_SHAPES = {512: 36, 1024: 18, 2048: 9, 4096: 4, 8192: 2, 16384: 1}
BLOCK_BITS = 512 * 36


def depth(words: int) -> int:
    """The next power of two. At least eight: Vitis may make registers of four words or fewer."""
    return max(1 << (words - 1).bit_length(), 8)


def block_rams(words: int, bits: int, *, true_dual_port: bool = False) -> int:
    """An upper bound: it lets the tools round the depth up to a power of two, as Vitis does."""
    rows = max(depth(words), 1024 if true_dual_port else 512)
    deepest = min(rows, max(_SHAPES))
    return rows // deepest * math.ceil(bits / _SHAPES[deepest])
