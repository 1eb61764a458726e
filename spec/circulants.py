"""Finding the circulant blocks of a matrix that is given bit by bit."""

import math
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace

from spec.code import EMPTY, MAX_BLOCKS, BaseMatrix, Circulants, Code

Check = tuple[int, ...]


def with_base(code: Code, z: int | None = None) -> Code:
    """The code with `base` set for this Z or the largest that fits; unchanged if none does.

    Checks may come in any order, which no decoded bit depends on. Bits keep theirs.
    """
    sizes = [size for size in _sizes(code) if z in (None, size) and _is_small(code, size)]
    for size, leaders in _block_rows(code, sizes, single=True):
        shifts = tuple(_shifts(check, size, code.n // size) for check in leaders)
        base = BaseMatrix(size, shifts)
        return replace(code, checks=Code.from_base(base).checks, base=base)
    return replace(code, base=None)


def find_circulants(code: Code) -> Circulants | None:
    """The blocks of the base matrix or, without one, of the largest size that sums allow."""
    if code.base:
        rows = (
            [block for block in enumerate(row) if block[1] != EMPTY] for row in code.base.shifts
        )
        return Circulants(code.base.z, code.n // code.base.z, tuple(map(tuple, rows)))
    for z, leaders in _block_rows(code, _sizes(code), single=False):
        blocks = (tuple(divmod(k, z) for k in check) for check in leaders)
        return Circulants(z, code.n // z, tuple(blocks))
    return None


def why_no_base(code: Code) -> str:
    """For a code whose `base` is None: the reason, as a clause that can follow a colon."""
    sizes = _sizes(code)
    if not sizes:
        return f"no block size above 1 divides both its {code.n} bits and its {code.m} checks"
    for z, leaders in _block_rows(code, sizes, single=False):
        if (most := _most_per_block(leaders, z)) == 1:
            return f"at Z = {z} its base matrix would have more than {MAX_BLOCKS:,} blocks"
        return (
            f"some of its {z}x{z} blocks are sums of {most} circulants, "
            "and a base matrix holds one shift per block"
        )
    return (
        f"for no block size that divides {sizes[0]} is each block, in the given order of bits, "
        "empty or a shifted identity"
    )


def _sizes(code: Code) -> list[int]:
    common = math.gcd(code.n, code.m)
    return [z for z in range(common, 1, -1) if common % z == 0]


def _is_small(code: Code, z: int) -> bool:
    return (code.n // z) * (code.m // z) <= MAX_BLOCKS


def _block_rows(code: Code, sizes: list[int], single: bool) -> Iterator[tuple[int, list[Check]]]:
    """Each size for which the checks fall into rows of z rotations, and the rows' first checks.

    With `single`, no block may have two ones in a row.
    """
    counts = Counter(code.checks)
    # A check and its rotation occur equally often. One that spoiled a size mostly spoils the
    # next, so it is tried before all others.
    suspects: deque[Check] = deque(maxlen=8)
    for z in sizes:
        if any(counts[_rotated(check, z, 1)] != counts[check] for check in suspects):
            continue
        unused, leaders = dict(counts), []
        # Every z-th check goes first, so that checks already in block order keep it.
        for check in code.checks[::z] + code.checks:
            if not unused[check]:
                continue
            leaders.append(check)
            if single and _most_per_block([check], z) > 1:
                break
            if (taken := _take_row(check, z, unused)) < z:
                suspects += (_rotated(check, z, r) for r in (taken - 1, taken))
                break
        else:
            yield z, leaders


def _take_row(check: Check, z: int, unused: dict[Check, int]) -> int:
    """How many of the check's rotations were there to take, up to the first that is missing."""
    for r in range(z):
        rotated = _rotated(check, z, r)
        if not unused.get(rotated):
            return r
        unused[rotated] -= 1
    return z


def _rotated(check: Check, z: int, r: int) -> Check:
    return tuple(sorted([k - k % z + (k + r) % z for k in check]))


def _most_per_block(checks: list[Check], z: int) -> int:
    return max(max(Counter(k // z for k in check).values(), default=0) for check in checks)


def _shifts(check: Check, z: int, columns: int) -> tuple[int, ...]:
    shift_of = dict(divmod(k, z) for k in check)
    return tuple(shift_of.get(column, EMPTY) for column in range(columns))
