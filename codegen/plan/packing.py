"""Rows of a ROM as integers, with each field as wide as its largest value needs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Packed:
    """`bits` gives each field's width, from bit 0 up. A field that is always 0 has none."""

    words: list[int]
    bits: dict[str, int]

    @property
    def width(self) -> int:
        return sum(self.bits.values())


def pack(rows: Sequence[NamedTuple], fixed: Mapping[str, int] | None = None) -> Packed:
    """`fixed` gives the widths of the fields that the kernel does not take from the ROM's size."""
    names = rows[0]._fields
    bits = {name: int(max(row[i] for row in rows)).bit_length() for i, name in enumerate(names)}
    bits |= fixed or {}
    return Packed([join(row, list(bits.values())) for row in rows], bits)


def join(values: Sequence[int], widths: Sequence[int]) -> int:
    word = 0
    for value, width in reversed(list(zip(values, widths, strict=True))):
        assert 0 <= value < 1 << width
        word = word << width | value
    return word


def split(word: int, widths: Iterable[int]) -> list[int]:
    """The values that `join` was given."""
    values = []
    for width in widths:
        values.append(word & (1 << width) - 1)
        word >>= width
    return values


def index_bits(count: int) -> int:
    """The width of the kernel's Index<count>."""
    return max((count - 1).bit_length(), 1)
