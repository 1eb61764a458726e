"""Whether samples suit this design and, if not, what is likely wrong.

A scale is advised only after it has decoded the frames better.
"""

import math
from typing import NamedTuple

import numpy as np

from ref.arrays import Array
from ref.engines.graph import graph_of
from ref.framefiles.probing import CODEWORDS, fit_of_samples
from ref.link.channel import DEFAULT_LEVEL
from ref.scaling import level_of, llr_scale, tried_frames
from ref.simulator import decode_real
from spec import Code, Design

EXAMINED_SAMPLES = 1 << 15
LEVEL_TOLERANCE = 0.12
# So far from its scale, a decoder may satisfy every check only because all samples round to 0.
FAR_OFF = math.log(3.5)
# How many standard errors make a finding, so that short files draw no false alarm.
SIGNIFICANCE = 4.0


class Levels(NamedTuple):
    amplitude: float
    variance: float


def diagnose(
    design: Design, unscaled: Array, scale: float = 1.0, option: str = "--scale"
) -> dict[str, str]:
    """Warnings by their cause, for samples times `scale`. `option` is how to give another."""
    frames = tried_frames(unscaled)
    if not len(frames):
        return {"zero": "all samples are zero: check the capture"}
    y = frames[: max(EXAMINED_SAMPLES // design.code.sent, 1)]
    if np.isin(y, (0, 1)).all() and not y.all():
        return {"bits": "the samples are bits: give +1 for a 0 and -1 for a 1, or soft samples"}
    if y.min() >= 0 and (
        y.std() > 0.4 * y.mean() or fit_of_samples(design, y - y.mean()).found == CODEWORDS
    ):
        return {
            "offset": "no sample is negative: if unsigned, subtract their centre, "
            f"about {y.mean():.3g}"
        }
    sign = math.copysign(1, scale)
    y = y * (sign / level_of(y))
    fit = fit_of_samples(design, y)
    if fit.inverted or (not fit.found and _breaks_odd_checks(design.code, y)):
        factor = better_scale(design, -sign * frames, abs(scale)) or abs(scale)
        return {
            "sign": "the samples look inverted, as a positive one must mean bit 0: "
            f"add {option}={-sign * factor:g}"
        }
    if not fit.found and (warnings := _parity_warnings(design.code, y.clip(-1e9, 1e9))):
        return warnings
    return _scale_warnings(design, sign * frames, scale, option)


def better_scale(design: Design, unscaled: Array, scale: float) -> float | None:
    """A factor that serves clearly better than `scale`, if there is one."""
    frames = tried_frames(unscaled)
    tolerance = LEVEL_TOLERANCE + SIGNIFICANCE / math.sqrt(frames.size)
    usual = abs(math.log(level_of(frames) / DEFAULT_LEVEL) + math.log(scale)) < tolerance
    with np.errstate(over="ignore"):
        now = decode_real(design, frames * scale)
    if usual and now.parity_ok.mean() > 0.97:
        return None
    factor = llr_scale(design, frames)
    distance = abs(math.log(factor) - math.log(scale))
    if distance < LEVEL_TOLERANCE:
        return None
    then = decode_real(design, frames * factor)
    gained = int(then.parity_ok.sum()) - int(now.parity_ok.sum())
    if usual:
        changed = (then.parity_ok != now.parity_ok).sum()
        return factor if gained > SIGNIFICANCE * math.sqrt(changed) else None
    faster = gained == 0 and now.iterations.mean() > 1.1 * then.iterations.mean()
    hopeless = not then.parity_ok.any()
    return factor if gained > 0 or faster or hopeless or distance > FAR_OFF else None


def _scale_warnings(design: Design, frames: Array, scale: float, option: str) -> dict[str, str]:
    factor = better_scale(design, frames, abs(scale))
    if factor is None:
        return {}
    level = level_of(frames)
    found = f"the samples' median magnitude is {level * abs(scale):.3g}"
    if not decode_real(design, frames * factor).parity_ok.any():
        return {"weak": f"{found}, but no scale decodes them: they are too noisy for {design.name}"}
    return {
        "scale": f"{found}, and {design.name} decodes them better at {level * factor:.3g}: "
        f"add {option}={math.copysign(factor, scale):g}, "
        "or let --kind llr find the scale, with no variance or Eb/N0"
    }


def _agreements(code: Code, y: Array) -> tuple[Array, Array]:
    """Each check's number of samples and, for each frame, +1 where their signs satisfy it or -1.

    Checks of a punctured bit are left out, since the samples say nothing about them.
    """
    negative = np.zeros((code.n, len(y)), dtype=bool)
    negative[list(code.sent_positions)] = y.T[: len(code.sent_positions)] < 0
    punctured, shortened = set(code.punctured), set(code.shortened)
    known = np.array([punctured.isdisjoint(check) for check in code.checks])
    degrees = np.array([len(set(check) - shortened) for check in code.checks])
    return degrees[known], 1 - 2.0 * graph_of(code).syndrome(negative)[known]


def _breaks_odd_checks(code: Code, y: Array) -> bool:
    """Inverting every bit breaks exactly the checks of odd degree."""
    degrees, agreements = _agreements(code, y)
    odd = agreements[degrees % 2 == 1]
    return bool(odd.sum() < -SIGNIFICANCE * math.sqrt(odd.size))


def _parity_warnings(code: Code, y: Array) -> dict[str, str]:
    degrees, agreements = _agreements(code, y)
    if 2 * len(degrees) < code.m:
        return {}
    chance = SIGNIFICANCE * math.sqrt(agreements.size)
    causes = "the code, its shift direction, the bit order and where frames start"
    amplitude, variance = _levels(y)
    # Faded LLRs crowd around zero just as noise does: only the checks tell the two apart.
    if amplitude**2 < 0.3 * variance:
        if agreements.sum() > chance / 2:
            return {}
        return {
            "noise": f"the samples satisfy no more checks of {code.name} than noise alone would: "
            f"check the capture, {causes}"
        }
    per_bit = math.erf(amplitude / math.sqrt(2 * variance))
    if agreements.sum() < (float(np.sum(per_bit**degrees)) * len(y) - chance) / 2:
        return {
            "code": f"the samples satisfy few checks of {code.name} for so little noise: "
            f"check {causes}"
        }
    return {}


def _levels(y: Array) -> Levels:
    """The likeliest amplitude and noise variance of BPSK, by expectation-maximization."""
    power, amplitude = float(np.mean(y * y)), float(np.mean(np.abs(y)))
    for _ in range(60):
        variance = max(power - amplitude**2, 1e-6 * power, 1e-300)
        amplitude = float(np.mean(y * np.tanh(amplitude / variance * y)))
    return Levels(amplitude, variance)
