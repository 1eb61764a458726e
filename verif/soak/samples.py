"""Random frames from hopeless to clean, at a few microseconds each."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Protocol

import numpy as np

import ref
from ref.arrays import Array, quantize
from ref.link.channel import EBN0_LIMIT_DB, noise_sigma
from verif.plan.library import Library

_LEVELS = 16
_QUANTILES = 1 << 12
_CODEWORDS = 512
# Hard frames come in runs, so that they meet in the core.
_MEAN_RUN = 2


class Mix(Protocol):
    def draw(self, rng: np.random.Generator, frames: int) -> Array:
        """A row of samples for each frame."""


# From a mode's library, and the lowest and the highest sample that the input can carry.
MixOf = Callable[[Library, tuple[int, int]], Mix]


class NoisyCodewords:
    """Each category of frame is a table of equally likely samples, for a sent 0 and for a sent 1.

    A hopeless frame takes as many clocks as twenty to fifty easy ones, and so is rare.
    """

    def __init__(self, library: Library, words: tuple[int, int]) -> None:
        design, low, high = library.design, library.points[0], library.points[-1]
        z = np.array([NormalDist().inv_cdf((i + 0.5) / _QUANTILES) for i in range(_QUANTILES)])
        rng = np.random.default_rng(0)

        def channel(ebn0_db: float, gain: float) -> Array:
            sigma = noise_sigma(design.code, min(ebn0_db, EBN0_LIMIT_DB))
            real = np.outer([gain, -gain], 1 + sigma * z)
            # The quantizer clips, and the core must do so itself.
            beyond = np.abs(real) * design.sample_unit > design.sample_limit + 1
            samples = np.where(beyond, real * design.sample_unit, quantize(design, real))
            return np.clip(samples, *words)

        def channels(first: float, last: float, gains: tuple[float, float] = (1, 1)) -> list[Array]:
            levels = np.linspace(first, last, _LEVELS), rng.uniform(*gains, _LEVELS)
            return [channel(*level) for level in zip(*levels, strict=True)]

        limit = design.sample_limit
        edges = np.clip([0, 1, -1, limit, -limit, limit + 1, -limit - 1, *words], *words)
        anything = (np.arange(words[0], words[1] + 1), np.arange(-limit, limit + 1), edges)
        categories = (
            (0.2, [rng.choice(values, (2, _QUANTILES)) for values in anything]),
            (0.3, channels(low - 4, low)),
            (5, channels(low, high)),
            (80, channels(high, high + 3)),
            (5, channels(high + 1, high + 4, gains=(0.7, 3))),
            (9.5, channels(high + 3, high + 12)),
        )
        self._tables = np.array([table for _, tables in categories for table in tables], np.int16)
        shares = np.array([share / len(tables) for share, tables in categories for _ in tables])
        self._shares = shares / shares.sum()
        self._codewords = ref.encode(design, rng.integers(2, size=(_CODEWORDS, design.code.k)))

    def draw(self, rng: np.random.Generator, frames: int) -> Array:
        # A sum of codewords is a codeword.
        sent = np.bitwise_xor.reduce(self._codewords[rng.integers(_CODEWORDS, size=(4, frames))])
        chosen = rng.choice(len(self._tables), frames, p=self._shares)
        chosen = chosen[np.cumsum(rng.random(frames) < 1 / _MEAN_RUN) % frames]
        entries = random_bytes(rng, 2 * sent.size).view("<u2").reshape(sent.shape) % _QUANTILES
        entries += sent * np.uint16(_QUANTILES)
        samples: Array = self._tables.take(entries + (2 * _QUANTILES * chosen)[:, None])
        return samples


def random_bytes(rng: np.random.Generator, count: int) -> Array:
    """Several times as fast as `rng.bytes`."""
    words: Array = rng.bit_generator.random_raw(-(-count // 8))
    return words.view(np.uint8)[:count]
