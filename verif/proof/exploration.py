"""Random runs of the model, which find an example of each property, or a plain failure."""

from collections.abc import Callable, Collection
from itertools import islice

from verif.proof import runs
from verif.proof.model import Model

_SEED = 1
# Of a search for faults. A layered core's deadlines add up to hours of these runs.
MOST_CLOCKS = 20_000
AFTER_A_FAULT = 1_000


class Exploration:
    """`examples` and `faults` give the clock of the first. Clock 0 is the first reset."""

    def __init__(self, model: Model, names: Collection[str], clocks: int) -> None:
        self.model, self.names, self.clocks = model, names, clocks
        self.examples: dict[str, int] = {}
        self.faults: dict[str, int] = {}
        self._faulty_run: dict[str, int] = {}
        watched = (model.bit(f"{kind}_{name}") for kind in ("holds", "shows") for name in names)
        self.circuit = model.circuit.cone([*watched, model.awake])
        self._runs = islice(enumerate(runs.random_runs(model, self.circuit, _SEED)), 1, clocks)

    def run(self, on_progress: Callable[[float], None], *, for_faults: bool = False) -> None:
        """Run on, until every example is there. One fault is reason to look for more."""
        for clock, values in self._runs:
            on_progress(clock / self.clocks)
            for name in self.names:
                if runs.value(values, self.model.bit(f"shows_{name}")):
                    self.examples.setdefault(name, clock)
                if failing := runs.value(values, self.model.bit(f"holds_{name}") ^ 1):
                    self.faults.setdefault(name, clock)
                    self._faulty_run.setdefault(name, failing.bit_length() - 1)
            if self.faults:
                if clock > min(self.faults.values()) + AFTER_A_FAULT:
                    break
            elif len(self.examples) == len(self.names) and (clock > MOST_CLOCKS or not for_faults):
                break

    def trace(self, name: str) -> runs.Trace:
        """The run in which a property failed, up to that clock."""
        run, clocks = self._faulty_run[name], self.faults[name] + 1
        return runs.one_of_random_runs(self.model, self.circuit, _SEED, run, clocks)
