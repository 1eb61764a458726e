"""A sequential circuit of AND gates, as AIGER files hold it.

A literal is twice a variable's number, plus one if it is inverted. Literal 0 is false.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

FALSE, TRUE = 0, 1


@dataclass
class Circuit:
    """Keys are variables. Gates come after their operands. A flop maps to its next value."""

    inputs: list[int] = field(default_factory=list)
    flops: dict[int, int] = field(default_factory=dict)
    gates: dict[int, tuple[int, int]] = field(default_factory=dict)
    variables: int = 0
    _shared: dict[tuple[int, int], int] = field(default_factory=dict)

    @staticmethod
    def parse(text: str) -> tuple["Circuit", list[int]]:
        """From an ASCII AIGER file. Initial values are dropped. Also returns the outputs."""
        header, *lines = text.splitlines()
        variables, *sizes = map(int, header.split()[1:6])
        rows = (list(map(int, line.split())) for line in lines)
        inputs, flops, outputs, gates = ([next(rows) for _ in range(size)] for size in sizes)
        circuit = Circuit(
            inputs=[row[0] >> 1 for row in inputs],
            flops={row[0] >> 1: row[1] for row in flops},
            gates={gate >> 1: (a, b) for gate, a, b in gates},
            variables=variables,
        )
        return circuit, [row[0] for row in outputs]

    def new_input(self) -> int:
        self.variables += 1
        self.inputs.append(self.variables)
        return 2 * self.variables

    def new_flop(self, following: int = FALSE) -> int:
        self.variables += 1
        self.flops[self.variables] = following
        return 2 * self.variables

    def both(self, a: int, b: int) -> int:
        a, b = sorted((a, b))
        if a in (FALSE, b ^ 1):
            return FALSE
        if a in (TRUE, b):
            return b
        if (a, b) not in self._shared:
            self.variables += 1
            self.gates[self.variables] = a, b
            self._shared[a, b] = 2 * self.variables
        return self._shared[a, b]

    def all_of(self, literals: Iterable[int]) -> int:
        result = TRUE
        for literal in literals:
            result = self.both(result, literal)
        return result

    def choose(self, condition: int, yes: int, no: int) -> int:
        if yes == no:
            return yes
        return self.both(self.both(condition, yes) ^ 1, self.both(condition ^ 1, no) ^ 1) ^ 1

    def insert(self, other: "Circuit", sources: Mapping[int, int]) -> Callable[[int], int]:
        """Copy another's gates, given a literal for each of its inputs and flops.

        Returns the translation from its literals to those here.
        """
        copies = {0: FALSE, **sources}

        def here(literal: int) -> int:
            return copies[literal >> 1] ^ literal & 1

        for gate, (a, b) in other.gates.items():
            copies[gate] = self.both(here(a), here(b))
        return here

    def cone(self, literals: Iterable[int]) -> "Circuit":
        """All that these literals depend on, at any depth in time. Variables keep their numbers."""
        seen, stack = set(), [literal >> 1 for literal in literals]
        while stack:
            if (variable := stack.pop()) not in seen:
                seen.add(variable)
                if variable in self.flops:
                    stack.append(self.flops[variable] >> 1)
                stack += (operand >> 1 for operand in self.gates.get(variable, ()))
        return Circuit(
            inputs=[variable for variable in self.inputs if variable in seen],
            flops={variable: to for variable, to in self.flops.items() if variable in seen},
            gates={variable: of for variable, of in self.gates.items() if variable in seen},
            variables=self.variables,
        )

    def evaluate(self, inputs: Mapping[int, int]) -> list[int]:
        """The value of each variable of a circuit without flops."""
        values = [inputs.get(variable, 0) for variable in range(self.variables + 1)]
        for gate, (a, b) in self.gates.items():
            values[gate] = (values[a >> 1] ^ a & 1) & (values[b >> 1] ^ b & 1)
        return values
