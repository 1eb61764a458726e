"""The numbers of the cascade: those of its two stages, and how a sample passes between them."""

from dataclasses import dataclass

from spec.layered.defaults import ITERATIONS
from spec.layered.rule import LayeredRule
from spec.parallel.rule import LARGEST_MAGNITUDE, ParallelRule
from spec.support.errors import require_range

MAX_SECOND_LIMIT = 255


@dataclass(frozen=True, kw_only=True)
class CascadeRule:
    """The rules of both stages, and the iteration limit of the second.

    The limit of the first stage is the design's `max_iterations`.
    """

    first: ParallelRule
    second: LayeredRule
    second_limit: int = ITERATIONS

    def __post_init__(self) -> None:
        require_range("cascade.second_limit", self.second_limit, 1, MAX_SECOND_LIMIT)

    @property
    def calibrated_for(self) -> str:
        return self.first.calibrated_for

    @property
    def fingerprint(self) -> str:
        return self.first.fingerprint

    def handed_on(self, sample: int) -> int:
        """A sample of the first stage as one of the second, with the same sign."""
        magnitude = -sample - 1 if sample < 0 else sample
        # The largest magnitude also stands for all the amplitudes that were clipped to it.
        steps = magnitude + 0.5 + (magnitude == LARGEST_MAGNITUDE)
        size = max(self.second.quantize(steps / self.first.scale), 1)
        return -size if sample < 0 else size
