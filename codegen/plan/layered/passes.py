"""The matrices as the kernel walks them: its ROMs of circulants and of passes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from codegen.plan.layered.shapes import Shape
from codegen.plan.packing import Packed, pack
from spec.layered.layers import Edge, layers

# The kernel's pipeline, which its static_asserts hold to these. A read slot may follow the write
# slot of the same word by WRITE_TO_READ clocks.
SUMS_DISTANCE = 3
SIGNS_DISTANCE = 5
WRITE_TO_READ = 9 + SUMS_DISTANCE
SHORTEST_REST = 4
# From the end of a rest to the first slot of a pass; and to that of a check, as if it were a pass.
_PASS_START, _CHECK_START = 3, 1


class EdgeRow(NamedTuple):
    """A circulant of shift `rotation` * parts + `part`, whose block column begins at `word`."""

    rotation: int
    word: int
    part: int
    turn: int
    turn_mask: int
    ends_row: int


class PassRow(NamedTuple):
    first_edge: int
    first_part: int
    first_message: int


class TimingRow(NamedTuple):
    number: int
    last_edge: int
    last_part: int
    rest: int
    ends_iteration: int


class CodeRow(NamedTuple):
    first_edge: int
    last_edge: int
    last_pass: int
    last_part: int
    width: int


class Pass(NamedTuple):
    """Layers of one block row that share no word, and so run without a pause."""

    row: int
    parts: range


@dataclass(frozen=True, kw_only=True)
class Walk:
    """`pass_after` has in row i the timing of the pass that follows pass i."""

    edges: Packed
    passes: Packed
    pass_after: Packed
    codes: list[CodeRow]
    lone_clocks: list[int]  # of an iteration, for each mode, when no other frame fills the rests


def plan_walk(shapes: Sequence[Shape]) -> Walk:
    edges: list[EdgeRow] = []
    passes: list[PassRow] = []
    pass_after: list[TimingRow] = []
    codes, lone_clocks = [], []
    for shape in shapes:
        rows = block_rows(shape)
        first_edges = []
        for row in rows:
            first_edges.append(len(edges))
            edges += (_edge_row(shape, edge, edge is row[-1]) for edge in row)

        order, message, timings = _passes(shape, rows), 0, []
        for step, rest in zip(order, _rests(shape, rows, order), strict=True):
            degree, closes = len(rows[step.row]), step is order[-1]
            timings.append(TimingRow(len(passes), degree - 1, len(step.parts) - 1, rest, closes))
            passes.append(PassRow(first_edges[step.row], step.parts[0], message))
            message += degree * len(step.parts)
        pass_after += timings[1:] + timings[:1]
        codes.append(
            CodeRow(first_edges[0], len(edges) - 1, len(passes) - 1, shape.parts - 1, shape.width)
        )
        lone_clocks.append(message + sum(timing.rest + _PASS_START - 1 for timing in timings))

    turn_bits = max(edge.turn_mask for edge in edges).bit_length()
    return Walk(
        edges=pack(edges, {"turn": turn_bits}),
        passes=pack(passes),
        pass_after=pack(pass_after),
        codes=codes,
        lone_clocks=lone_clocks,
    )


def block_rows(shape: Shape) -> list[Sequence[Edge]]:
    """Each block row's circulants, in the order in which the lanes read and write them."""
    rows = [layer.edges for layer in layers(shape.blocks, shape.width)[:: shape.parts]]
    return [_shared_columns_apart(rows, index) for index in range(len(rows))]


def _shared_columns_apart(rows: Sequence[Sequence[Edge]], index: int) -> list[Edge]:
    """First the columns that the next block row waits for, and last those that the one before it
    has just written. The order within a block row changes no result."""
    before, after = ({edge.column for edge in rows[i % len(rows)]} for i in (index - 1, index + 1))
    return sorted(rows[index], key=lambda edge: (edge.column in before) - (edge.column in after))


def _edge_row(shape: Shape, edge: Edge, last: bool) -> EdgeRow:
    rotation, part = divmod(edge.shift, shape.parts)
    return EdgeRow(rotation, edge.column * shape.parts, part, edge.turn, edge.period - 1, last)


def _passes(shape: Shape, rows: Sequence[Sequence[Edge]]) -> list[Pass]:
    found = []
    for index, row in enumerate(rows):
        if len({edge.column for edge in row}) == len(row):
            found.append(Pass(index, range(shape.parts)))
        else:
            found += (Pass(index, range(part, part + 1)) for part in range(shape.parts))
    return found


def _words(shape: Shape, row: Sequence[Edge], part: int) -> list[int]:
    return [edge.column * shape.parts + (part + edge.shift) % shape.parts for edge in row]


def _rests(shape: Shape, rows: Sequence[Sequence[Edge]], order: Sequence[Pass]) -> list[int]:
    """The clocks that a frame must wait after each pass, found by running it as early as it can."""
    readable: dict[int, int] = {}

    def earliest(reads: Sequence[int]) -> int:
        return max(readable.get(word, 0) - slot for slot, word in enumerate(reads))

    rests, clock = [], 0
    for step, following in zip(order, [*order[1:], None], strict=True):
        row = rows[step.row]
        for part in step.parts:
            clock += len(row)
            for slot, word in enumerate(_words(shape, row, part)):
                readable[word] = clock + slot + WRITE_TO_READ
        last_read = clock - 1
        if following:
            reads = [w for p in following.parts for w in _words(shape, rows[following.row], p)]
            rests.append(max(earliest(reads) - last_read - _PASS_START, SHORTEST_REST))
            clock = last_read + rests[-1] + _PASS_START
        else:
            # The loader can delay a write slot and not the checker, which so waits for them all.
            reads = [w for p in range(shape.parts) for r in rows for w in _words(shape, r, p)]
            start = earliest(reads) + SIGNS_DISTANCE - SUMS_DISTANCE
            rests.append(max(start - last_read - _CHECK_START, len(row), SHORTEST_REST))
    return rests
