"""A core's signals over a few clocks, as logic on a free first state and free inputs."""

import re
from collections.abc import Callable, Sequence

from spec.support.errors import InputError
from verif.proof.circuit import FALSE, TRUE, Circuit
from verif.proof.model import Model
from verif.proof.statics import REMEDY
from verif.proof.words import Word

_DEEPEST_SOURCE = 8
_STALL = "m_axis_skid_valid"


class Window:
    """A pattern matches the end of a signal's path, from a dot on and without a suffix `_v1`.

    There is no reset, and the receiver does not stall the core.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.circuit = model, Circuit()
        self._copies: dict[tuple[int, int], int] = {}
        self._plain = {name: re.sub(r"_v\d+$", "", name) for name in model.signals}
        # By variable, the signals that are then constant.
        self._fixed = {0: FALSE, model.awake >> 1: TRUE}
        self._fixed |= {model.bit(name) >> 1: FALSE for name in self.names(_STALL)}
        for gate, operands in model.circuit.gates.items():
            known = [self._fixed[n >> 1] ^ n & 1 for n in operands if n >> 1 in self._fixed]
            if FALSE in known or len(known) == len(operands):
                self._fixed[gate] = min(known)

    def at(self, name: str, clock: int = 0) -> Word:
        """The open flow leaves out bits that nothing reads, so those may have any value."""
        bits = self.model.signals[name]
        literals = (
            self._copy(bits[n], clock) if n in bits else self.circuit.new_input()
            for n in range(max(bits) + 1)
        )
        return Word(self.circuit, literals)

    def names(self, pattern: str) -> list[str]:
        ending = re.compile(rf"(?:^|\.)(?:{pattern})$")
        return [name for name, plain in self._plain.items() if ending.search(plain)]

    def register(self, function: str, variable: str) -> str:
        """The path of a static of this C++ function."""
        ending = f"{function}_block.{variable}"
        found = [name for name, plain in self._plain.items() if plain.endswith(ending)]
        if len(found) != 1:
            raise InputError(f"`{function}` has {len(found)} registers `{variable}`: {REMEDY}")
        return found[0]

    def feeding(self, targets: Sequence[str], pattern: str, clock: int, *, whole: bool) -> Word:
        """The `sources` as they were when they shaped the targets' value in this clock.

        Unless `whole`, only the bits that did so.
        """
        sources, clocks = self.sources(targets, pattern)
        if whole:
            return self.at(next(iter(sources)), clock - clocks)
        bits = (self._copy(bit, clock - clocks) for used in sources.values() for bit in used)
        return Word(self.circuit, bits)

    def sources(self, targets: Sequence[str], pattern: str) -> tuple[dict[str, list[int]], int]:
        """The nearest such registers that feed the targets, their bits that do, and the clocks."""
        core, signals = self.model.circuit, self.model.signals
        names = sorted(self.names(pattern), key=lambda name: [*map(int, re.findall(r"\d+", name))])
        seen = set(self._fixed)
        reached = {bit >> 1 for name in targets for bit in signals[name].values()}
        for clocks in range(1, _DEEPEST_SOURCE):
            stack = [core.flops[variable] >> 1 for variable in reached if variable in core.flops]
            reached = set()
            while stack:
                if (variable := stack.pop()) not in seen:
                    seen.add(variable)
                    reached.add(variable)
                    stack += (operand >> 1 for operand in core.gates.get(variable, ()))
            used = {
                name: [bit for _, bit in sorted(signals[name].items()) if bit >> 1 in reached]
                for name in names
            }
            if found := {name: bits for name, bits in used.items() if bits}:
                return found, clocks
        raise InputError(f"no register `{pattern}` feeds `{targets[0]}`: {REMEDY}")

    def cases(self, words: Sequence[Word], *controls: Word) -> Callable[..., list[Word]]:
        """A function from values of the controls to the words as they are for those values.

        A network of multiplexers then falls away, which is much quicker than a solver's search.
        """
        cone = self.circuit.cone(bit for word in words for bit in word.bits)

        def case(*values: int) -> list[Word]:
            given = {
                bit >> 1: value >> n & 1 ^ bit & 1
                for control, value in zip(controls, values, strict=True)
                for n, bit in enumerate(control.bits)
                if bit > TRUE
            }
            assert not given.keys() & cone.gates.keys(), "a control must be of the first state"
            here = self.circuit.insert(cone, {each: 2 * each for each in cone.inputs} | given)
            return [Word(self.circuit, map(here, word.bits)) for word in words]

        return case

    def _copy(self, literal: int, clock: int) -> int:
        core, copies = self.model.circuit, self._copies
        stack = [(literal >> 1, clock)]
        while stack:
            variable, time = key = stack[-1]
            if variable in self._fixed:
                copies[stack.pop()] = self._fixed[variable]
                continue
            operands: tuple[int, ...] = core.gates.get(variable, ())
            if time and variable in core.flops:
                operands, time = (core.flops[variable],), time - 1
            if missing := [
                (each >> 1, time) for each in operands if (each >> 1, time) not in copies
            ]:
                stack += missing
                continue
            stack.pop()
            if operands:
                copies[key] = self.circuit.all_of(copies[n >> 1, time] ^ n & 1 for n in operands)
            elif key not in copies:
                copies[key] = self.circuit.new_input()
        return copies[literal >> 1, clock] ^ literal & 1
