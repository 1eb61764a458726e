"""What the invariants are written with."""

import copy
import re
from dataclasses import dataclass
from typing import NamedTuple

from verif.proof.circuit import FALSE, TRUE
from verif.proof.kernel import block_names
from verif.proof.limits import Limits
from verif.proof.model import Model
from verif.proof.words import Word


class Holder(NamedTuple):
    """A register stage that may hold a frame, or a beat of one.

    A frame may be spread over several holders. Only the one with its last beat `counts` it.
    """

    counts: Word
    id: Word
    has_id: Word


def frame_at(valid: Word, id: Word) -> Holder:
    return Holder(valid, id, valid)


@dataclass(frozen=True, kw_only=True)
class Core:
    """All that is between the ports' registers. Holders come oldest frame first.

    `to_load` and `to_send` are at least the clocks that the oldest frame still needs, this one
    included, and fall in every clock.
    """

    beats_in: int
    beats_out: int
    next_in: Word  # the beat that it will read
    next_out: Word  # ... and write
    arriving: list[Holder]
    has_whole: Word  # the oldest of those needs no more beats
    closed: Word  # its newest frame is the last of a DMA transfer
    decoding_ids: list[Word]
    leaving: list[Holder]
    to_load: Word
    to_send: Word
    # The functions that read the input stream and write the output stream.
    reader: str
    writer: str


class State:
    def __init__(self, model: Model, limits: Limits) -> None:
        self.model, self.limits = model, limits
        self.claims: dict[str, int] = {}
        self._namespace = ""
        self.zero = Word(model.circuit, [FALSE])
        self._control = model.circuit.cone([model.bit("holds_count")]).flops

    def within(self, namespace: str) -> "State":
        """The same state and claims, with function names taken to be in this C++ namespace."""
        inner = copy.copy(self)
        inner._namespace = f"{namespace}::"
        return inner

    def claim(self, name: str, fact: Word, when: Word | None = None) -> None:
        (literal,) = (fact if when is None else fact | ~when).bits
        self.claims[name] = self.model.circuit.both(self.claims.get(name, TRUE), literal)

    def in_time(self, deadline: str, limit: int, remaining: Word) -> None:
        waits, waited = (self.signal(f"contract.{deadline}.{part}") for part in ("waits", "waited"))
        self.claim(f"deadline {deadline}", waited + remaining <= limit, waits)

    def signal(self, name: str) -> Word:
        return self._word(self.model.signals.get(name, {}))

    def static(self, name: str, folded: int = 0) -> Word:
        """`function::variable`. The open flow leaves out a register that is constant or unread."""
        bits = self._find(name)
        return self._word(bits) if bits else self.zero.like(folded)

    def holds(self, name: str, expected: Word) -> Word:
        """Whether a static has this value, in the bits that it has."""
        return self.static(name) == expected & sum(1 << bit for bit in self._find(name))

    def delay(self, function: str) -> list[Word]:
        """The words in a function's `delay_in_memory`, the oldest first."""
        prefix = f"{self._block(function)}.delay_ram"
        clocks = sum(name.startswith(prefix) and "words[" in name for name in self.model.signals)
        words = [self.static(f"{function}::delay_ram.words[{n}]") for n in range(clocks)]
        position, filled = self.static(f"{function}::position"), self.static(f"{function}::filled")
        self.claim("position in a delay", position < clocks)
        return [
            (filled | ~(position < clocks - n)).then(position.pick(words[n:] + words[:n]))
            for n in range(clocks)
        ]

    def _block(self, function: str) -> str:
        qualified = function if "::" in function else self._namespace + function
        paths = [f"core.{name}_block" for name in block_names(qualified)]
        has_own = any(signal.startswith(f"{paths[0]}.") for signal in self.model.signals)
        return paths[0] if has_own else paths[-1]

    def _find(self, name: str) -> dict[int, int]:
        function, _, variable = name.rpartition("::")
        variable, dot, word = variable.partition(".")
        block, tail = re.escape(self._block(function)), re.escape(dot + word)
        pattern = re.compile(rf"{block}\.{variable}(_v\d+)?{tail}")
        found = [bits for path, bits in self.model.signals.items() if pattern.fullmatch(path)]
        if len(found) > 1:  # The namesake is in the datapath.
            found = [bits for bits in found if any(b >> 1 in self._control for b in bits.values())]
        return found[0] if found else {}

    def _word(self, bits: dict[int, int]) -> Word:
        positions = range(max(bits, default=0) + 1)
        return Word(self.model.circuit, (bits.get(n, FALSE) for n in positions))
