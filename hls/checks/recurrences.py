"""Whether every loop has the clocks that it needs at II=1, by documented behaviour alone.

A feedback loop has a budget of clocks: the sum of the distances that DEPENDENCE declares for the
memories on it (1 without the pragma). Each read and each write of a memory spends one clock. A
static variable spends none, but adds none to the budget either, since Vitis is taken to load and
store it in the same pipeline stage. What is left of the budget is the loop's slack.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from hls.checks.loops import Loops, Vertex, components
from hls.checks.result import Check, brief, verdict
from hls.openflow.errors import Location
from hls.openflow.logic.netlist import Access
from hls.openflow.logic.wiring import runs


class _Step(NamedTuple):
    """An operation that takes clocks."""

    where: Location
    used_at: tuple[Location, ...]  # the call of its function
    name: str
    clocks: int
    writes: bool


class _Loop(NamedTuple):
    slack: int
    steps: tuple[int, ...]


def check_recurrences(loops: Loops) -> Check:
    least: dict[_Step, tuple[int, str]] = {}
    for recurrence in loops.recurrences:
        steps, edges = _steps(loops, recurrence)
        for slack, members in _tightest(steps, edges):
            first = steps[members[0]]
            names = ", ".join(dict.fromkeys(steps[member].name for member in members))
            least[first] = min((slack, names), least.get(first, (slack, names)))

    ordered = sorted(least.items(), key=lambda entry: (entry[1][0], entry[0]))
    findings = [
        f"{step.where}: the loop through {names} is {-slack} clock(s) short, unless Vitis "
        "forwards statics: pass it through a memory with a longer true DEPENDENCE distance"
        for step, (slack, names) in ordered
        if slack < 0
    ]
    details = [
        f"slack {slack}: {names} ({brief((step.where, *step.used_at))})"
        for step, (slack, names) in ordered
        if slack >= 0
    ]
    summary = "no loop passes through a memory"
    if ordered:
        summary = f"no loop needs forwarding; the least slack is {ordered[0][1][0]} clock(s)"
    return verdict("recurrences", summary, findings, details)


def _steps(loops: Loops, recurrence: list[Vertex]) -> tuple[list[_Step], set[tuple[int, int, int]]]:
    """A recurrence's steps, and their dependences as (earlier, later, distance in calls)."""
    members = set(recurrence)
    timed = [vertex for vertex in recurrence if loops.clocks(vertex)]
    index = {vertex: n for n, vertex in enumerate(timed)}

    def untimed(vertex: Vertex) -> list[Vertex]:
        return [] if vertex in index else [v for v in loops.inputs(vertex) if v in members]

    # For every vertex, the set of the latest steps that it waits for, as bits.
    latest: dict[Vertex, int] = {}
    for group in components(recurrence if timed else (), untimed):
        mask = 1 << index[group[0]] if group[0] in index else 0
        for vertex in group:
            for source in untimed(vertex):
                mask |= latest.get(source, 0)
        latest.update(dict.fromkeys(group, mask))

    waits = []
    for vertex in timed:
        mask = 0
        for source in loops.inputs(vertex):
            mask |= latest.get(source, 0)
        waits.append(
            [(n, 0) for start, length in runs(mask) for n in range(start, start + length)]
            + [(index[w], calls) for w, calls in loops.distances(vertex).items() if w in index]
        )
    steps = [_step(loops, vertex) for vertex in timed]
    classes = _alike(steps, waits)
    edges = {(classes[n], classes[v], calls) for v, each in enumerate(waits) for n, calls in each}
    return list(dict(zip(classes, steps, strict=True)).values()), edges


def _step(loops: Loops, vertex: Vertex) -> _Step:
    clocks, lines = loops.clocks(vertex), loops.words.lines
    if isinstance(vertex, Access) or vertex.op == "read":
        memory = loops.written[vertex] if isinstance(vertex, Access) else vertex.detail
        used_at = tuple(lines(memory.reads[0].data)[1:])
        return _Step(memory.where, used_at, memory.variable, clocks, vertex in loops.written)
    name = vertex.detail.function if vertex.op == "call" else f"a {vertex.op}"
    where, *caller = lines(vertex)
    return _Step(where, tuple(caller), name, clocks, False)


def _alike(steps: list[_Step], waits: list[list[tuple[int, int]]]) -> list[int]:
    """Numbers the steps so that banks which wait for the same kinds of step count as one."""
    classes = _numbered(list(steps))
    while True:
        finer = _numbered(
            [
                (own, frozenset((classes[n], calls) for n, calls in each))
                for own, each in zip(classes, waits, strict=True)
            ]
        )
        if finer == classes:
            return classes
        classes = finer


def _numbered(keys: list[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _tightest(steps: list[_Step], edges: set[tuple[int, int, int]]) -> Iterator[_Loop]:
    """The loops that are short of clocks, and the tightest other one through each write."""
    paths: list[dict[int, _Loop]] = [{} for _ in steps]
    for earlier, later, distance in sorted(edges, reverse=True):
        paths[earlier][later] = _Loop(distance - steps[earlier].clocks, (earlier,))
    # Floyd and Warshall. A step that closes a short loop is left out of all further ones, and
    # writes are taken last, so that a finding names the memory that is written.
    sound = []
    for via in sorted(range(len(steps)), key=lambda n: steps[n].writes):
        onward = paths[via]
        if via in onward and onward[via].slack < 0:
            yield onward[via]
            continue
        sound.append(via)
        for row in paths:
            if via in row and row is not onward:
                first = row[via]
                for end, second in onward.items():
                    slack = first.slack + second.slack
                    if end not in row or slack < row[end].slack:
                        row[end] = _Loop(slack, first.steps + second.steps)
    yield from (paths[n][n] for n in sound if steps[n].writes and n in paths[n])
