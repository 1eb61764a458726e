"""What the loader and the output have in common: a gearbox, and a queue of block columns.

The gearbox's moves are counted from its program, and the chunks from the walker's position. Both
come to the same number of columns, so neither end waits for a column that never comes.
"""

from collections.abc import Sequence
from typing import NamedTuple

from codegen.plan.packing import join
from verif.architectures.layered.bounds import FETCH_CLOCKS, MOVE_STEPS, RUN_STEPS, SideBounds
from verif.proof.invariants.state import Slot, State
from verif.proof.words import Word, any_of, at_most_one, first_of, total

_TAKES, _GIVES = 0, 1


class Program(NamedTuple):
    """What is left of a frame's moves, with the one that is due."""

    unfinished: Word
    takes: Word
    gives: Word
    steps: Word


class Side(NamedTuple):
    program: Program
    walking: Word
    chunks: list[Slot]  # the walker's last, and then the stages behind it
    newest: list[Word]  # which of those has a finished walk's last chunk
    steps: Word  # falls in every clock, unless the gearbox waits for a beat
    may_take: (
        Word  # falls in each clock that it takes from the decoder, and rises by `ramp` at most
    )


def describe_side(
    state: State, bounds: SideBounds, mode: Word, active: Word, taking: Word, *, loading: bool
) -> Side:
    """`mode` is one past the last for a refused frame. `taking` is the kernel's flag for a clock
    that this side takes from the decoder."""
    name, unit = ("Loading", "load_frames") if loading else ("Unloading", "unload_frames")
    claim, layouts = state.claim, bounds.side.layouts
    program = _program(state, bounds, name, unit)
    claim(f"{name} moves", active, program.unfinished)

    walker = f"walk_chunks<{name}>"
    walking, stepped, word, index = state.statics_of(walker, "walking stepped word index")
    chunks = [Slot(stepped, f"{walker}::last_", state), *state.line(f"Chunk, {name}")]
    chunks = chunks[: bounds.stages + 1]
    newest, none_newer = [], ~walking
    for chunk in chunks:
        newest.append(chunk.valid & none_newer)
        none_newer &= ~chunk.valid
        claim(f"{name} chunks", chunk("cell_ends_column"), newest[-1])
    claim(f"{name} chunks", active, ~none_newer)
    claim(f"{name} chunks", chunks[0]("ends_frame") == ~walking, stepped)

    # A finished column is announced to the other end of the queue, the newest notice first.
    cell = state.line(f"Cell, {name}")[0]
    from_gearbox = cell.valid & cell("ends_column")
    from_walker = [chunk.valid & chunk("cell_ends_column") for chunk in chunks]
    from_walker.append(state.static(f"{unit}::column_{'read' if loading else 'written'}"))
    (moved_free, moved_row), (walked_free, walked_row) = (
        state.statics_of(f"move_cursor<{name}, {str(writes).lower()}>", "columns row")
        for writes in (loading, not loading)
    )
    under_way, most = total(from_walker), max(bounds.column_counts)
    moved, walked = (_count(state, most, active, n) for n in (from_gearbox, from_walker[0]))
    claim(f"{name} slots", moved_free + walked_free + from_gearbox + under_way == bounds.side.slots)
    if loading:
        claim(f"{name} columns", moved == walked + walked_free + from_gearbox)
    else:
        claim(f"{name} columns", walked == moved + moved_free + under_way)
    claim(f"{name} columns", ~moved_row & ~walked_row & ~moved & ~walked, ~active)
    allowed = state.static(f"{unit}::has_{'room' if loading else 'granule'}")
    claim(f"{name} slots", allowed == (moved_free != 0), state.static(f"{unit}::busy"))

    columns = mode.pick(bounds.column_counts)
    last_granule, last_row, last_chunk, last_word = (
        mode.pick([getattr(layout, f"last_{field}") for layout in layouts])
        for field in ("granule_row", "chunk_row", "chunk", "word")
    )
    granules = program.gives if loading else program.takes
    per_column = mode.pick([layout.last_granule_row + 1 for layout in layouts])
    in_all = mode.pick(
        [
            n * (row.last_granule_row + 1)
            for n, row in zip(bounds.column_counts, layouts, strict=True)
        ]
    )
    claim(f"{name} ranges", (moved <= columns) & (moved_row <= last_granule), active)
    claim(f"{name} granules", moved * per_column + moved_row + granules == in_all, active)
    inside = (index <= last_chunk) & (walked_row <= last_row) & (word <= last_word)
    claim(f"{name} walk", inside & (walked < columns), walking)
    by_word = word * mode.pick([layout.last_chunk + 1 for layout in layouts]) + index
    by_column = walked * mode.pick([layout.last_chunk_row + 1 for layout in layouts]) + walked_row
    claim(f"{name} walk", by_word == by_column, walking)
    claim(f"{name} walk", (walked == columns) & ~walked_row, active & ~walking)

    to_walk = walking.then((bounds.words - word) * bounds.side.chunks - index)
    to_announce = ((most - moved) + (most - walked)) * bounds.notice
    countdown = first_of(_counting_down(from_walker), state.zero) + from_gearbox
    steps = state.sum_of(f"{name} steps", [program.steps, to_walk, to_announce + countdown], active)
    claim(f"{name} steps", program.steps <= max(bounds.run_steps))
    claim(f"{name} steps", steps <= bounds.steps, active, local=True)

    # The loader takes a clock with a word's last chunk, and the output with its first.
    asks = stepped & (chunks[0]("ends_word") if loading else ~chunks[0]("index"))
    unasked = (bounds.words - word) - (index != 0) * (not loading)
    ramp = [min(bounds.words, bounds.ramp * max(n - 2, 0)) for n in range(len(chunks))]
    to_come = first_of(
        [(walking, unasked), *zip(newest, ramp, strict=True)], word.like(bounds.words)
    )
    claim(f"{name} takes a clock", chunks[1].valid, taking)
    may_take, always = to_come + asks + taking, ~state.zero
    paid = may_take + state.before(taking) <= state.before(may_take + taking.then(0, bounds.ramp))
    claim(f"{name} takes a clock", paid, state.throughout(always), local=True)
    return Side(program, walking, chunks, newest, steps, may_take)


