"""The encoder: its frames are information bits, and its results the bits as sent."""

from verif.architectures.architecture import Architecture
from verif.architectures.encoder.library import InformationBits, RandomBits
from verif.plan.control_scenarios import MODES
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS

ARCHITECTURE = Architecture(
    scenarios=(*FLOW, *MODES, *FRAMING, *RESETS), library=InformationBits, mix=RandomBits
)
