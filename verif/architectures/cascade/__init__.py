"""The cascade: the parallel core, a layered one behind it, and a queue between them."""

from codegen.architectures import plan_core
from spec import Design
from verif.architectures.architecture import Architecture
from verif.architectures.cascade import scenarios, timing
from verif.architectures.layered import lemmas, roms


def _second_stage(design: Design) -> Design:
    return plan_core(design).parts[1].design


ARCHITECTURE = Architecture(
    scenarios=scenarios.SCENARIOS,
    library=scenarios.CascadeLibrary,
    lemmas=lambda design: lemmas.lemmas(_second_stage(design)),
    rom_tables=lambda design: roms.tables(_second_stage(design)),
    timing=timing.stages,
)
