"""A packed netlist as the placer's input: lists of numbers, which `native/problem.h` reads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter

from hls.tools.nextpnr.placer.macros import COMB, FLIP_FLOP, Cell, Macro, pins
from hls.tools.nextpnr.placer.sites import Kind, Site, Tile

# Rough delays at speed grade 8, in ps. They only rank the paths: nextpnr times the result.
_LAUNCH = {FLIP_FLOP: 400, "DP16KD": 4300, "MULT18X18D": 3000}
_THROUGH = {"A": 190, "B": 190, "C": 190, "D": 190, "M": 190}
_THROUGH |= {"F1": 120, "FXA": 180, "FXB": 180, "FCI": 30}
_INPUTS_OF = {
    "F": ("A", "B", "C", "D", "FCI"),
    "FCO": ("A", "B", "C", "D", "FCI"),
    "OFX": ("A", "B", "C", "D", "M", "F1"),
}
_WIDE_INPUTS = ("M", "FXA", "FXB")
_CARRY = 200  # more, into a chain or out of it
_END = -1


def describe(cells: Mapping[str, Cell], macros: Sequence[Macro], sites: Mapping[Tile, Site]) -> str:
    keys: dict[object, int] = {None: 0}

    def number(key: object) -> int:
        return keys.setdefault(key, len(keys))

    members = [
        (index, member.offset, member.uses, number(member.slice_key), number(member.tile_key))
        for index, macro in enumerate(macros)
        for member in macro.members
    ]
    tables: list[Sequence[Iterable[int]]] = [
        [(*tile, site.kind) for tile, site in sites.items()],
        [(macro.kind, macro.alignment, *macro.fixed_at) for macro in macros],
        members,
        *_timing_graph(cells, macros),
    ]
    return "".join(
        f"{len(rows)}\n" + "".join(" ".join(f"{n:d}" for n in row) + "\n" for row in rows)
        for rows in tables
    )


def _timing_graph(
    cells: Mapping[str, Cell], macros: Sequence[Macro]
) -> list[Sequence[Iterable[int]]]:
    """The nets in the order in which they settle, the connections, and the arcs."""
    macro_of = {member.cell: i for i, macro in enumerate(macros) for member in macro.members}
    # This leaves out the clocks, which come from a clock buffer or from outside the design.
    drivers = {
        net: name
        for name, cell in cells.items()
        for _, net in pins(cell, "output")
        if macros[macro_of[name]].kind != Kind.FIXED or cell["type"] == "TRELLIS_IO"
    }
    # For each net, and for the ends of paths: the nets before it, by the macro that they enter.
    sources: dict[int, dict[tuple[int, int], int]] = defaultdict(dict)
    for name, cell in cells.items():
        for before, after, delay in _arcs(cell):
            if before in drivers:
                sources[after][before, macro_of[name]] = delay
    order = TopologicalSorter({net: [before for before, _ in sources[net]] for net in drivers})
    index = {net: i for i, net in enumerate(order.static_order())}
    connections: dict[tuple[int, int], int] = {}
    arcs = [
        (connections.setdefault((index[before], macro), len(connections)), after, delay)
        for net, after in (index | {_END: _END}).items()
        for (before, macro), delay in sources[net].items()
    ]
    nets = [(macro_of[drivers[n]], _LAUNCH.get(cells[drivers[n]]["type"], 0)) for n in index]
    return [nets, list(connections), arcs]


def _arcs(cell: Cell) -> Iterable[tuple[int, int, int]]:
    """(input net, output net, delay). A register, a memory or a pin ends the path."""
    inputs = list(pins(cell, "input"))
    if cell["type"] != COMB:
        return [(net, _END, 0) for _, net in inputs]
    wide = any(port == "FXA" for port, _ in inputs)
    chained = cell["parameters"].get("MODE") == "CCU2"
    return [
        (net, after, _THROUGH[port] + _CARRY * (chained and (port == "FCI") == (output == "F")))
        for output, after in pins(cell, "output")
        for port, net in inputs
        if port in (_WIDE_INPUTS if wide and output == "OFX" else _INPUTS_OF[output])
    ] + [(net, _END, 0) for port, net in inputs if port not in _THROUGH]
