"""The gearbox's program: how many of a frame's moves are left that take, and that give."""

from typing import NamedTuple

from codegen.plan.packing import join
from verif.architectures.layered.bounds import FETCH_CLOCKS, MOVE_STEPS, RUN_STEPS, SideBounds
from verif.proof.invariants.state import State
from verif.proof.words import Word, any_of, at_most_one, countdown

_TAKES, _GIVES = 0, 1


class Program(NamedTuple):
    """What is left of a frame's moves, with the one that is due."""

    unfinished: Word
    takes: Word
    gives: Word
    steps: Word


def describe_program(state: State, bounds: SideBounds) -> Program:
    name, unit = bounds.name, bounds.unit
    running, fetched, fetching, index, due, following, more, last_run = state.statics_of(
        f"next_move<{name}>", "running fetched fetching index due following moves_left last_run"
    )
    claim, runs, move_due = state.claim, bounds.runs, state.static(f"{unit}::move_due")
    stages = [*(fetching[n] for n in range(FETCH_CLOCKS)), fetched]
    pending = any_of(stages)
    claim(f"{name} fetch", at_most_one(stages) & running.then(last_run ^ pending, 1))
    claim(f"{name} fetch", index < len(runs), pending)
    flags = 1 << _TAKES | 1 << _GIVES
    mask = join([flags, flags, (1 << bounds.side.run_length_bits) - 1, 1], bounds.side.run_widths)
    wanted = index.pick([word & mask for word in bounds.side.runs])
    for age, word in enumerate(reversed(state.delay(name)), 1):
        claim(f"{name} fetch", word & mask == wanted, any_of(stages[age:]))

    def left(flag: int, field: str) -> Word:
        per_run = [
            (run.more_moves // 2 + 1) * (run.first >> flag & 1)
            + (run.more_moves + 1) // 2 * (run.second >> flag & 1)
            for run in runs
        ]
        pairs = more.field(1, len(more.bits))
        in_run = due[flag].then(pairs + 1) + following[flag].then(pairs + more[0])
        coming = pending.then(index.pick(bounds.to_the_end(per_run)))
        return running.then(in_run) + coming + (move_due & state.static(f"{unit}::move_{field}"))

    unread = running | pending
    claim(f"{name} last move", more[0].then(following, due)[_GIVES], running & last_run)
    claim(f"{name} last move", state.static(f"{unit}::move_gives"), move_due & ~unread)
    claim(f"{name} last move", state.holds(f"{unit}::move_ends_frame", ~unread), move_due)
    fetch = countdown(stages)
    coming = pending.then(index.pick([n - RUN_STEPS for n in bounds.run_steps]) + fetch)
    steps = running.then((more + 1) * MOVE_STEPS) + coming + move_due
    return Program(unread | move_due, left(_TAKES, "takes"), left(_GIVES, "gives"), steps)
