"""The paper's architecture: groups of variable nodes take turns in the lanes."""

from verif.architectures.architecture import Architecture, FrameProof
from verif.architectures.lanes import invariants, proof, roms, scenarios, sweep, timing

ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    proof=FrameProof(kernels=(proof.KERNEL,), limits=proof.limits, invariants=invariants.describe),
    rom_tables=roms.tables,
    sizing=sweep.SIZING,
    timing=timing.stages,
)
