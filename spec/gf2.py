"""Linear algebra over GF(2), with a vector held in the bits of an int."""

from collections.abc import Iterable


def parity(vector: int) -> int:
    return vector.bit_count() & 1


def echelon(rows: Iterable[int]) -> dict[int, int]:
    """A basis of the rows' span, keyed and sorted by each basis row's highest bit."""
    basis: dict[int, int] = {}
    for row in rows:
        while row and (pivot := row.bit_length() - 1) in basis:
            row ^= basis[pivot]
        if row:
            basis[pivot] = row
    return dict(sorted(basis.items()))
