"""Fixed-point rules. A code in QF is an integer that stands for itself times 2^-F."""

from fractions import Fraction

PARAMETER_BITS = 10
SLOPE_BITS = 20


def round_away(numerator: int, denominator: int) -> int:
    """The integer nearest to a quotient with a positive denominator, ties away from zero."""
    magnitude = (2 * abs(numerator) + denominator) // (2 * denominator)
    return -magnitude if numerator < 0 else magnitude


def to_fixed(value: float, frac_bits: int) -> int:
    exact = Fraction(value) * (1 << frac_bits)
    return round_away(exact.numerator, exact.denominator)


def clip(value: int, low: int, high: int) -> int:
    return min(max(value, low), high)
