"""How Yosys maps a core and nextpnr places it: the two architectures have opposite needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Recipe:
    synth: str
    lut_mapper: str  # a command of ABC
    placer: tuple[str, ...]


# ABC knows nothing of fan-out, and would let an enable of a thousand flip-flops grow as deep as
# the deepest adder. With -t, every output gets its own least depth.
SHORT_PATHS = Recipe(
    synth="synth_lattice -family ecp5 -nowidelut",
    lut_mapper="&if -W 300 -t",
    placer=("--placer-heap-timingweight", "30"),  # nextpnr's own is 10
)

# A parallel core's wiring is its whole matrix, and the wires run out long before the LUTs do. So
# it gets the fewest LUTs (-a), the slices' own multiplexers for the nodes' tables of six inputs,
# and the electrostatic placer, whose wires are shorter.
FEW_WIRES = Recipe(
    synth="synth_lattice -family ecp5",
    lut_mapper="&if -W 300 -a",
    placer=("--placer", "static"),
)


def is_parallel(manifest: Mapping[str, Any]) -> bool:
    return bool(manifest["hardware"].get("architecture") == "parallel")


def recipe_for(manifest: Mapping[str, Any]) -> Recipe:
    return FEW_WIRES if is_parallel(manifest) else SHORT_PATHS
