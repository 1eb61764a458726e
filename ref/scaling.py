"""The factor that brings LLRs, at whatever gain, to the scale that a design decodes best."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ref.arrays import Array, as_rows, refuse_nan
from ref.link.channel import DEFAULT_LEVEL
from ref.simulator import decode_real
from spec import Design, InputError

TRIED_SAMPLES = 1 << 19
# Median magnitudes from half the default to nearly five times it, in quarters of an octave.
_STEPS_DOWN, _STEPS_UP = range(-1, -5, -1), range(1, 10)
_LARGEST = 1e30


def level_of(samples: Array) -> float:
    """The median magnitude. Zeros are left out, as they stand for bits that were not sent."""
    sizes = np.abs(samples[samples != 0]).clip(1 / _LARGEST, _LARGEST)
    return float(np.median(sizes)) if len(sizes) else 0.0


def tried_frames(frames: Array) -> Array:
    filled = frames[frames.any(axis=1)][: max(TRIED_SAMPLES // frames.shape[1], 1)]
    bounded: Array = filled.astype(np.float64).clip(-_LARGEST, _LARGEST)
    return bounded


def llr_scale(design: Design, llrs: ArrayLike, *, mode: int | str = 0) -> float:
    """What to multiply LLRs by before `quantize`. They come a frame a row, positive for bit 0.

    The factor gives them a median magnitude of 1, unless another decodes more of the first frames.
    """
    design = design.in_mode(mode)
    rows = as_rows(llrs, design.code.sent, "LLRs")
    refuse_nan(rows)
    frames = tried_frames(rows)
    if not len(frames):
        raise InputError("there is no LLR but 0, hence no scale: check the capture")
    start = DEFAULT_LEVEL / level_of(frames)

    def scale(step: int) -> float:
        # Three digits, so that the printed factor repeats the run.
        return float(f"{start * 2 ** (step / 4):.3g}")

    def failed(step: int) -> int:
        return int((~decode_real(design, frames * scale(step)).parity_ok).sum())

    failures = {0: failed(0)}
    for steps in (_STEPS_UP, _STEPS_DOWN):
        for step in steps:
            fewest = min(failures.values())
            if not fewest:
                break
            failures[step] = failed(step)
            if failures[step] > fewest + 3 * math.sqrt(fewest):
                break
    return scale(_middle_of_best(failures, len(frames)))


def _middle_of_best(failures: dict[int, int], frames: int) -> int:
    """Of steps that only chance tells apart, the middle one is the safest for later frames."""
    fewest = min(failures.values())
    if fewest == frames:
        return 0
    chance = min(math.sqrt(fewest * (1 - fewest / frames)), frames / 50)
    best = [step for step in failures if failures[step] <= fewest + chance]
    middle = sum(best) / len(best)
    return min(best, key=lambda step: (abs(step - middle), failures[step]))
