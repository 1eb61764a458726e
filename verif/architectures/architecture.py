"""What an architecture's folder gives to the regression, the proof and the sweep."""

from collections.abc import Callable
from dataclasses import dataclass

from spec import Design
from verif.fifo.timing import Stage
from verif.plan.library import Library
from verif.plan.scenario import Scenario
from verif.proof.invariants.holders import Core
from verif.proof.invariants.state import State
from verif.proof.kernel import Kernel, Monitor
from verif.proof.lemmas.lemma import Lemma
from verif.proof.limits import Limits, Ports
from verif.roms.tables import RomTables, no_tables
from verif.soak.samples import MixOf, NoisyCodewords
from verif.sweep.sizes import Sizing


@dataclass(frozen=True, kw_only=True)
class FrameProof:
    """That no frame is lost: the registers to watch, the bounds to state, and the invariants."""

    kernels: tuple[Kernel, ...]
    hand_over: Monitor | None = None  # between two kernels
    limits: Callable[[Design, Ports], Limits]
    invariants: Callable[[State, Design, Ports], Core]


@dataclass(frozen=True, kw_only=True)
class Architecture:
    # The whole test plan but for the batches, in the order in which it runs.
    scenarios: tuple[Scenario, ...]
    # The frames of one mode, and the models that answer them.
    library: type[Library] = Library
    # The soak's random frames of one mode.
    mix: MixOf = NoisyCodewords

    # What `--prove` proves.
    proof: FrameProof | None = None
    lemmas: Callable[[Design], list[Lemma]] | None = None

    rom_tables: Callable[[Design], RomTables] = no_tables
    # None if a design has only one size.
    sizing: Sizing | None = None
    # The model behind `verif.fifo`, for a design and a mode. None if its clocks never vary.
    timing: Callable[[Design, int], list[Stage]] | None = None
