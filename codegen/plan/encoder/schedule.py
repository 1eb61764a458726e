"""From rows to instructions: an order that seldom waits, and an address for each row."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from codegen.plan.encoder.rows import Row, Window
from codegen.plan.encoder.words import in_order

# The kernel writes a row this many calls after its instruction read the memory.
STORE_DELAY = 4
# The calls from that write to the first read: Vitis needs two, and this leaves it one to spare.
DISTANCE = 3
_LOOK_AHEAD = 24


@dataclass
class Instruction:
    """From bit `first` up: sum = (sum if `keeps`) ^ (the window, if it `takes` one).

    The window is that of rows `low` and `high`. The new sum may be stored, and may be sent.
    """

    keeps: bool
    takes: bool = False
    low: int = 0
    high: int = 0
    shift: int = 0
    first: int = 0
    store: int | None = None
    sends: bool = False


@dataclass
class _Step:
    window: Window | None  # None waits
    keeps: bool = True
    made: Row | None = None
    sends: bool = False


def schedule(beats: Sequence[Row], inputs: Sequence[Row], first_free: int) -> list[Instruction]:
    """Input row i has address i, and the program's own rows begin at `first_free`."""
    steps = _ordered(beats, inputs)
    last_read = {r: t for t, step in enumerate(steps) if step.window for r in step.window.rows()}
    address = {row: index for index, row in enumerate(inputs)}
    free: list[int] = []
    program = []
    for time, step in enumerate(steps):
        instruction, window = Instruction(step.keeps, sends=step.sends), step.window
        if window:
            instruction.first = window.first
        if window and window.low and window.high:
            instruction.takes, instruction.shift = True, window.shift
            instruction.low, instruction.high = address[window.low], address[window.high]
            for row in {window.low, window.high}:
                if last_read[row] == time and row.windows:
                    heapq.heappush(free, address[row])
        if step.made and step.made in last_read:
            if not free:
                free.append(first_free)
                first_free += 1
            instruction.store = address[step.made] = heapq.heappop(free)
        program.append(instruction)
    return program


def _ordered(beats: Sequence[Row], inputs: Sequence[Row]) -> list[_Step]:
    readable = dict.fromkeys(inputs, 0)  # from which step on
    waiting = dict.fromkeys(row for row in in_order(beats, Row.sources) if row not in readable)
    sources = {row: set(row.sources()) for row in waiting}
    turn = {beat: index for index, beat in enumerate(beats)}
    steps: list[_Step] = []
    held: Row | None = None  # what the sum holds
    sent = 0
    while waiting:
        best: tuple[int, Row, list[_Step]] | None = None
        for row in islice(waiting, _LOOK_AHEAD):
            if turn.get(row, sent) != sent or not readable.keys() >= sources[row]:
                continue
            own = list(_steps_of(row, held, len(steps), readable))
            if not own and steps[-1].sends:
                own = [_Step(None)]
            extra = len(own) - len(row.windows)
            if best is None or extra < best[0]:
                best = extra, row, own
        assert best, "the first waiting row needs no other"
        _, row, own = best
        steps += own
        del waiting[row]
        if row in turn:
            steps[-1].sends = True
            sent += 1
            held = held if not any(step.window for step in own) else None
        else:
            steps[-1].made = held = row
            readable[row] = len(steps) - 1 + STORE_DELAY + DISTANCE
    return steps


def _steps_of(row: Row, held: Row | None, time: int, readable: dict[Row, int]) -> Iterator[_Step]:
    def ready(window: Window) -> int:
        return max((readable[source] for source in window.rows()), default=0)

    windows, started = list(row.windows), False
    # The row just made is still in the sum, so it need not be read.
    for window in windows if row.adds else windows[:1]:
        if held and window.low is held and not window.shift:
            windows.remove(window)
            started = True
            break
    for window in sorted(windows, key=ready) if row.adds else windows:
        for _ in range(ready(window) - time):
            yield _Step(None)
        yield _Step(window, keeps=row.adds and started)
        time, started = max(time, ready(window)) + 1, True
