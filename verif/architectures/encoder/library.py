"""Random information bits, with the answers of the spec's encoder and of the simulator's."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

import ref
from codegen.plan.encoder.sizes import sample_bits
from ref.arrays import Array
from ref.link.channel import PLAIN
from verif.plan.library import Library

_ORDINARY_FRAMES = 64
_FIRST_ORDINARY = 10**12


class Encoded(NamedTuple):
    """With the status fields of a decoder, which an encoder holds constant."""

    bits: Array
    iterations: Array
    syndrome_weight: Array
    parity_ok: Array


def _encoded(bits: Array) -> Encoded:
    zeros = np.zeros(bits.shape[:-1], int)
    return Encoded(bits, zeros, zeros, zeros == 0)


class InformationBits(Library):
    """A sample is one information bit, or eight of them behind the DMA interface."""

    exact_name, fast_name = "Code.encode", "ref.encode"

    def exact(self, samples: Array, limit: int | None = None) -> Encoded:
        code = self.design.code
        return _encoded(np.array(code.as_sent(code.encode(self._bits(samples).tolist()))))

    def fast(self, rows: Array, limit: Array | int | None = None) -> Encoded:
        return _encoded(ref.encode(self.design, self._bits(rows)))

    @property
    def sample_range(self) -> tuple[int, int]:
        half = 1 << sample_bits(self.design) - 1
        return -half, half - 1

    @cached_property
    def points(self) -> tuple[float, ...]:
        """There is no channel, so one point stands for all."""
        return (0.0,)

    def batch(self, ebn0_db: float, frames: int, first: int, link: ref.Link = PLAIN) -> Array:
        return self.draw(np.random.default_rng([self._seed, first]), frames)

    def draw(self, rng: np.random.Generator, frames: int) -> Array:
        lowest, highest = self.sample_range
        count = -(-self.design.code.k // sample_bits(self.design))
        return rng.integers(lowest, highest + 1, (frames, count), np.int16)

    @cached_property
    def ordinary(self) -> Array:
        return self.batch(0, _ORDINARY_FRAMES, _FIRST_ORDINARY)

    @cached_property
    def clean(self) -> Array:
        """All zeros and all ones."""
        return np.outer([0, -1], np.ones_like(self.ordinary[0]))

    @cached_property
    def slowest(self) -> Array:
        """All frames of a mode take equally long."""
        row: Array = self.ordinary[1]
        return row

    def _bits(self, samples: Array) -> Array:
        sample, bit = np.divmod(np.arange(self.design.code.k), sample_bits(self.design))
        information: Array = samples[..., sample] >> bit & 1
        return information


class RandomBits:
    """The soak's frames."""

    def __init__(self, library: Library, words: tuple[int, int]) -> None:
        assert isinstance(library, InformationBits)
        self._library = library

    def draw(self, rng: np.random.Generator, frames: int) -> Array:
        return self._library.draw(rng, frames)
