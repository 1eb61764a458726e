"""The way in and the way out: each mode's gearbox program, and the tables that transpose."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from codegen.plan.layered.gearbox import KNOWN_ZERO, UNUSED, ZERO, Run, moves_for, runs_of
from codegen.plan.layered.shapes import Shape
from codegen.plan.packing import index_bits, join

# LUT RAM costs the same up to this depth.
_FREE_DEPTH = 32
# A run is fetched while the one before it goes on, and begins a clock after that has ended.
_FETCH_CLOCKS = 6
# From a frame's first beat to its first move, and from its last move to the next frame.
_FRAME_CLOCKS = 32

# A row of the queue: the bits of the column that it holds, by their index there.
Row = list[int]


class LayoutRow(NamedTuple):
    first_run: int
    last_word: int
    last_chunk: int
    last_chunk_row: int
    last_granule_row: int
    first_table_row: int
    width: int


@dataclass(frozen=True, kw_only=True)
class Side:
    """`skews` and `sources` have a row for each row of the queue, of each size of column.

    A run's fields are its two moves, its moves less one, and whether it ends its program.
    """

    values: int
    layouts: list[LayoutRow]
    runs: list[int]
    lane_bits: int
    run_length_bits: int
    run_widths: list[int]
    chunks: int
    rows: int
    slots: int
    skews: list[int]
    sources: list[list[int]]
    clocks: list[int]  # that each mode's frame takes, estimated


def plan_loading(shapes: Sequence[Shape], size: int) -> Side:
    programs = []
    for shape in shapes:
        code = shape.code
        indices = dict.fromkeys(code.punctured, ZERO) | dict.fromkeys(code.shortened, KNOWN_ZERO)
        indices |= {position: i for i, position in enumerate(code.sent_positions)}
        wanted = _in_granules(shape, size, indices)
        programs.append(runs_of(moves_for(wanted, size, math.ceil(code.sent / size))))
    return _side(shapes, [shape.blocks.columns for shape in shapes], programs, size, loading=True)


def plan_unloading(shapes: Sequence[Shape], positions: Sequence[Sequence[int]], size: int) -> Side:
    """The last run answers a frame of unknown mode, with one beat of zeros."""
    programs, columns = [], []
    for shape, kept in zip(shapes, positions, strict=True):
        z = shape.blocks.z
        granules = math.ceil(z / size)
        columns.append(kept[-1] // z + 1)
        indices = [k // z * granules * size + k % z for k in kept] + [ZERO] * (-len(kept) % size)
        wanted = (indices[i : i + size] for i in range(0, len(indices), size))
        programs.append(runs_of(moves_for(wanted, size, columns[-1] * granules)))
    programs.append(runs_of(moves_for([[ZERO]], size, 0)))
    return _side(shapes, columns, programs, size, loading=False)


def _in_granules(shape: Shape, size: int, indices: Mapping[int, int]) -> Iterator[list[int]]:
    granules = _granules(shape, size)
    for start in range(0, shape.code.n, shape.blocks.z):
        for row in granules:
            yield [UNUSED if bit == UNUSED else indices[start + bit] for bit in row]


def _granules(shape: Shape, size: int) -> list[Row]:
    return _cut(range(shape.blocks.z), size)


def _chunks(shape: Shape, size: int) -> list[Row]:
    z, parts = shape.blocks.z, shape.parts
    return [chunk for part in range(parts) for chunk in _cut(range(part, z, parts), size)]


def _cut(bits: range, size: int) -> list[Row]:
    padded = [*bits, *[UNUSED] * (-len(bits) % size)]
    return [padded[i : i + size] for i in range(0, len(padded), size)]


def _side(
    shapes: Sequence[Shape],
    columns: Sequence[int],
    programs: Sequence[Sequence[Run]],
    size: int,
    *,
    loading: bool,
) -> Side:
    transposes = any(shape.parts > 1 for shape in shapes)
    skews: list[int] = []
    sources: list[list[int]] = []
    first_rows: dict[tuple[int, int], int] = {}
    layouts, clocks, first_run = [], [], 0
    for shape, count, program in zip(shapes, columns, programs, strict=False):
        granules, chunks = _granules(shape, size), _chunks(shape, size)
        key = shape.width, shape.parts
        if transposes and key not in first_rows:
            first_rows[key] = len(skews)
            written, read = (granules, chunks) if loading else (chunks, granules)
            skew = [(_granule_skew if loading else _chunk_skew)(shape, size, r) for r in written]
            gathers = _gathers(written, skew, read)
            skews += skew + [0] * (len(chunks) - len(written))
            sources += gathers + [[0] * size] * (len(chunks) - len(read))
        layouts.append(
            LayoutRow(
                first_run=first_run,
                last_word=count * shape.parts - 1,
                last_chunk=len(chunks) // shape.parts - 1,
                last_chunk_row=len(chunks) - 1,
                last_granule_row=len(granules) - 1,
                first_table_row=first_rows.get(key, 0),
                width=shape.width,
            )
        )
        first_run += len(program)
        moving = sum(max(run.moves + 1, _FETCH_CLOCKS) for run in program)
        clocks.append(max(moving, count * len(chunks)) + len(chunks) + _FRAME_CLOCKS)

    rows = max(layout.last_chunk_row for layout in layouts) + 1
    runs = [run for program in programs for run in program]
    moves = [move for run in runs for move in (run.first, run.second)]
    lane_bits = index_bits(size) * any(move.rotation or move.first_lane for move in moves)
    length_bits = (max(run.moves for run in runs) - 1).bit_length()
    move_widths = [1, 1, 2, lane_bits, lane_bits]
    run_widths = [sum(move_widths), sum(move_widths), length_bits, 1]

    def packed(run: Run, ends_program: bool) -> int:
        first, second = join(run.first, move_widths), join(run.second, move_widths)
        return join([first, second, run.moves - 1, ends_program], run_widths)

    return Side(
        values=size,
        layouts=layouts,
        runs=[
            packed(run, index == len(program) - 1)
            for program in programs
            for index, run in enumerate(program)
        ],
        lane_bits=lane_bits,
        run_length_bits=length_bits,
        run_widths=run_widths,
        chunks=max(layout.last_chunk for layout in layouts) + 1,
        rows=rows,
        slots=max(_FREE_DEPTH >> index_bits(rows), 2),
        skews=skews or [0],
        sources=[list(bank) for bank in zip(*sources or [[0] * size], strict=True)],
        clocks=clocks,
    )


def _granule_skew(shape: Shape, size: int, row: Row) -> int:
    """Bits that are `parts` apart would meet in a bank after each common multiple."""
    return row[0] // math.lcm(shape.parts, size) % size


def _chunk_skew(shape: Shape, size: int, row: Row) -> int:
    """Spreads consecutive bits, which come from different parts, over all the banks."""
    common = math.gcd(shape.parts, size)
    high, low = divmod(row[0] % shape.parts, common)
    cycle = size // common
    return cycle * low + high * pow(shape.parts // common, -1, cycle) % cycle


def _gathers(written: Sequence[Row], skews: Sequence[int], read: Sequence[Row]) -> list[list[int]]:
    """For each row read, and each i: the row to read in bank i, above the bank of value i."""
    size = len(written[0])
    homes = {
        bit: ((lane + skew) % size, row)
        for row, (bits, skew) in enumerate(zip(written, skews, strict=True))
        for lane, bit in enumerate(bits)
    }
    gathers = []
    for bits in read:
        found = [homes[bit] for bit in bits if bit != UNUSED]
        row_of_bank = dict(found)
        assert len(row_of_bank) == len(found), "two bits of one row lie in the same bank"
        banks = [bank for bank, _ in found] + [0] * (size - len(found))
        gathers.append([row_of_bank.get(i, 0) << index_bits(size) | banks[i] for i in range(size)])
    return gathers
