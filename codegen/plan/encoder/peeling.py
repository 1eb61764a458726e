"""The order in which a matrix's block rows give its parity columns.

A row with one unknown column, under a single shift, gives that column. Where no row does, a column
is set aside as part of the gap, as Richardson and Urbanke call it, to be solved for by elimination.
"""

import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass

BlockRow = dict[int, int]  # the polynomial in each block column that has one

# The circulants that all tries together may handle.
_EFFORT = 20_000
_MOST_TRIES = 24


@dataclass(frozen=True)
class Peeling:
    gap: list[int]
    steps: list[tuple[int, int]]  # a row, and the column that it gives
    spare_rows: list[int]  # these determine the gap


def peelings(
    rows: Sequence[BlockRow], parity: Collection[int], forced_gap: Sequence[int]
) -> list[Peeling]:
    """Some orders for the `parity` columns, all with the smallest gap that was found."""
    tries = max(1, min(_EFFORT // sum(map(len, rows), 1), _MOST_TRIES))
    found = [_peel(rows, parity, forced_gap, random.Random(seed)) for seed in range(tries)]
    smallest = min(len(each.gap) for each in found)
    distinct = {frozenset(each.gap): each for each in found if len(each.gap) == smallest}
    return list(distinct.values())


def _peel(
    rows: Sequence[BlockRow],
    parity: Collection[int],
    forced_gap: Sequence[int],
    draw: random.Random,
) -> Peeling:
    unknown = [{column for column in row if column in parity} for row in rows]
    rows_of: dict[int, list[int]] = {column: [] for column in sorted(parity)}
    for index, columns in enumerate(unknown):
        for column in columns:
            rows_of[column].append(index)
    gap, steps = [], []
    ready = [index for index, columns in enumerate(unknown) if len(columns) == 1]
    while rows_of:
        if ready:
            index = ready.pop(0)
            if not unknown[index] or rows[index][column := min(unknown[index])].bit_count() > 1:
                continue
            steps.append((index, column))
        else:
            # Of a row that is nearly ready, a column that many rows wait for.
            fewest = min(len(columns) for columns in unknown if columns)
            near = sorted({c for columns in unknown if len(columns) == fewest for c in columns})
            column = max(near, key=lambda c: len(rows_of[c]) * draw.uniform(1, 3))
            gap.append(column)
        for index in rows_of.pop(column):
            unknown[index].remove(column)
            if len(unknown[index]) == 1:
                ready.append(index)
    spare = sorted(set(range(len(rows))) - {index for index, _ in steps})
    return Peeling(gap + list(forced_gap), steps, spare)
