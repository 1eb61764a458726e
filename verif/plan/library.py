"""Samples that drive a given design into its corners, found with the fast decoder."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

import ref
import spec
from ref.arrays import Array
from ref.link.channel import PLAIN
from spec import gf2

PAPER_POINTS = (2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0)
SAMPLED_MODES = 12
_STEP_DB = 0.25
_HIGHEST_DB = 16
_TRIAL_FRAMES = 128
_HARD_FRAMES = 1024
_FEW_WEIGHTS = 24
_HEAVY_FRAMES = 128
# Longer codes get fewer frames in proportion, which bounds the time and the memory.
_SHORT_CODE_BITS = 2304
# Far above the numbers of any batch, so that no frame is used twice.
_FIRST_FRAME = 10**12


def suitable_points(design: spec.Design) -> tuple[float, ...]:
    """Seven points, spaced like the paper's, from where three frames in four are decoded."""
    low, high = 0, round(_HIGHEST_DB / _STEP_DB)
    while low < high:
        middle = (low + high) // 2
        if ref.simulate(design, middle * _STEP_DB, scaled(_TRIAL_FRAMES, design)).fer <= 0.25:
            high = middle
        else:
            low = middle + 1
    return tuple((low + i) * _STEP_DB for i in range(len(PAPER_POINTS)))


