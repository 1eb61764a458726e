"""From the numbers in a user's file to real samples at the decoder's scale."""

import math
from dataclasses import dataclass, field

import numpy as np

from ref.arrays import Array, dequantize
from ref.framefiles import memory, raw, recording
from ref.framefiles.batch import Batch, Layout
from ref.framefiles.codings import SIGNED, Coding, coding_of
from ref.framefiles.diagnosis import better_scale
from ref.scaling import level_of, llr_scale
from spec import Design

KINDS = ("real", "integer", "llr")
# Whole numbers up to here are noiseless or coarse real samples, not fixed-point codes.
LARGEST_PLAIN_WHOLE = 4
_OF_RECEIVERS = (*raw.TYPES, *memory.LAYOUTS, recording.FORMAT)


@dataclass
class Interpreter:
    """The first batch that is not all zeros settles what the user has left open."""

    design: Design
    kind: str | None = None
    noise_variance: float | None = None
    scale: float = 1.0
    coding_name: str | None = None
    word_bits: int | None = None
    layout: Layout | None = field(default=None, init=False)
    coding: Coding | None = field(default=None, init=False)
    found_scale: float | None = field(default=None, init=False)

    def unscaled(self, batch: Batch) -> Array:
        """Times `factor`, these are the real samples."""
        self.layout = batch.layout
        if self.coding is None:
            if not batch.values.any():
                return batch.values
            self.coding = coding_of(self.design, batch, self.coding_name, self.word_bits)
            self._settle(self.coding.values(batch), batch.layout, self.coding)
        values = self.coding.values(batch)
        if self.kind == "integer":
            batch.refuse(
                values != np.trunc(values),
                f"is not a {self.design.sample_format} integer: correct it, or add --kind real",
            )
            return dequantize(self.design, values)
        if self.kind == "llr" and self.noise_variance and not self.found_scale:
            with np.errstate(over="ignore"):
                return values * (self.noise_variance / 2)
        return values

    @property
    def factor(self) -> float:
        return self.found_scale or self.scale

    @property
    def scale_option(self) -> str:
        """A --scale stops the guess that samples are LLRs, so advice has to repeat it."""
        return "--kind llr --scale" if self.kind == "llr" else "--scale"

    def _settle(self, values: Array, layout: Layout, coding: Coding) -> None:
        searching = self.kind == "llr" and not self.noise_variance
        if self.kind is None:
            whole = (values == np.trunc(values)).mean() > 0.99
            large = np.abs(values).max() > LARGEST_PLAIN_WHOLE
            self.kind = "integer" if coding != Coding() or (whole and large) else "real"
            real = dequantize(self.design, values) if self.kind == "integer" else values
            if abs(self.scale) == 1 and self.noise_variance:
                as_llrs = math.log(level_of(values) / 2) + math.log(self.noise_variance)
                if abs(as_llrs) < abs(math.log(level_of(real))):
                    self.kind = "llr"
            elif abs(self.scale) == 1 and self._has_own_gain(values, layout, coding):
                searching = better_scale(self.design, real * self.scale, 1.0) is not None
        if searching:
            sign = math.copysign(1, self.scale)
            self.kind, self.found_scale = "llr", sign * llr_scale(self.design, sign * values)

    def _has_own_gain(self, values: Array, layout: Layout, coding: Coding) -> bool:
        """Whether these may be a receiver's numbers, whose gain nothing in the file tells."""
        if self.kind == "integer":
            half = 1 << self.design.sample_bits - 1
            reach = max(values.max(), -1 - values.min())
            # Words as wide as the core's input are decoded as the core would, well or not.
            if reach >= half // 2 or coding.bits == self.design.sample_bits:
                return bool(reach >= half)
        return coding != Coding() or layout.format in _OF_RECEIVERS

    @property
    def taken_for(self) -> str:
        """The file's layout and, where its numbers are unsigned words, their coding."""
        coded = self.coding and self.coding.name != SIGNED
        return f"{self.layout and self.layout.description}{f', {self.coding}' if coded else ''}"

    def __str__(self) -> str:
        if self.found_scale:
            return f"LLRs times {self.found_scale:g}"
        names = {"integer": f"{self.design.sample_format} integers", "llr": "LLRs"}
        return names.get(self.kind or "real", "real samples")
