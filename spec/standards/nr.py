"""The LDPC codes of 5G NR: two base graphs, lifted to any of 51 sizes."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from spec.code import EMPTY, BaseMatrix, Code
from spec.resources import data_file
from spec.standards.entry import Entry
from spec.support.errors import SettingError, require_range

GRAPHS = (1, 2)
PUNCTURED_COLUMNS = 2
# The first four rows share their parity bits. Each later row adds a parity column of its own.
LEAST_ROWS = 4
_NAME = re.compile(r"nr-bg([12])-([1-9][0-9]{0,2})(?:-rows([1-9][0-9]?))?")


class Graph(NamedTuple):
    """`starts` has the column of the circular buffer at which each redundancy version starts."""

    rows: int
    information_columns: int
    starts: list[int]
    entries: str


class Lifted(NamedTuple):
    """A code of the family, with the first `rows` block rows of its graph."""

    graph: int
    z: int
    rows: int

    @property
    def name(self) -> str:
        is_whole = self.rows == base_graph(self.graph).rows
        return f"nr-bg{self.graph}-{self.z}" + ("" if is_whole else f"-rows{self.rows}")


def base_graph(number: int) -> Graph:
    return Graph(**data_file("nr")[f"bg{number}"])


@cache
def lifting_sizes() -> tuple[int, ...]:
    return tuple(sorted(z for sizes in data_file("nr")["lifting_sets"] for z in sizes))


def names() -> list[str]:
    """Of the whole graphs. With fewer rows, a name ends as in nr-bg1-96-rows8."""
    return [f"nr-bg{graph}-{z}" for graph in GRAPHS for z in lifting_sizes()]


def parsed(name: str) -> Lifted | None:
    if not (found := _NAME.fullmatch(name)):
        return None
    graph, z = int(found[1]), int(found[2])
    most = base_graph(graph).rows
    rows = int(found[3] or most)
    return Lifted(graph, z, rows) if z in lifting_sizes() and LEAST_ROWS <= rows <= most else None


def with_rows(name: object, rows: int) -> str:
    """The name of the same graph and size with this many parity rows."""
    key = "code.parity_rows"
    if not (isinstance(name, str) and (lifted := parsed(name))):
        raise SettingError(key, rows, "it goes with the name of a 5G NR code, such as nr-bg1-96")
    require_range(key, rows, LEAST_ROWS, base_graph(lifted.graph).rows)
    return lifted._replace(rows=rows).name


def entry(name: str) -> Entry:
    lifted = parsed(name)
    assert lifted
    graph, z, rows = lifted
    k, m = base_graph(graph).information_columns * z, rows * z
    description, family = f"5G NR base graph {graph}, punctured", f"nr-bg{graph}-Z"
    return Entry(k + m, m, z, k, k + m - PUNCTURED_COLUMNS * z, description, "layered", family)


def code(name: str) -> Code:
    lifted = parsed(name)
    assert lifted
    graph, z, rows = base_graph(lifted.graph), lifted.z, lifted.rows
    [lifting_set] = [i for i, sizes in enumerate(data_file("nr")["lifting_sets"]) if z in sizes]
    table = [[EMPTY] * (graph.information_columns + rows) for _ in range(rows)]
    for line in graph.entries.splitlines():
        row, column, *shifts = map(int, line.split())
        if row < rows:
            table[row][column] = shifts[lifting_set] % z
    whole = Code.from_base(BaseMatrix(z, tuple(map(tuple, table))), lifted.name)
    return replace(whole, punctured=tuple(range(PUNCTURED_COLUMNS * z)))
