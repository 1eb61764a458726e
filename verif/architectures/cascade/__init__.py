"""The cascade: the parallel core, a layered one behind it, and a queue between them."""

from verif.architectures.architecture import Architecture
from verif.architectures.cascade import scenarios

ARCHITECTURE = Architecture(scenarios=scenarios.SCENARIOS, library=scenarios.CascadeLibrary)
