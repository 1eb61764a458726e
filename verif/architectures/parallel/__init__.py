"""The fully parallel architecture: a variable node for every bit."""

from verif.architectures.architecture import Architecture, FrameProof
from verif.architectures.parallel import invariants, proof, scenarios, timing

ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    proof=FrameProof(kernels=(proof.KERNEL,), limits=proof.limits, invariants=invariants.describe),
    timing=timing.stages,
)
