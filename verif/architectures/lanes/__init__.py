"""The paper's architecture: groups of variable nodes take turns in the lanes."""

from verif.architectures.architecture import Architecture
from verif.architectures.lanes import invariants, proof, roms, scenarios, sweep

ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    kernel=proof.KERNEL,
    limits=proof.limits,
    invariants=invariants.describe,
    rom_tables=roms.tables,
    sizing=sweep.SIZING,
)
