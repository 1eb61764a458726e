"""The cascade: the parallel core, a layered one behind it, and a queue between them."""

from codegen.architectures import plan_core
from spec import Design
from verif.architectures.architecture import Architecture, FrameProof
from verif.architectures.cascade import invariants, proof, scenarios, timing
from verif.architectures.layered import lemmas, roms


def _second_stage(design: Design) -> Design:
    return plan_core(design).parts[1].design


ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    library=scenarios.CascadeLibrary,
    proof=FrameProof(
        kernels=proof.KERNELS,
        hand_over=proof.HAND_OVER,
        limits=proof.limits,
        invariants=invariants.describe,
    ),
    lemmas=lambda design: lemmas.lemmas(_second_stage(design)),
    rom_tables=lambda design: roms.tables(_second_stage(design)),
    timing=timing.stages,
)
