"""Signed numbers of a circuit, wide enough that no decoder's arithmetic overflows them."""

from verif.proof.words import Word

_BITS = 16
_ONES = (1 << _BITS) - 1


class Integer:
    def __init__(self, word: Word) -> None:
        """From a word in two's complement."""
        self.word = Word(word.circuit, [*word.bits, *word.bits[-1:] * _BITS][:_BITS])

    @staticmethod
    def of_sign(negative: Word, magnitude: Word) -> "Integer":
        size = Integer(Word(magnitude.circuit, [*magnitude.bits, *magnitude.like(0).bits]))
        return Integer(negative.then((-size).word, size.word))

    def __add__(self, other: "Integer | int") -> "Integer":
        return Integer(self.word + self._like(other).word)

    def __neg__(self) -> "Integer":
        return Integer(self.word ^ _ONES) + 1

    def __sub__(self, other: "Integer") -> "Integer":
        return self + -other

    def __eq__(self, other: "Integer | int") -> Word:  # type: ignore[override]
        return self.word == self._like(other).word

    def clipped(self, lowest: int, highest: int) -> "Integer":
        low, high = self._like(lowest), self._like(highest)
        below, above = ((a - b).word[_BITS - 1] for a, b in ((self, low), (high, self)))
        return Integer(below.then(low.word, above.then(high.word, self.word)))

    def _like(self, value: "Integer | int") -> "Integer":
        if isinstance(value, Integer):
            return value
        return Integer(Word(self.word.circuit, (value >> n & 1 for n in range(_BITS))))
