"""Polynomials over GF(2), held in the bits of an int.

A circulant of size Z is a polynomial modulo x^Z + 1, and multiplying by x rotates a word upward.
"""


def exponents(a: int) -> list[int]:
    return [e for e, digit in enumerate(reversed(f"{a:b}")) if digit == "1"]


def product(a: int, b: int) -> int:
    sparse, other = sorted((a, b), key=int.bit_count)
    total = 0
    while sparse:
        lowest = sparse & -sparse
        total ^= other << lowest.bit_length() - 1
        sparse ^= lowest
    return total


def cyclic_product(a: int, b: int, z: int) -> int:
    """Modulo x^z + 1, for factors of degree z at most."""
    whole, mask = product(a, b), (1 << z) - 1
    return (whole ^ whole >> z ^ whole >> 2 * z) & mask


def divide(a: int, b: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    quotient = 0
    while (shift := a.bit_length() - b.bit_length()) >= 0:
        quotient |= 1 << shift
        a ^= b << shift
    return quotient, a


def bezout(a: int, b: int) -> tuple[int, int, int]:
    """The greatest common divisor, and u and v for which it equals u a + v b."""
    one, other = (a, 1, 0), (b, 0, 1)
    while other[0]:
        quotient, remainder = divide(one[0], other[0])
        u, v = (one[i] ^ product(quotient, other[i]) for i in (1, 2))
        one, other = other, (remainder, u, v)
    return one


def modulus(z: int) -> int:
    return 1 << z | 1


def is_invertible(a: int, z: int) -> bool:
    return a.bit_count() % 2 == 1 and bezout(a, modulus(z))[0] == 1
