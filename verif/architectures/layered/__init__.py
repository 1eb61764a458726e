"""The layered core: min-sum on several codes, a circulant in each clock."""

from verif.architectures.architecture import Architecture
from verif.architectures.layered import lemmas, roms, scenarios, sweep, timing

ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    lemmas=lemmas.lemmas,
    rom_tables=roms.tables,
    sizing=sweep.SIZING,
    timing=timing.stages,
)