def has_layout(state: State, bounds: SideBounds, unit: str, mode: Word) -> Word:
    fields = ("first_run", "last_word", "last_chunk", "last_chunk_row", "last_granule_row")
    rows = bounds.side.layouts
    return ~any_of(
        ~state.holds(f"{unit}::layout_{field}", mode.pick([getattr(row, field) for row in rows]))
        for field in fields
    )


def _count(state: State, most: int, active: Word, event: Word) -> Word:
    """How often the event has come in this frame, with this clock."""
    before = state.ghost(most.bit_length(), lambda count: active.then(count + event))
    return active.then(before) + event


def _counting_down(stages: Sequence[Word]) -> list[tuple[Word, int]]:
    return [(valid, len(stages) - n) for n, valid in enumerate(stages)]


def _program(state: State, bounds: SideBounds, name: str, unit: str) -> Program:
    running, fetched, fetching, index, due, following, more, last_run = state.statics_of(
        f"next_move<{name}>", "running fetched fetching index due following moves_left last_run"
    )
    claim, runs, move_due = state.claim, bounds.runs, state.static(f"{unit}::move_due")
    stages = [*(fetching[n] for n in range(FETCH_CLOCKS)), fetched]
    pending = any_of(stages)
    claim(f"{name} fetch", at_most_one(stages) & running.then(last_run ^ pending, 1))
    claim(f"{name} fetch", index < len(runs), pending)
    flags = 1 << _TAKES | 1 << _GIVES
    mask = join([flags, flags, (1 << bounds.side.run_length_bits) - 1, 1], bounds.run_widths)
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
    fetch = first_of(_counting_down(stages), state.zero)
    coming = pending.then(index.pick([n - RUN_STEPS for n in bounds.run_steps]) + fetch)
    steps = running.then((more + 1) * MOVE_STEPS) + coming + move_due
    return Program(unread | move_due, left(_TAKES, "takes"), left(_GIVES, "gives"), steps)
