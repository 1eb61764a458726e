"""The cells of nextpnr's packed netlist, grouped into macros: cells that must move together.

A logic tile has eight positions, two in each of four slices. A position has a LUT, a flip-flop,
and an input M, which serves either a wide multiplexer or a flip-flop that bypasses the LUT.
The rules are those of `slices_compatible` and the packer in nextpnr's ECP5 architecture.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hls.tools.nextpnr.placer.sites import Kind, Tile

Cell = dict[str, Any]

COMB, FLIP_FLOP, RAM_WRITE_PORT = "TRELLIS_COMB", "TRELLIS_FF", "TRELLIS_RAMW"
POSITIONS = 8
USES_LUT, USES_FLIP_FLOP, USES_M = 1, 2, 4

_BLOCKS = {"DP16KD": Kind.BLOCK_RAM, "MULT18X18D": Kind.MULTIPLIER}
_RAM_PART = re.compile(r"(.*)\$(DPRAM_COMB|RAMW_BLOCK|RAMW_SLICE)(\d?)")
_RAM_OFFSETS = {"DPRAM_COMB": 0, "RAMW_BLOCK": 4, "RAMW_SLICE": 4}


@dataclass(frozen=True)
class Member:
    """Members may share a slice, or a tile, only if their keys for it are equal or None."""

    cell: str
    offset: int  # in positions from the macro's first, through the tiles to its right
    uses: int
    slice_key: object = None
    tile_key: object = None


@dataclass(frozen=True)
class Macro:
    kind: Kind
    members: list[Member]
    alignment: int = POSITIONS  # its first position is a multiple of this
    fixed_at: Tile = (0, 0)


def net_at(cell: Cell, port: str) -> int | None:
    bits = cell["connections"].get(port)
    return bits[0] if bits else None


def pins(cell: Cell, direction: str) -> Iterator[tuple[str, int]]:
    """The connected ports of this direction, and their nets."""
    for port, bits in cell["connections"].items():
        if cell["port_directions"][port] == direction:
            yield from ((port, net) for net in bits)


def tile_of(bel: str) -> Tile:
    column, row, _ = bel.split("/")
    return int(column[1:]), int(row[1:])


def fixed_bel(cell: Cell) -> str:
    """Of a pin, a PLL or a clock buffer, which the packer has already placed."""
    return str(cell["attributes"].get("NEXTPNR_BEL") or cell["attributes"]["BEL"])


def find_macros(cells: Mapping[str, Cell]) -> list[Macro]:
    drivers = {net: name for name, cell in cells.items() for _, net in pins(cell, "output")}
    ties = dict(tie for name in cells for tie in _ties(name, cells, drivers))
    groups: dict[str, dict[str, int]] = {}
    for name in cells:
        root, offset = name, 0
        while root in ties:
            root, step = ties[root]
            offset += step
        groups.setdefault(root, {})[name] = offset
    return [_macro(root, offsets, cells) for root, offsets in groups.items()]


def _ties(
    name: str, cells: Mapping[str, Cell], drivers: Mapping[int, str]
) -> Iterator[tuple[str, tuple[str, int]]]:
    """(a, (b, n)) for each dedicated wire that puts cell a n positions after cell b."""

    def source(cell: str, port: str) -> str | None:
        net = net_at(cells[cell], port)
        return None if net is None else drivers.get(net)

    def first_lut(multiplexer: str) -> tuple[str, int]:
        """The first LUT under a wide multiplexer, and how many there are."""
        if low_half := source(multiplexer, "FXB"):
            first, count = first_lut(low_half)
            return first, 2 * count
        return multiplexer, 2

    if cells[name]["type"] == FLIP_FLOP and (lut := source(name, "DI")):
        yield name, (lut, 0)
    elif (ram := _RAM_PART.fullmatch(name)) and name != (first := f"{ram[1]}$DPRAM_COMB0"):
        yield name, (first, _RAM_OFFSETS[ram[2]] + int(ram[3] or 0))
    elif cells[name]["type"] == COMB:
        if carry := source(name, "FCI"):
            yield name, (carry, 1)
        if second := source(name, "F1"):
            yield second, (name, 1)
        if high_half := source(name, "FXA"):
            first, count = first_lut(name)
            yield first_lut(high_half)[0], (first, count // 2)


def _macro(root: str, offsets: Mapping[str, int], cells: Mapping[str, Cell]) -> Macro:
    cell = cells[root]
    if cell["type"] in _BLOCKS:
        return Macro(_BLOCKS[cell["type"]], [Member(root, 0, USES_LUT)])
    if cell["type"] not in (COMB, FLIP_FLOP):
        return Macro(Kind.FIXED, [Member(root, 0, 0)], fixed_at=tile_of(fixed_bel(cell)))
    mode = cell["parameters"].get("MODE")
    # A LUT RAM takes the tile's clock and reset for its write port, so it admits no others.
    own_key = root if mode == "DPRAM" else None
    members = [_member(name, offset, cells[name], own_key) for name, offset in offsets.items()]
    alignment = POSITIONS if mode in ("CCU2", "DPRAM") else max(offsets.values()) + 1
    return Macro(Kind.LOGIC, members, alignment)


def _member(name: str, offset: int, cell: Cell, own_key: str | None) -> Member:
    def controls(ports: tuple[str, ...], parameters: tuple[str, ...]) -> tuple[object, ...]:
        return (*(net_at(cell, p) for p in ports), *map(cell["parameters"].get, parameters))

    uses_m = 0 if net_at(cell, "M") is None else USES_M
    if cell["type"] != FLIP_FLOP:
        uses = (USES_LUT | uses_m) if cell["type"] == COMB else 0
        return Member(name, offset, uses, tile_key=own_key)
    return Member(
        name,
        offset,
        USES_FLIP_FLOP | uses_m,
        slice_key=controls(("CE",), ("CEMUX", "GSR")),
        tile_key=own_key or controls(("CLK", "LSR"), ("CLKMUX", "LSRMUX", "SRMODE")),
    )


def logic_bel(cell_type: str, tile: Tile, position: int) -> str:
    """nextpnr's name for a cell's site. `position` may lie beyond the tile."""
    beyond, within = divmod(position, POSITIONS)
    half = within % 2
    name = {COMB: f"K{half}", FLIP_FLOP: f"FF{half}", RAM_WRITE_PORT: "RAMW"}[cell_type]
    return f"X{tile[0] + beyond}/Y{tile[1]}/SLICE{'ABCD'[within // 2]}.{name}"
