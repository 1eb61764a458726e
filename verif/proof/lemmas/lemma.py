"""What a lemma is made of."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from verif.proof.lemmas.window import Window
from verif.proof.words import Word


class Claim(NamedTuple):
    """`holds` whenever `given` does. A counterexample lists the values that are `shown`."""

    given: Word
    holds: Word
    shown: Mapping[str, Word]


class Lemma(NamedTuple):
    """It speaks only of clocks without a reset or a stall."""

    name: str
    statement: str
    claims: Callable[[Window], Iterable[Claim]]
