"""The two questions for ABC, the solver that comes with Yosys."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hls.tools.process import run_logged, stop_message
from spec.support.errors import InputError
from spec.support.extras import install_command, require_package
from verif.proof.circuit import FALSE, TRUE, Circuit
from verif.proof.model import Model
from verif.proof.runs import Trace, Values, simulate, value

SEARCH_SECONDS = 30


class Searched(NamedTuple):
    """No run of up to `depth` clocks after the first reset fails, or else `trace` does."""

    depth: int
    trace: Trace | None = None


def inductive(
    model: Model, claims: Mapping[str, int], work: Path, on_round: Callable[[], None]
) -> set[str]:
    """The most claims that hold for ever, because they hold after a reset and after each other."""
    core, step = model.circuit.cone([*claims.values(), model.awake]), Circuit()
    now = step.insert(core, {each: step.new_input() for each in (*core.inputs, *core.flops)})
    flops = {flop: now(following) for flop, following in core.flops.items()}
    then = step.insert(core, flops | {each: step.new_input() for each in core.inputs})
    step.new_flop()  # ABC's incremental solver takes only sequential circuits.

    kept = list(claims)
    while kept:
        on_round()
        before = step.all_of(now(claims[name]) for name in kept)
        premise = step.choose(now(model.awake), before, TRUE)
        faults = [step.both(premise, then(claims[name]) ^ 1) for name in kept]
        rows, frames = _ask(step, faults, "-F 1", work / "induction")
        if not rows:
            _require(frames == 1, work / "induction")
            break
        (values,) = simulate(step, {}, iter([dict(zip(step.inputs, rows[0], strict=True))]))
        broken = [n for n, fault in enumerate(faults) if value(values, fault) & 1]
        _require(bool(broken), work / "induction")
        # ABC goes in order, so the next round starts with those that it has not yet tried.
        turn = [*range(broken[0], len(kept)), *range(broken[0])]
        kept = [kept[n] for n in turn if n not in broken]
    return set(kept)


def satisfy(logic: Circuit, goals: Sequence[int], stem: Path) -> Values | None:
    """Values of a circuit without flops for which one of the goals is true, if there are any."""
    cone = logic.cone(goals)
    cone.new_flop()  # ABC's incremental solver takes only sequential circuits.
    cone.new_input()  # Without an input, it would write no witness.
    rows, frames = _ask(cone, goals, "-F 1", stem)
    if not rows:
        _require(frames == 1, stem)
        return None
    found = dict(zip(cone.inputs[:-1], rows[0], strict=False))
    (values,) = simulate(logic, {}, iter([found]))
    _require(any(value(values, goal) & 1 for goal in goals), stem)
    return values


def search(model: Model, name: str, clocks: int, work: Path) -> Searched:
    """Bounded model checking: every run from every power-up state, one clock after another."""
    claim, stem = model.bit(f"holds_{name}"), work / name
    core, runs = model.circuit.cone([claim, model.awake]), Circuit()
    started = runs.new_flop(TRUE)
    free = {each: runs.new_input() for each in (*core.inputs, *core.flops)}
    flops = {flop: runs.new_flop() for flop in core.flops}
    sources = free | {flop: runs.choose(started, held, free[flop]) for flop, held in flops.items()}
    sources[model.awake >> 1] = runs.both(started, free[model.awake >> 1])
    here = runs.insert(core, sources)
    runs.flops |= {flops[flop] >> 1: here(following) for flop, following in core.flops.items()}

    fault = runs.both(started, here(claim) ^ 1)
    rows, frames = _ask(runs, [fault], f"-F {clocks + 1} -T {SEARCH_SECONDS}", stem)
    if not rows:
        return Searched(max(frames - 1, 0))
    given = [dict(zip(free, row, strict=True)) for row in rows]
    inputs = [{each: row[each] for each in core.inputs} for row in given]
    inputs[0][model.awake >> 1] = FALSE
    return Searched(len(rows) - 2, Trace({flop: given[0][flop] for flop in core.flops}, inputs))


def _ask(
    circuit: Circuit, faults: Sequence[int], options: str, stem: Path
) -> tuple[list[list[int]], int]:
    """The inputs of each clock up to a fault, if there is one; else the clocks that have none."""
    abc = next(require_package("pyosys", "synth").glob("yosys-abc*"), None)
    if abc is None:
        raise InputError(f"this pyosys comes without yosys-abc: run {install_command('synth')}")
    problem, witness, log = map(stem.with_suffix, (".aig", ".cex", ".log"))
    problem.write_bytes(circuit.binary(faults))
    witness.unlink(missing_ok=True)
    # -s, since a user's abc.rc could redefine the commands. `bmc3 -a`, for all faults, crashes.
    script = f"read {problem.name}; bmc3 -g {options}; write_cex -a {witness.name}"
    if failure := stop_message(
        "ABC", run_logged([abc, "-s", "-c", script], log, cwd=log.parent), []
    ):
        raise InputError(f"{failure}\nits log is {log}")
    if clean := re.search(r"No output asserted in (\d+) frames", log.read_text("utf-8")):
        return [], int(clean[1])
    _require(witness.is_file(), stem)
    _, *rows = re.findall(r"(?m)^[01]+", witness.read_text("ascii"))
    return [list(map(int, row)) for row in rows], 0


def _require(answered: bool, stem: Path) -> None:
    if not answered:
        raise InputError(f"ABC gave no usable verdict: its log is {stem.with_suffix('.log')}")
