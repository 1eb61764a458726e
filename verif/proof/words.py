"""Unsigned words of a circuit, with Python's operators."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest

from verif.proof.circuit import FALSE, TRUE, Circuit


class Word:
    """Literals, the lowest first. A condition is a word of one bit. Sums never overflow."""

    def __init__(self, circuit: Circuit, bits: Iterable[int]) -> None:
        self.circuit, self.bits = circuit, tuple(bits) or (FALSE,)

    def like(self, value: "Word | int") -> "Word":
        if isinstance(value, Word):
            return value
        return Word(self.circuit, (value >> n & 1 for n in range(value.bit_length())))

    def __bool__(self) -> bool:
        raise TypeError("a word has no value yet: use &, | and ~")

    def __getitem__(self, n: int) -> "Word":
        return self.field(n, 1)

    def field(self, low: int, width: int) -> "Word":
        return Word(self.circuit, self.bits[low : low + width])

    def fields(self, width: int, count: int) -> list["Word"]:
        """So many fields of one width, from the lowest."""
        return [self.field(n * width, width) for n in range(count)]

    def __invert__(self) -> "Word":
        """Whether it is zero."""
        return Word(self.circuit, [self.circuit.all_of(bit ^ 1 for bit in self.bits)])

    def __and__(self, other: "Word | int") -> "Word":
        return Word(self.circuit, (self.circuit.both(a, b) for a, b in self._pairs(other)))

    def __or__(self, other: "Word | int") -> "Word":
        return Word(self.circuit, (self.circuit.choose(a, TRUE, b) for a, b in self._pairs(other)))

    def __xor__(self, other: "Word | int") -> "Word":
        return Word(self.circuit, (self.circuit.choose(a, b ^ 1, b) for a, b in self._pairs(other)))

    def __add__(self, other: "Word | int") -> "Word":
        choose, carry, bits = self.circuit.choose, FALSE, []
        for a, b in self._pairs(other):
            odd = choose(a, b ^ 1, b)
            bits.append(choose(odd, carry ^ 1, carry))
            carry = choose(odd, carry, a)
        return Word(self.circuit, bits if carry == FALSE else [*bits, carry])

    __radd__ = __add__

    def __rsub__(self, minuend: int) -> "Word":
        """Right only where the difference is not negative."""
        width = max(minuend.bit_length(), len(self.bits))
        return ((self ^ (1 << width) - 1) + (minuend + 1)).field(0, minuend.bit_length())

    def __sub__(self, other: "Word | int") -> "Word":
        """Right only where the difference is not negative."""
        width = len(self.bits)
        return (self + (self.like(other) ^ (1 << width) - 1) + 1).field(0, width)

    def __mul__(self, factor: "Word | int") -> "Word":
        bits = self.like(factor).bits
        terms = (Word(self.circuit, [bit]).then(self << n) for n, bit in enumerate(bits) if bit)
        return sum(terms, self.like(0))

    def __lshift__(self, places: int) -> "Word":
        return Word(self.circuit, [*[FALSE] * places, *self.bits])

    def __eq__(self, other: "Word | int") -> "Word":  # type: ignore[override]
        return ~(self ^ other)

    def __ne__(self, other: "Word | int") -> "Word":  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: "Word | int") -> "Word":
        choose, less = self.circuit.choose, FALSE
        for a, b in self._pairs(other):
            less = choose(choose(a, b ^ 1, b), b, less)
        return Word(self.circuit, [less])

    def __le__(self, other: "Word | int") -> "Word":
        return ~(self.like(other) < self)

    def then(self, yes: "Word | int", no: "Word | int" = 0) -> "Word":
        """`yes` if this is not zero, else `no`."""
        (zero,), pairs = (~self).bits, self.like(yes)._pairs(no)
        return Word(self.circuit, (self.circuit.choose(zero, b, a) for a, b in pairs))

    def pick(self, choices: Sequence["Word | int"]) -> "Word":
        """choices[self], or 0 beyond them."""
        reached = enumerate(choices[: 1 << len(self.bits)])
        return any_of((self == n).then(choice) for n, choice in reached)

    def after(self, count: int, moves: "Word") -> "Word":
        """A counter of so many values, a step on if it `moves`."""
        following = (self + 1).field(0, max(len(self.bits), (count - 1).bit_length()))
        return moves.then((self != count - 1).then(following), self)

    def before(self, count: int, moved: "Word") -> "Word":
        less_one = (self + ((1 << len(self.bits)) - 1)).field(0, len(self.bits))
        return moved.then(self.then(less_one, count - 1), self)

    def _pairs(self, other: "Word | int") -> Iterable[tuple[int, int]]:
        return zip_longest(self.bits, self.like(other).bits, fillvalue=FALSE)


def any_of(words: Iterable[Word]) -> Word:
    return reduce(Word.__or__, words)


def at_most_one(conditions: Sequence[Word]) -> Word:
    seen = twice = conditions[0].like(0)
    for condition in conditions:
        seen, twice = seen | condition, twice | seen & condition
    return ~twice


def exactly(present: Word, conditions: Sequence[Word]) -> Word:
    """One of the conditions holds if `present` does, and otherwise none."""
    return at_most_one(conditions) & (any_of(conditions) == present)


def total(words: Iterable[Word]) -> Word:
    """Their sum, in no more bits than it can need."""
    first, *others = words
    most = (1 << len(first.bits)) - 1
    for word in others:
        most += (1 << len(word.bits)) - 1
        first = (first + word).field(0, most.bit_length())
    return first


def first_of(cases: Iterable[tuple[Word, Word | int]], otherwise: Word) -> Word:
    """The value of the first case whose condition holds."""
    for condition, value in reversed(list(cases)):
        otherwise = condition.then(value, otherwise)
    return otherwise


def countdown(stages: Sequence[Word]) -> Word:
    """The clocks until a pipeline is empty, from the flags of its stages, the newest first."""
    return first_of(((valid, len(stages) - n) for n, valid in enumerate(stages)), stages[0].like(0))
