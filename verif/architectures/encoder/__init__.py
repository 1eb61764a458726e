"""The encoder: its frames are information bits, and its results the bits as sent."""

from codegen.plan.encoder.core import plan_encoder
from spec import Design
from verif.architectures.architecture import Architecture
from verif.architectures.encoder.library import InformationBits, RandomBits
from verif.plan.control_scenarios import MODES
from verif.plan.port_scenarios import FLOW, FRAMING, RESETS
from verif.roms.tables import RomTables


def rom_tables(design: Design) -> RomTables:
    """The programs, written again. The scenario `every-mode` holds them to the spec."""
    return RomTables({"instruction_rom": plan_encoder(design).template_values["tables"].rom}, [])


ARCHITECTURE = Architecture(
    scenarios=(*FLOW, *MODES, *FRAMING, *RESETS),
    library=InformationBits,
    mix=RandomBits,
    rom_tables=rom_tables,
)
