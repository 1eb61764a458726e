"""Buffers for the nets that reach much of a placed design, such as the enables of all its nodes.

The router would lead such a net from one load to the next, in a chain that takes longer than any
path of logic. With a tree of buffers, it goes straight to each region and fans out there.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from math import ceil, inf
from statistics import fmean
from typing import Any

from hls.tools.nextpnr.placer.macros import COMB, POSITIONS, Cell, logic_bel, pins, tile_of
from hls.tools.nextpnr.placer.sites import Kind, Site, Tile

# A net that reaches more than _WIDE tiles gets a buffer for every _REGION of them.
_WIDE, _REGION = 60, 36
# Scattered loads get more, so that a region's width and height add up to no more than this.
_REACH = 38
# More buffers than this get buffers of their own.
_BRANCHES = 10
# Only the LUT beside it can drive such a pin: a flip-flop's data, or a wide multiplexer's input.
_DEDICATED = ("DI", "F1", "FXA", "FXB")

# The cells and ports that a net enters, by tile.
Loads = dict[Tile, list[tuple[str, str]]]


def add_buffers(module: dict[str, Any], bels: dict[str, str], sites: Mapping[Tile, Site]) -> None:
    """Adds cells to `module`, and their sites to `bels`.

    All loads in one tile get the same buffer, since its flip-flops must share their controls.
    """
    cells: dict[str, Cell] = module["cells"]
    drivers = {net: name for name in bels for _, net in pins(cells[name], "output")}
    loads: dict[int, Loads] = defaultdict(lambda: defaultdict(list))
    for name, bel in bels.items():
        for port, net in pins(cells[name], "input"):
            if net in drivers and port not in _DEDICATED:
                loads[net][tile_of(bel)].append((name, port))
    wide = [net for net, tiles in loads.items() if len(tiles) > _WIDE]
    # A gate that drives many tiles itself must not wait for the buffers of its inputs.
    large = [net for net, tiles in loads.items() if len(tiles) > _REGION]
    early = _pins_before(large, drivers, cells)

    buffers = _Buffers(module, bels, sites)
    for net in wide:
        late = {t: [pin for pin in own if pin not in early] for t, own in loads[net].items()}
        tiles = [tile for tile, own in late.items() if own]
        branches = buffers.insert(net, late, _regions(tiles, _REGION, _REACH))
        while len(branches) > _BRANCHES:
            branches = buffers.insert(net, branches, _regions(list(branches), _BRANCHES))


def _pins_before(
    nets: Sequence[int], drivers: Mapping[int, str], cells: Mapping[str, Cell]
) -> set[tuple[str, str]]:
    """The inputs of all logic that leads to these nets. A LUT RAM's write enable does not."""
    found, pending = set(), list(nets)
    while pending:
        name = drivers.get(pending.pop())
        if name and cells[name]["type"] == COMB:
            for port, net in pins(cells[name], "input"):
                if port != "WRE" and (name, port) not in found:
                    found.add((name, port))
                    pending.append(net)
    return found


def _regions(tiles: Sequence[Tile], size: int, reach: float = inf) -> Iterator[Sequence[Tile]]:
    """Cuts across the longer side, until no part exceeds `size` tiles or the `reach`."""
    if not tiles:
        return
    sides = [max(coordinates) - min(coordinates) for coordinates in zip(*tiles, strict=True)]
    parts = max(ceil(len(tiles) / size), 1 if sum(sides) <= reach else 2)
    if parts == 1:
        yield tiles
        return
    ordered = sorted(tiles, key=lambda tile: tile[sides.index(max(sides))])
    cut = len(tiles) * (parts // 2) // parts
    yield from _regions(ordered[:cut], size, reach)
    yield from _regions(ordered[cut:], size, reach)


class _Buffers:
    def __init__(
        self, module: dict[str, Any], bels: dict[str, str], sites: Mapping[Tile, Site]
    ) -> None:
        self._module, self._bels = module, bels
        self._nets = count(1 + max(max(net["bits"]) for net in module["netnames"].values()))
        taken = set(bels.values())
        logic = (tile for tile, site in sites.items() if site.kind == Kind.LOGIC)
        luts = {t: [logic_bel(COMB, t, position) for position in range(POSITIONS)] for t in logic}
        self._vacant = {t: free for t in luts if (free := [b for b in luts[t] if b not in taken])}

    def insert(self, net: int, loads: Loads, regions: Iterable[Sequence[Tile]]) -> Loads:
        """Moves the loads to a buffer for each region, and returns the buffers' inputs.

        Once the part has no LUT left, the remaining loads stay on the net.
        """
        inputs: Loads = defaultdict(list)
        for region in regions:
            if not self._vacant:
                break
            buffered = next(self._nets)
            name = f"$buffer${buffered}"
            self._module["cells"][name] = _buffer(net, buffered)
            self._module["netnames"][f"{name}$F"] = {"hide_name": 1, "bits": [buffered]}
            self._bels[name] = self._take_lut(region)
            inputs[tile_of(self._bels[name])].append((name, "D"))
            for cell, port in (pin for tile in region for pin in loads[tile]):
                self._module["cells"][cell]["connections"][port] = [buffered]
        return inputs

    def _take_lut(self, region: Sequence[Tile]) -> str:
        x, y = (fmean(tile[axis] for tile in region) for axis in (0, 1))
        home = min(self._vacant, key=lambda tile: abs(tile[0] - x) + abs(tile[1] - y))
        bel = self._vacant[home].pop()
        if not self._vacant[home]:
            del self._vacant[home]
        return bel


def _buffer(source: int, buffered: int) -> Cell:
    return {
        "hide_name": 1,
        "type": COMB,
        "parameters": {"INITVAL": "1" * 8 + "0" * 8},  # F = D
        "attributes": {},
        "port_directions": {"D": "input", "F": "output"},
        "connections": {"D": [source], "F": [buffered]},
    }