def scaled(frames: int, design: spec.Design) -> int:
    return min(frames, max(frames * _SHORT_CODE_BITS // design.code.n, 8))


class Library:
    """The frames of one mode, and the models that answer them.

    All of it follows from the design and the seed, whichever scenario asks first. The batches, the
    ports' scenarios and the soak use only what comes up to `slowest`. A core that is no decoder
    overrides that much.
    """

    exact_name, fast_name = "spec.decode", "ref.decode"

    def __init__(
        self, design: spec.Design, points: tuple[float, ...] | None, seed: int, full: bool
    ) -> None:
        self.design = design
        self._points, self._seed, self._full = points, seed, full
        self._answers: dict[tuple[bytes, int | None], spec.Result] = {}

    def exact(self, samples: Array, limit: int | None = None) -> Any:
        """The spec's result: `bits`, and an attribute for each status field that it decides."""
        key = samples.astype(np.int16).tobytes(), limit
        if key not in self._answers:
            self._answers[key] = spec.decode(self.design, samples.tolist(), max_iterations=limit)
        return self._answers[key]

    def fast(self, rows: Array, limit: Array | int | None = None) -> Any:
        """The same from the simulator, with a row for each frame."""
        # Frames of one limit are decoded together, and all above the design's are alike.
        limits = None if limit is None else np.minimum(limit, self.design.max_iterations).tolist()
        return ref.decode(self.design, rows, max_iterations=limits)

    @property
    def sample_range(self) -> tuple[int, int]:
        return self.design.sample_range

    @cached_property
    def points(self) -> tuple[float, ...]:
        """Values of Eb/N0 across the waterfall."""
        return self._points or suitable_points(self.design)

    def batch(self, ebn0_db: float, frames: int, first: int, link: ref.Link = PLAIN) -> Array:
        """The frames that `ref ber` draws with the same seed, under the same numbers."""
        sent = ref.transmit(self.design, ebn0_db, frames, seed=self._seed, first=first, link=link)
        return sent.samples

    @cached_property
    def ordinary(self) -> Array:
        """Frames from the upper half of the design's range of Eb/N0."""
        return np.concatenate([self._transmit(point, 64) for point in self.points[3::3]])

    @cached_property
    def clean(self) -> Array:
        """Codewords with noisy magnitudes and no wrong sign."""
        frames = ref.transmit(self.design, self.points[-1], 32, seed=self._seed)
        # The lowest sample may have no positive twin.
        magnitudes = np.minimum(np.abs(frames.samples), self.design.sample_limit)
        return np.where(frames.sent, -np.maximum(magnitudes, 1), magnitudes)

    @cached_property
    def slowest(self) -> Array:
        """A frame that runs to the iteration limit, or as near to it as any was found."""
        samples, decoded = self.hard
        row: Array = samples[np.argmax(decoded.iterations + ~decoded.parity_ok)]
        return row

    @cached_property
    def hopeless(self) -> Array:
        """Frames that end at the iteration limit with checks unsatisfied."""
        samples, decoded = self.hard
        rows: Array = samples[~decoded.parity_ok]
        return rows

    def last_moment(self) -> list[Array]:
        """If there are such: a frame decoded at the limit, and the last one decoded before it."""
        samples, decoded = self.hard
        taken = np.where(decoded.parity_ok, decoded.iterations, 0)
        limit = self.design.max_iterations
        counts = (limit, taken[taken < limit].max(initial=0))
        return [row for count in counts if count for row in samples[taken == count][:1]]

    def by_syndrome_weight(self) -> Array:
        """A frame for each of many values of S0, the address of the parameter ROMs."""
        code, rng = self.design.code, np.random.default_rng(self._seed)
        count = min(8 * code.m, scaled(4096, self.design))
        samples = self.clean[np.arange(count) % len(self.clean)]
        # S0 levels off as errors grow, so most frames get few. Weak errors decode sooner.
        wrong = rng.random(samples.shape) < np.linspace(0, 0.5, count)[:, None] ** 2
        samples = np.where(wrong, np.where(samples < 0, 1, -1) * (1 + abs(samples) // 8), samples)
        s0 = ref.decode(replace(self.design, max_iterations=1, vote_window=1), samples).s0
        _, rows = np.unique(s0, return_index=True)
        if not self._full:
            rows = rng.choice(rows, min(len(rows), _FEW_WEIGHTS), replace=False)
        return samples[rows]

    def heavy_syndromes(self, count: int) -> tuple[Array, Array]:
        """Frames that fail from half the checks to all, which noise never does, in falling order.

        Also the one such frame that ends with the most unsatisfied checks.
        """
        code, rng = self.design.code, np.random.default_rng(self._seed)
        # Bit 0 stands for the right-hand side of H x = 1. Dependent checks may have to hold.
        word = 1
        for pivot, row in gf2.echelon(
            sum(2 << k for k in check) | 1 for check in code.checks
        ).items():
            word |= gf2.parity(row & word) << pivot
        worst = np.array(code.as_sent([word >> k + 1 & 1 for k in range(code.n)]))
        shares = np.linspace(0, 0.3, _HEAVY_FRAMES) ** 2
        mended = rng.random((_HEAVY_FRAMES, code.sent)) < shares[:, None]
        sizes = rng.integers(1, self.design.sample_limit + 1, (_HEAVY_FRAMES, 1))
        samples = np.where(worst ^ mended, -sizes, sizes)
        decoded = ref.decode(self.design, samples)
        chosen = np.linspace(0, _HEAVY_FRAMES - 1, count).astype(int)
        return samples[np.argsort(-decoded.s0)[chosen]], samples[decoded.syndrome_weight.argmax()]

    @cached_property
    def hard(self) -> tuple[Array, ref.Decoded]:
        """Many frames from below the waterfall, with their results, for scenarios to search."""
        lowest, limit = self.points[0], self.design.sample_limit
        size = (scaled(32, self.design), self.design.code.sent)
        noise = np.random.default_rng(self._seed).integers(-limit, limit, size)
        samples = [self._transmit(lowest - 1.5, 32), self._transmit(lowest, _HARD_FRAMES), noise]
        rows = np.concatenate(samples).astype(np.int16)
        return rows, ref.decode(self.design, rows)

    def _transmit(self, ebn0_db: float, frames: int) -> Array:
        return self.batch(ebn0_db, scaled(frames, self.design), _FIRST_FRAME)


class Libraries(list[Library]):
    """One for each mode. Scenarios that mix modes keep to those that are `sampled`."""

    def __init__(self, design: spec.Design, libraries: list[Library], seed: int) -> None:
        super().__init__(libraries)
        self.design = design
        # The shortest and the longest frames are the likeliest to meet a corner.
        by_length = sorted(range(len(self)), key=lambda mode: design.modes[mode].n)
        others = np.random.default_rng(seed).permutation(by_length[1:-1]).tolist()
        self.sampled: list[int] = sorted(
            {by_length[0], by_length[-1], *others[: SAMPLED_MODES - 2]}
        )
