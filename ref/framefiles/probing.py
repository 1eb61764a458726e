"""Lets the parity checks say which reading of a file is the right one."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ref.arrays import Array
from ref.link.unsent import as_sent
from ref.simulator import decode
from spec import Design

# Constant words prove less than others, as any positive numbers give the all-zero one.
NOTHING, CONSTANT_CODEWORDS, CODEWORDS = range(3)
_FRAMES = 16

Reading = TypeVar("Reading")


class Fit(NamedTuple):
    """What the frames of one reading turn out to be, and the iterations that it takes.

    `corrected` is the share of the signs that the decoder had to change.
    """

    found: int = NOTHING
    effort: float = 0.0
    inverted: bool = False
    corrected: float = 0.0


def fit_of_samples(design: Design, frames: Array) -> Fit:
    """At any gain, as min-sum needs no scale, and with either sign for bit 0."""
    frames = np.nan_to_num(frames[frames.any(axis=1)][:_FRAMES])
    if (frames == np.trunc(frames)).all():
        # In narrow words 0 is a weak bit 0. As an erasure it would slow the right reading alone.
        frames = np.where(frames == 0, 0.5, frames)
    upright, inverted = _fit(design, frames), _fit(design, -frames)._replace(inverted=True)
    # Where few checks have odd degree, as in 5G NR, an inverted frame is near a codeword too.
    is_nearer = inverted.found == upright.found and inverted.corrected + 0.02 < upright.corrected
    return inverted if inverted.found > upright.found or is_nearer else upright


def _fit(design: Design, frames: Array) -> Fit:
    decoded = decode(design, frames, decoder="layered-min-sum:iterations=20")
    varied = decoded.parity_ok & (decoded.bits != decoded.bits[:, :1]).any(axis=1)
    for found, frames_found in ((CODEWORDS, varied), (CONSTANT_CODEWORDS, decoded.parity_ok)):
        if frames_found.sum() >= max(len(frames) // 4, 1):
            changed = (as_sent(design.code, decoded.bits) != (frames < 0))[frames_found].mean()
            return Fit(found, float(decoded.iterations.mean()), corrected=float(changed))
    return Fit()


def fit_of_bits(frames: Array) -> Fit:
    return Fit(CODEWORDS) if len(frames) and np.isin(frames, (0, 1)).all() else Fit()


def fittest(fits: Mapping[Reading, Fit]) -> tuple[int, list[Reading]]:
    """The most that any reading finds, and the readings that find it about equally fast."""
    found = max(fit.found for fit in fits.values())
    efforts = {reading: fit.effort for reading, fit in fits.items() if fit.found == found}
    fastest = [each for each in efforts if efforts[each] <= 1.3 * min(efforts.values())]
    return found, [each for each in fastest if not fits[each].inverted] or fastest
