"""What the core remembers of the frame in each context."""

from verif.architectures.layered.bounds import Bounds
from verif.proof.invariants.state import State
from verif.proof.limits import mode_of
from verif.proof.words import Word


class Frames:
    def __init__(self, state: State, bounds: Bounds) -> None:
        self.state, self.modes = state, bounds.modes
        contexts = range(bounds.contexts)
        labels = state.memory("Ram<Labels>::lut_ram_0")
        self.ids = [labels[c].field(0, state.id_bits) for c in contexts]
        self.limits = [state.static(f"decode::frames_{c}_limit") for c in contexts]
        self.counts = [state.static(f"decode::frames_{c}_iterations") for c in contexts]
        # The count rises a clock after its iteration has ended.
        self.iterated = state.static("decode::iterated")
        self.at_limit = [self.counts[c] + self.iterated[c] == self.limits[c] for c in contexts]

    def has_mode(self, prefix: str, id: Word) -> Word:
        """Whether the statics `mode` and `mode_error` with this prefix suit an id."""
        mode = mode_of(id, self.modes)
        unknown, holds = mode == self.modes, self.state.holds
        return holds(f"{prefix}mode_error", unknown) & holds(f"{prefix}mode", unknown.then(0, mode))
