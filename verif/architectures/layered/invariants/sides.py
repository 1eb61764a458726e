"""What the loader and the output have in common: a queue of block columns behind a gearbox.

The gearbox's granules are counted from its program, and the chunks from the walker's position. Both
come to the same number of columns, so neither end waits for a column that never comes.
"""

from typing import NamedTuple

from verif.architectures.layered.bounds import SideBounds
from verif.architectures.layered.invariants.gearbox import Program, describe_program
from verif.proof.invariants.state import Slot, State
from verif.proof.words import Word, any_of, countdown, first_of, total


class Walker(NamedTuple):
    walking: Word
    word: Word
    chunk: Word  # of that word
    chunks: list[Slot]  # its last, and then the stages behind it
    newest: list[Word]  # which of those has a finished walk's last chunk


class Side(NamedTuple):
    program: Program
    walker: Walker
    steps: Word  # falls in every clock, unless the gearbox waits for a beat
    # Falls in each clock that the side takes from the decoder, and else rises by `ramp` at most.
    may_take: Word


class _Cursor(NamedTuple):
    """One end of the queue. A column that it finishes is announced to the other end."""

    allowed: Word  # the columns that it may go on with
    row: Word
    notices: list[Word]  # on their way, the newest first
    done: Word  # the frame's columns that it has finished


def describe_side(state: State, bounds: SideBounds, mode: Word, active: Word, taking: Word) -> Side:
    """`mode` is one past the last for a refused frame. `taking` is the kernel's flag for a clock
    that this side takes from the decoder."""
    claim, name = state.claim, bounds.name
    program, walker = describe_program(state, bounds), _walker(state, bounds, active)
    claim(f"{name} moves", active, program.unfinished)
    moved, walked = _queue(state, bounds, walker, active)

    def of_mode(field: str, more: int = 0) -> Word:
        return mode.pick([getattr(layout, field) + more for layout in bounds.side.layouts])

    columns, granules = mode.pick(bounds.column_counts), of_mode("last_granule_row", 1)
    located = moved.done * granules + moved.row + (program.gives if bounds.loads else program.takes)
    inside = (moved.done <= columns) & (moved.row <= of_mode("last_granule_row"))
    claim(f"{name} granules", inside, active)
    claim(f"{name} granules", located == mode.pick(bounds.granule_counts), active)

    walking, word, index = walker.walking, walker.word, walker.chunk
    claim(
        f"{name} walk", (index <= of_mode("last_chunk")) & (word <= of_mode("last_word")), walking
    )
    claim(
        f"{name} walk", (walked.row <= of_mode("last_chunk_row")) & (walked.done < columns), walking
    )
    by_column = walked.done * of_mode("last_chunk_row", 1) + walked.row
    claim(f"{name} walk", word * of_mode("last_chunk", 1) + index == by_column, walking)
    claim(f"{name} walk", (walked.done == columns) & ~walked.row, active & ~walking)

    # Each column pays in advance for the clocks of its two notices.
    most = max(bounds.column_counts)
    to_announce = ((most - moved.done) + (most - walked.done)) * bounds.notice
    to_announce += countdown(walked.notices) + countdown(moved.notices)
    to_walk = walking.then((bounds.words - word) * bounds.side.chunks - index)
    steps = state.sum_of(f"{name} steps", [program.steps, to_walk, to_announce], active)
    claim(f"{name} steps", program.steps <= max(bounds.run_steps))
    claim(f"{name} steps", steps <= bounds.steps, active, local=True)
    return Side(program, walker, steps, _may_take(state, bounds, walker, taking))


def has_layout(state: State, bounds: SideBounds, mode: Word) -> Word:
    fields = ("first_run", "last_word", "last_chunk", "last_chunk_row", "last_granule_row")
    rows, prefix = bounds.side.layouts, f"{bounds.unit}::layout_"
    return ~any_of(
        ~state.holds(prefix + field, mode.pick([getattr(row, field) for row in rows]))
        for field in fields
    )


def _walker(state: State, bounds: SideBounds, active: Word) -> Walker:
    scope, name = f"walk_chunks<{bounds.name}>", f"{bounds.name} chunks"
    walking, stepped, word, index = state.statics_of(scope, "walking stepped word index")
    line = state.line(f"Chunk, {bounds.name}")[: bounds.stages]
    chunks = [Slot(stepped, f"{scope}::last_", state), *line]
    newest, none_newer = [], ~walking
    for chunk in chunks:
        newest.append(chunk.valid & none_newer)
        none_newer &= ~chunk.valid
        state.claim(name, chunk("cell_ends_column"), newest[-1])
    state.claim(name, active, ~none_newer)
    state.claim(name, chunks[0]("ends_frame") == ~walking, stepped)
    return Walker(walking, word, index, chunks, newest)


def _queue(
    state: State, bounds: SideBounds, walker: Walker, active: Word
) -> tuple[_Cursor, _Cursor]:
    """The gearbox's end and the walker's."""
    claim, name, unit = state.claim, bounds.name, bounds.unit

    def cursor(writes: bool, notices: list[Word]) -> _Cursor:
        scope = f"move_cursor<{name}, {str(writes).lower()}>"
        bits = max(bounds.column_counts).bit_length()
        before = state.ghost(bits, lambda count: active.then(count + notices[0]))
        allowed, row = state.statics_of(scope, "columns row")
        return _Cursor(allowed, row, notices, active.then(before) + notices[0])

    cell = state.line(f"Cell, {name}")[0]
    in_line = [chunk.valid & chunk("cell_ends_column") for chunk in walker.chunks]
    arriving = state.static(f"{unit}::column_{'read' if bounds.loads else 'written'}")
    moved = cursor(bounds.loads, [cell.valid & cell("ends_column")])
    walked = cursor(not bounds.loads, [*in_line, arriving])

    writer, reader = (moved, walked) if bounds.loads else (walked, moved)
    full, empty = reader.allowed + total(writer.notices), writer.allowed + total(reader.notices)
    claim(f"{name} slots", full + empty == bounds.side.slots)
    claim(f"{name} columns", writer.done == reader.done + full)
    claim(f"{name} columns", ~moved.row & ~walked.row & ~moved.done & ~walked.done, ~active)
    may_move = state.static(f"{unit}::has_{'room' if bounds.loads else 'granule'}")
    claim(f"{name} slots", may_move == (moved.allowed != 0), state.static(f"{unit}::busy"))
    return moved, walked


def _may_take(state: State, bounds: SideBounds, walker: Walker, taking: Word) -> Word:
    """The loader takes a clock with a word's last chunk, and the output with its first."""
    name, last = f"{bounds.name} takes a clock", walker.chunks[0]
    asks = last.valid & (last("ends_word") if bounds.loads else ~last("index"))
    unasked = (bounds.words - walker.word) - (walker.chunk != 0) * (not bounds.loads)
    ramp = [min(bounds.words, bounds.ramp * max(n - 2, 0)) for n in range(len(walker.chunks))]
    between = first_of(zip(walker.newest, ramp, strict=True), taking.like(bounds.words))
    may_take = walker.walking.then(unasked, between) + asks + taking

    state.claim(name, walker.chunks[1].valid, taking)
    paid = may_take + state.before(taking) <= state.before(may_take + taking.then(0, bounds.ramp))
    state.claim(name, paid, state.throughout(~state.zero), local=True)
    return may_take
