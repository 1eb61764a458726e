"""The layered core: min-sum on several codes, a circulant in each clock."""

from verif.architectures.architecture import Architecture, FrameProof
from verif.architectures.layered import invariants, lemmas, proof, roms, scenarios, sweep, timing

ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    proof=FrameProof(kernels=(proof.KERNEL,), limits=proof.limits, invariants=invariants.describe),
    lemmas=lemmas.lemmas,
    rom_tables=roms.tables,
    sizing=sweep.SIZING,
    timing=timing.stages,
)
