"""Where a part has logic tiles, block RAMs and multipliers, from Project Trellis's database."""

import json
import re
from enum import IntEnum
from importlib import util
from pathlib import Path
from typing import NamedTuple

from hls.tools.nextpnr.launch import PACKAGE

Tile = tuple[int, int]


class Kind(IntEnum):
    """What a tile holds, and so what a macro needs. A FIXED macro stays where nextpnr put it."""

    FIXED = 0
    LOGIC = 1
    BLOCK_RAM = 2
    MULTIPLIER = 3


class Site(NamedTuple):
    kind: Kind
    bel: str = ""


_BY_TILE_TYPE = {
    "PLC2": Site(Kind.LOGIC),
    **{f"MIB_EBR{2 * i}": Site(Kind.BLOCK_RAM, f"EBR{i}") for i in range(4)},
    **{f"EBR_CMUX_{side}": Site(Kind.BLOCK_RAM, "EBR0") for side in ("UR", "LR", "LR_25K")},
    **{f"MIB_DSP{i}": Site(Kind.MULTIPLIER, f"MULT18_{i}") for i in (0, 1, 4, 5)},
}


def read_sites(part: str) -> dict[Tile, Site]:
    """By column and row. `part` is an ordering number, such as LFE5U-85F-8BG381C."""
    package = util.find_spec(PACKAGE)
    assert package and package.origin
    database = Path(package.origin).parent / "share/trellis/database/ECP5"
    tiles = json.loads((database / part.rpartition("-")[0] / "tilegrid.json").read_bytes())
    return {
        (int(at[2]), int(at[1])): _BY_TILE_TYPE[tile["type"]]
        for name, tile in tiles.items()
        if tile["type"] in _BY_TILE_TYPE and (at := re.search(r"R(\d+)C(\d+)", name))
    }
