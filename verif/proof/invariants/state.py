"""What the invariants are written with."""

import copy
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from verif.proof.circuit import FALSE
from verif.proof.limits import Limits
from verif.proof.model import Model
from verif.proof.solver import Claim
from verif.proof.statics import RUNNING, Statics
from verif.proof.words import Word


class Slot(NamedTuple):
    """A stage of a `delay_line`. Its fields are the statics that begin with `prefix`."""

    valid: Word
    prefix: str
    state: "State"

    def __call__(self, field: str, folded: int = 0) -> Word:
        return self.state.static(self.prefix + field, folded)

    def holds(self, field: str, expected: Word | int) -> Word:
        return self.state.holds(self.prefix + field, expected)


@dataclass
class State:
    """The model's signals, as one kernel and the monitors of its stage name them."""

    model: Model
    statics: Statics
    limits: Limits
    id_bits: int
    namespace: str = ""
    stage: str = "first"

    def __post_init__(self) -> None:
        self.claims: list[Claim] = []
        self.zero = Word(self.model.circuit, [FALSE])
        self.running = self.static(RUNNING)

    def within(self, namespace: str) -> "State":
        """The same state and claims, with statics taken to be in this C++ namespace."""
        inner = copy.copy(self)
        inner.namespace = namespace
        return inner

    def second_stage(self) -> "State":
        assert self.limits.second
        inner = copy.copy(self)
        inner.stage, inner.limits = "second", self.limits.second
        return inner

    def claim(
        self, name: str, fact: Word, when: Word | None = None, *, local: bool = False
    ) -> None:
        (literal,) = (fact if when is None else fact | ~when).bits
        self.claims.append(Claim(name, literal, local))

    def in_time(self, deadline: str, limit: int, remaining: Word) -> None:
        """`remaining` is at least the clocks of the wait, this one included, and always falls."""
        waits, waited = (self.signal(f"{deadline}.{part}") for part in ("waits", "waited"))
        self.falls(f"deadline {deadline}", remaining, waits)
        self.claim(f"deadline {deadline}", waited + remaining <= limit, waits, local=True)

    def falls(self, name: str, clocks: Word, when: Word, by: Word | int = 1) -> Word:
        """Claims that this falls from each clock to the next, while `when` holds in both.

        Such steps lead the solver through sums that it could not take at once.
        """
        was, step = self.before, self.zero.like(by)
        self.claim(name, clocks + was(step) <= was(clocks), self.throughout(when), local=True)
        return clocks

    def sum_of(self, name: str, terms: Sequence[Word], when: Word) -> Word:
        """Claims that no term rises, and so that their sum falls whenever one of them changes."""
        total, changed = self.zero, self.zero
        for term in terms:
            self.falls(name, term, when, by=0)
            total, changed = total + term, changed | (term != self.before(term))
            falls = total + changed <= self.before(total)
            self.claim(name, falls, self.throughout(when), local=True)
        return total

    def throughout(self, when: Word) -> Word:
        """It holds now, and held in the last clock, in which the core ran."""
        return self.before(when & self.running) & when

    def before(self, word: Word) -> Word:
        """Its value in the last clock."""
        circuit = self.model.circuit
        return Word(circuit, [circuit.new_flop(bit) if bit else FALSE for bit in word.bits])

    def following(self, register: Word) -> Word:
        """Its value in the next clock."""
        flops = self.model.circuit.flops
        return Word(self.model.circuit, (flops[bit >> 1] ^ bit & 1 for bit in register.bits))

    def signal(self, name: str) -> Word:
        return self._word(self.model.signals.get(name, {}))

    def monitor(self, name: str) -> Word:
        """A signal of stage.sv."""
        return self.signal(f"{self.stage}.{name}")

    def owners(self, name: str) -> Word:
        """A signal of the kernel's owners.sv."""
        return self.signal(f"{self.stage}_owners.{name}")

    def static(self, name: str, folded: int = 0) -> Word:
        """Named as in statics.py. The model leaves out a register that is constant or unread."""
        bits = self._bits(name)
        return self._word(bits) if bits else self.zero.like(folded)

    def statics_of(self, scope: str, variables: str) -> list[Word]:
        return [self.static(f"{scope}::{variable}") for variable in variables.split()]

    def id_in(self, name: str) -> Word:
        """The low bits of a static that is laid out like TUSER."""
        return self.static(name).field(0, self.id_bits)

    def holds(self, name: str, expected: Word | int) -> Word:
        """Whether a static has this value, in the bits that it has."""
        mask = sum(1 << bit for bit in self._bits(name))
        return self.static(name) == self.zero.like(expected) & mask

    def memory(self, name: str) -> list[Word]:
        path = self.statics.require(name, self.namespace).path
        names = (f"{path}.words[{n}]" for n in itertools.count())
        return [*map(self.signal, itertools.takewhile(self.model.signals.__contains__, names))]

    def delay(self, user: str) -> list[Word]:
        """The words in a `delay_in_memory`, the oldest first."""
        words = self.memory(f"delay_in_memory<{user}>::delay_ram")
        position, filled = self.statics_of(f"delay_in_memory<{user}>", "position filled")
        clocks = len(words)
        self.claim("position in a delay", position < clocks)
        return [
            (filled | ~(position < clocks - n)).then(position.pick(words[n:] + words[:n]))
            for n in range(clocks)
        ]

    def line(self, arguments: str) -> list[Slot]:
        """The stages of a `delay_line`, the newest first."""
        scope = f"delay_line<{arguments}>"
        stages = self.statics.require(f"{scope}::valid", self.namespace).high + 1
        valid = self.static(f"{scope}::valid")
        return [Slot(valid[n], f"{scope}::held_{n}_", self) for n in range(stages)]

    def ghost(self, bits: int, following: Callable[[Word], Word]) -> Word:
        """A register of the proof's own, which is reset and stalled like the kernel's."""
        circuit = self.model.circuit
        now = Word(circuit, [circuit.new_flop() for _ in range(bits)])
        then = self.signal("ap_rst_n").then(self.running.then(following(now), now))
        circuit.flops |= {bit >> 1: then[n].bits[0] for n, bit in enumerate(now.bits)}
        return now

    def _bits(self, name: str) -> dict[int, int]:
        """Yosys makes free inputs of the gaps in a register."""
        found = self.statics.find(name, self.namespace)
        bits = self.model.signals.get(found.path, {}) if found else {}
        circuit = self.model.circuit
        return {n: b for n, b in bits.items() if b >> 1 in circuit.flops or b >> 1 in circuit.gates}

    def _word(self, bits: Mapping[int, int]) -> Word:
        positions = range(max(bits, default=0) + 1)
        return Word(self.model.circuit, (bits.get(n, FALSE) for n in positions))
