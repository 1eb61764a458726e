"""Solving for the gap: Gaussian elimination on circulants, which need not have inverses."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from codegen.plan.encoder import polynomials as poly
from codegen.plan.encoder.words import Piece, Word, splice, total


class Equation(NamedTuple):
    """The sum of some unknown columns, each times a polynomial, equals `value`."""

    factors: dict[int, int]
    value: Word | None


def combine(z: int, *terms: tuple[Equation, int]) -> Equation:
    """The sum of these equations, each times its polynomial."""
    factors: dict[int, int] = {}
    for equation, times in terms:
        for column, factor in equation.factors.items():
            factors[column] = factors.get(column, 0) ^ poly.cyclic_product(factor, times, z)
    value = total((equation.value, poly.cyclic_product(times, 1, z)) for equation, times in terms)
    return Equation({column: factor for column, factor in factors.items() if factor}, value)


def solve(
    equations: list[Equation], unknown: Sequence[int], given: Mapping[int, Word | None], z: int
) -> dict[int, Word | None]:
    """Each unknown column. Those that begin with information bits come last, from the right.

    `given` has these information bits, followed by zeros.
    """
    pivots = []
    for column in unknown:
        pivot, equations = _eliminate(equations, column, z)
        pivots.append((column, pivot))
    found: dict[int, Word | None] = {}
    for column, (factors, value) in reversed(pivots):
        rest = total([(value, 1), *((found[c], f) for c, f in factors.items() if c != column)])
        divisor, inverse, _ = poly.bezout(factors[column], poly.modulus(z))
        word = total([(rest, inverse)])
        found[column] = word if divisor == 1 else _divide(word, divisor, given.get(column), z)
    return found


def _eliminate(equations: list[Equation], column: int, z: int) -> tuple[Equation, list[Equation]]:
    """An equation that gives the column, and others without it that say all the rest."""
    rest = [equation for equation in equations if column not in equation.factors]
    having = [equation for equation in equations if column in equation.factors]
    having.sort(key=lambda equation: equation.factors[column].bit_count())

    # A factor with an inverse clears the column by products alone, which keeps the rest sparse.
    for picked in (*combinations(having, 1), *combinations(having[:8], 2)):
        pivot = combine(z, *((equation, 1) for equation in picked))
        if poly.is_invertible(factor := pivot.factors.get(column, 0), z):
            for other in having:
                if other is not picked[-1]:
                    rest.append(combine(z, (other, factor), (pivot, other.factors[column])))
            return pivot, rest

    pivot = having[0]
    for other in having[1:]:
        a, b = pivot.factors[column], other.factors[column]
        divisor, u, v = poly.bezout(a, b)
        rest.append(
            combine(z, (pivot, poly.divide(b, divisor)[0]), (other, poly.divide(a, divisor)[0]))
        )
        pivot = combine(z, (pivot, u), (other, v))
    # A factor without an inverse has a multiple that is zero, which constrains the other columns.
    divisor = poly.bezout(pivot.factors[column], poly.modulus(z))[0]
    rest.append(combine(z, (pivot, poly.divide(poly.modulus(z), divisor)[0])))
    return pivot, rest


def _divide(word: Word | None, divisor: int, start: Word | None, z: int) -> Word | None:
    """The quotient by a divisor d of x^Z + 1 whose first bits, as many as d's degree, are `start`.

    The other bits follow from these as in a shift register, which divides by d modulo x^Z. As
    d(x)^2 = d(x^2), that equals multiplying by d(x) d(x^2) d(x^4) and so on, in log Z steps.
    """
    free = divisor.bit_length() - 1
    remainder = total([(word, 1), (start, divisor)])
    quotient: Word | None = splice([Piece(None, 0, free), Piece(remainder, free, z - free)])
    for level in range((z - 1).bit_length()):
        shifts = (e << level for e in poly.exponents(divisor) if e << level < z)
        quotient = total(
            (splice([Piece(None, 0, shift), Piece(quotient, 0, z - shift)]), 1) for shift in shifts
        )
    return total([(quotient, 1), (start, 1)])
