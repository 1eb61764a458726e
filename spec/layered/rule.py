"""The numbers of the layered decoder, and the small functions that they define."""

import math
from dataclasses import dataclass

from spec.fixed import clip
from spec.support.errors import require, require_range

MAX_MODES = 128
MAX_Z = 2048
MAX_BITS = 65_536
SCALE_UNIT = 16


@dataclass(frozen=True, kw_only=True)
class LayeredRule:
    """The arithmetic of layered min-sum. All widths include the sign.

    `gain` has a number for each mode: the steps of a sample in a clean amplitude. A message is the
    least magnitude of its check's other bits, times `scale` (in sixteenths), less `offset`.
    `rows_at_once` matters only to codes with sums of circulants: it is the most rows of a block row
    that are updated together. `calibrated_for` and `fingerprint` name the code that these numbers
    were found for.
    """

    gain: tuple[float, ...]
    sample_bits: int = 5
    message_bits: int = 5
    sum_bits: int = 7
    offset: int = 1
    scale: float = 1.0
    rows_at_once: int = 96
    calibrated_for: str = ""
    fingerprint: str = ""

    def __post_init__(self) -> None:
        require_range("layered.sample_bits", self.sample_bits, 2, 8)
        require_range("layered.message_bits", self.message_bits, 3, 8)
        least = max(self.sample_bits, self.message_bits) + 1
        require_range("layered.sum_bits", self.sum_bits, least, 10)
        require_range("layered.offset", self.offset, 0, self.largest_message)
        in_sixteenths = 0.25 <= self.scale <= 1 and self.scale * SCALE_UNIT % 1 == 0
        require(in_sixteenths, "layered.scale", self.scale, "use a multiple of 0.0625, 0.25 to 1")
        require_range("layered.rows_at_once", self.rows_at_once, 1, MAX_Z)
        for gain in self.gain:
            require_range("layered.gain", gain, 0.25, 256)

    @property
    def largest_sample(self) -> int:
        """Below the largest message, so that even a single check can outvote a wrong sample."""
        return min((1 << self.sample_bits - 1) - 1, self.largest_message - 1)

    @property
    def largest_message(self) -> int:
        return (1 << self.message_bits - 1) - 1

    @property
    def sum_range(self) -> tuple[int, int]:
        """A sum at either end is saturated."""
        return -(1 << self.sum_bits - 1), (1 << self.sum_bits - 1) - 1

    def quantize(self, y: float) -> int:
        """The nearest sample in mode 0, ties away from zero."""
        size = math.floor(min(abs(y) * self.gain[0], self.largest_sample) + 0.5)
        return -size if y < 0 else size

    def corrected(self, magnitude: int) -> int:
        """The magnitude of a message, from the least magnitude of its check's other bits."""
        scaled = (magnitude * int(self.scale * SCALE_UNIT) + SCALE_UNIT // 2) // SCALE_UNIT
        return clip(scaled - self.offset, 0, self.largest_message)
