"""What a lemma is made of, and the one that every core shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from verif.proof.lemmas.window import Window
from verif.proof.words import Word


class Claim(NamedTuple):
    """`holds` whenever `given` does. A counterexample lists the values that are `shown`."""

    given: Word
    holds: Word
    shown: Mapping[str, Word]


class Lemma(NamedTuple):
    """One that is `flowing` speaks only of clocks without a reset or a stall."""

    name: str
    statement: str
    claims: Callable[[Window], Iterable[Claim]]
    flowing: bool = True


def _stream(window: Window) -> Iterator[Claim]:
    valid, ready, awake = map(window.at, ("m_axis_TVALID", "m_axis_TREADY", "ap_rst_n"))
    yield Claim(~awake, ~window.at("m_axis_TVALID", 1), {"ap_rst_n": awake})
    for port in window.names(r"^m_axis_T(VALID|DATA|USER|LAST|KEEP|STRB)"):
        before, after = window.at(port), window.at(port, 1)
        yield Claim(awake & valid & ~ready, before == after, {port: before, "a clock later": after})


STREAM = Lemma(
    "stream", "A beat stays valid and unchanged until it is taken", _stream, flowing=False
)
