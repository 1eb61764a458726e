"""Binary LDPC codes, given by their parity checks."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from spec import gf2
from spec.support.errors import SettingError, require, require_range

EMPTY = -1
# A base matrix is stored whole, empty blocks included.
MAX_BLOCKS = 1_000_000
MAX_FILL = 1024


@dataclass(frozen=True)
class BaseMatrix:
    """Z-by-Z blocks: empty, or of shift s, where row r has its 1 in column (r + s) mod Z."""

    z: int
    shifts: tuple[tuple[int, ...], ...]

    def mirrored(self) -> "BaseMatrix":
        """The same table read in the other shift direction."""
        rows = (tuple(s if s == EMPTY else -s % self.z for s in row) for row in self.shifts)
        return BaseMatrix(self.z, tuple(rows))


@dataclass(frozen=True)
class Circulants:
    """A quasi-cyclic matrix whose blocks may be sums of shifted identities.

    `rows[i]` lists the circulants of block row i as (block column, shift), in rising order.
    """

    z: int
    columns: int
    rows: tuple[tuple[tuple[int, int], ...], ...]

    @cached_property
    def has_sums(self) -> bool:
        return any(len(dict(row)) < len(row) for row in self.rows)

    def mirrored(self) -> "Circulants":
        """The same table read in the other shift direction."""
        rows = (tuple(sorted((column, -s % self.z) for column, s in row)) for row in self.rows)
        return Circulants(self.z, self.columns, tuple(rows))


@dataclass(frozen=True)
class Code:
    """A binary code: its parity checks, and which of its bits a link sends.

    `checks[i]` lists the bits of parity check i in rising order. Two kinds of bits are not sent:
    the receiver knows nothing of `punctured` ones, and knows that `shortened` ones are 0. `fill`
    counts zeros that are sent after the codeword and that no check covers. `encoder_checks` are
    further checks that the encoder satisfies and no decoder uses, where a standard takes a subcode.

    `reading` says what the code's file was taken for, if its reader had to choose.
    """

    n: int
    checks: tuple[tuple[int, ...], ...] = field(repr=False)
    name: str = field(default="code", compare=False)
    base: BaseMatrix | None = field(default=None, compare=False, repr=False)
    reading: str = field(default="", compare=False, repr=False)
    punctured: tuple[int, ...] = field(default=(), repr=False)
    shortened: tuple[int, ...] = field(default=(), repr=False)
    fill: int = field(default=0, repr=False)
    encoder_checks: tuple[tuple[int, ...], ...] = field(default=(), repr=False)
    # The blocks that the code was built from, if some are sums, which `base` cannot hold.
    sums: Circulants | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("punctured", "shortened"):
            positions = tuple(sorted(set(getattr(self, name))))
            object.__setattr__(self, name, positions)
            for k in positions[:1] + positions[-1:]:
                require(0 <= k < self.n, f"code.{name}", k, f"use positions 0 to {self.n - 1}")
        for k in sorted(set(self.punctured) & set(self.shortened)):
            raise SettingError("code.shortened", k, "this bit is punctured too: list it once")
        unsent = len(self.punctured) + len(self.shortened)
        require(unsent < self.n or not unsent, "code.punctured", unsent, "leave bits to send")
        require_range("code.fill", self.fill, 0, MAX_FILL)

    @staticmethod
    def from_circulants(blocks: Circulants, name: str = "code") -> "Code":
        z = blocks.z
        if not blocks.has_sums:
            rows = (dict(row) for row in blocks.rows)
            shifts = (tuple(row.get(c, EMPTY) for c in range(blocks.columns)) for row in rows)
            return Code.from_base(BaseMatrix(z, tuple(shifts)), name)
        checks = (
            tuple(sorted([column * z + (r + shift) % z for column, shift in row]))
            for row in blocks.rows
            for r in range(z)
        )
        return Code(z * blocks.columns, tuple(checks), name, sums=blocks)

    @staticmethod
    def from_base(base: BaseMatrix, name: str = "code") -> "Code":
        z = base.z
        checks: list[tuple[int, ...]] = []
        for row in base.shifts:
            blocks = [(column * z, shift) for column, shift in enumerate(row) if shift != EMPTY]
            checks += (tuple(start + (r + shift) % z for start, shift in blocks) for r in range(z))
        return Code(z * len(base.shifts[0]), tuple(checks), name, base)

    @property
    def m(self) -> int:
        return len(self.checks)

    @property
    def k(self) -> int:
        """Information bits: more than n - m where checks depend on each other."""
        return len(self.information_positions)

    @property
    def rate(self) -> float:
        """Information bits for each bit that is sent."""
        return self.k / self.sent

    @property
    def sent(self) -> int:
        """The bits of a frame on the link, and so the samples that a decoder takes."""
        return self.n - len(self.punctured) - len(self.shortened) + self.fill

    @property
    def sends_all(self) -> bool:
        """Whether a frame on the link is the codeword itself."""
        return not (self.punctured or self.shortened or self.fill)

    @cached_property
    def sent_positions(self) -> tuple[int, ...]:
        """The codeword's bits that are sent, in their order. The fill bits follow them."""
        unsent = {*self.punctured, *self.shortened}
        return tuple(k for k in range(self.n) if k not in unsent)

    @cached_property
    def circulants(self) -> Circulants | None:
        """The matrix in blocks, sums of circulants included; None if it is not quasi-cyclic."""
        from spec.circulants import find_circulants

        return self.sums or find_circulants(self)

    @property
    def edges(self) -> int:
        return sum(map(len, self.checks))

    @cached_property
    def fingerprint(self) -> str:
        """Tells matrices apart, whatever the order of their checks or their shift direction."""
        twins = [self, Code.from_base(self.base.mirrored())] if self.base else [self]
        checks = min(sorted(twin.checks) for twin in twins)
        return hashlib.sha256(repr((self.n, checks)).encode()).hexdigest()[:12]

    @cached_property
    def checks_of_bit(self) -> tuple[tuple[int, ...], ...]:
        columns: list[list[int]] = [[] for _ in range(self.n)]
        for i, check in enumerate(self.checks):
            for k in check:
                columns[k].append(i)
        return tuple(map(tuple, columns))

    @cached_property
    def bit_degrees(self) -> tuple[int, ...]:
        """The distinct numbers of checks on a bit, rising."""
        return tuple(sorted(set(map(len, self.checks_of_bit))))

    @cached_property
    def parity_equations(self) -> dict[int, int]:
        """For each parity position, in rising order, a check (a bit mask) that ends there.

        A shortened bit counts as a parity position, whose check is that it is 0.
        """
        checks = (*((k,) for k in self.shortened), *self.checks, *self.encoder_checks)
        return gf2.echelon(sum(1 << k for k in check) for check in checks)

    @cached_property
    def information_positions(self) -> tuple[int, ...]:
        """The first k positions wherever the code allows that."""
        return tuple(k for k in range(self.n) if k not in self.parity_equations)

    def encode(self, information: Sequence[int]) -> list[int]:
        """The whole codeword. `as_sent` gives the bits of it that go on the link."""
        word = sum(b << k for b, k in zip(information, self.information_positions, strict=True))
        for position, equation in self.parity_equations.items():
            word |= gf2.parity(word & equation) << position
        return [word >> k & 1 for k in range(self.n)]

    def as_sent(self, codeword: Sequence[int]) -> list[int]:
        return [codeword[k] for k in self.sent_positions] + [0] * self.fill

    def with_unsent(self, samples: Sequence[int], known: int) -> list[int]:
        """A sample for each bit of the codeword: 0 if it is punctured, `known` if shortened."""
        whole = [0] * self.n
        for k, sample in zip(self.sent_positions, samples, strict=False):
            whole[k] = sample
        for k in self.shortened:
            whole[k] = known
        return whole

    def syndrome(self, bits: Sequence[int]) -> list[int]:
        return [sum([bits[k] for k in check]) & 1 for check in self.checks]


def runs(positions: Sequence[int]) -> list[range]:
    """Rising positions, as the fewest ranges of consecutive ones."""
    found: list[range] = []
    for k in positions:
        first = found.pop().start if found and found[-1].stop == k else k
        found.append(range(first, k + 1))
    return found
