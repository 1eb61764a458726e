"""The layered core: min-sum on several codes, a circulant in each clock."""

from verif.architectures.architecture import Architecture
from verif.architectures.layered import scenarios, timing

ARCHITECTURE = Architecture(scenarios=scenarios.SCENARIOS, timing=timing.stages)
