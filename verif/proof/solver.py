"""The questions for the SAT solver, which is CaDiCaL."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from verif.proof.circuit import FALSE, TRUE, Circuit
from verif.proof.model import Model
from verif.proof.runs import Trace, Values, value

SEARCH_SECONDS = 30
# The solver returns after so many conflicts, for a look at the clock and at signals.
_CONFLICTS = 5_000


class Claim(NamedTuple):
    """A literal that is to hold in every clock. Several may have one name.

    A `local` one helps only the claims after it, which spares the solver its logic until then.
    """

    name: str
    literal: int
    local: bool = False


class Searched(NamedTuple):
    """No run of up to `depth` clocks after the first reset fails, or else `trace` does."""

    depth: int
    trace: Trace | None = None


class _Solver:
    """Holds as much of a circuit without flops as the questions so far have needed."""

    def __init__(self, logic: Circuit, engine: Any) -> None:
        self.logic, self._engine, self._loaded = logic, engine, set[int]()
        self.assume(TRUE)

    def assume(self, literal: int) -> None:
        self._engine.add_clause([self._load(literal)])

    def can_be(self, literal: int, deadline: float = math.inf) -> bool | None:
        """None if the deadline comes first. What cannot be is assumed not to be from then on."""
        goal, answer = [self._load(literal)], None
        while answer is None and time.process_time() < deadline:
            self._engine.conf_budget(_CONFLICTS)
            answer = self._engine.solve_limited(goal)
        if answer is False:
            self.assume(literal ^ 1)
        return answer

    def example(self) -> Values:
        """All values, for the last goal that could be."""
        ones = {number - 1 for number in self._engine.get_model() if number > 0}
        inputs = {each: int(each in ones) for each in self.logic.inputs}
        return self.logic.evaluate(inputs)

    def _load(self, literal: int) -> int:
        stack, add = [literal >> 1], self._engine.add_clause
        while stack:
            if (variable := stack.pop()) not in self._loaded and variable in self.logic.gates:
                self._loaded.add(variable)
                operands = self.logic.gates[variable]
                gate, (a, b) = variable + 1, map(_signed, operands)
                for clause in ([-gate, a], [-gate, b], [gate, -a, -b]):
                    add(clause)
                stack += (operand >> 1 for operand in operands)
        return _signed(literal)


def _signed(literal: int) -> int:
    number = (literal >> 1) + 1
    return -number if literal & 1 else number


@contextmanager
def _solver(logic: Circuit) -> Iterator[_Solver]:
    import pysolvers
    from pysat.solvers import Cadical195

    with Cadical195() as engine:
        try:
            yield _Solver(logic, engine)
        except pysolvers.error:  # how PySAT reports Ctrl-C
            raise KeyboardInterrupt from None


def inductive(
    model: Model, claims: Sequence[Claim], on_progress: Callable[[float], None]
) -> set[str]:
    """The names whose claims hold for ever: after a reset, and after each other."""
    core = model.circuit.cone([*(claim.literal for claim in claims), model.awake])
    step, _, then = _one_clock(core, {model.awake >> 1: FALSE})
    with _solver(step) as solver:
        kept = [claim for claim in claims if not solver.can_be(then(claim.literal) ^ 1)]

    step, now, then = _one_clock(core, {model.awake >> 1: TRUE})
    shared, local = ([claim for claim in kept if claim.local == kind] for kind in (False, True))
    while True:
        with _solver(step) as solver:
            for claim in shared:
                solver.assume(now(claim.literal))
            kept = []
            for done, claim in enumerate(shared + local):
                on_progress(done / len(claims))
                if claim.local and len(kept) < len(shared):
                    break
                if not solver.can_be(step.both(now(claim.literal), then(claim.literal) ^ 1)):
                    kept.append(claim)
                    solver.assume(now(claim.literal))
                    solver.assume(then(claim.literal))
        if kept[: len(shared)] == shared:
            return {claim.name for claim in claims} - {claim.name for claim in {*claims} - {*kept}}
        # The rest may have leant on those that fell.
        shared = kept


def _one_clock(
    core: Circuit, fixed: Mapping[int, int]
) -> tuple[Circuit, Callable[[int], int], Callable[[int], int]]:
    """Two copies of the logic, from any state, and the translation of literals into each."""
    step = Circuit()
    sources = {each: step.new_input() for each in (*core.inputs, *core.flops)}
    now = step.insert(core, sources | dict(fixed))
    flops = {flop: now(following) for flop, following in core.flops.items()}
    return step, now, step.insert(core, flops | {each: step.new_input() for each in core.inputs})


def satisfy(logic: Circuit, goals: Sequence[int]) -> Values | None:
    """Values of a circuit without flops for which one of the goals is true, if there are any."""
    with _solver(logic) as solver:
        return solver.example() if any(map(solver.can_be, goals)) else None


def search(model: Model, name: str, clocks: int) -> Searched:
    """Bounded model checking: every run from every power-up state, one clock after another."""
    claim, deadline = model.bit(f"holds_{name}"), time.process_time() + SEARCH_SECONDS
    core, runs = model.circuit.cone([claim, model.awake]), Circuit()
    state = start = {flop: runs.new_input() for flop in core.flops}
    inputs: list[dict[int, int]] = []
    with _solver(runs) as solver:
        for clock in range(clocks + 1):
            inputs.append({each: runs.new_input() for each in core.inputs})
            inputs[0][model.awake >> 1] = FALSE
            here = runs.insert(core, state | inputs[-1])
            fails = clock > 0 and solver.can_be(here(claim) ^ 1, deadline)
            if fails is None:
                return Searched(clock - 1)
            if fails:
                values = solver.example()
                first, *rows = (
                    {each: value(values, literal) & 1 for each, literal in row.items()}
                    for row in (start, *inputs)
                )
                return Searched(clock - 1, Trace(first, rows))
            state = {flop: here(following) for flop, following in core.flops.items()}
    return Searched(clocks)
