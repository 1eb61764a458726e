"""HARS as the paper defines it, and NGDBF: settings, and their layout for the C kernel."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ref.architectures.lanes.iterations import iterate
from ref.arrays import Array, nearest, round_away
from ref.engines import native, numpy_engine, perturbations
from ref.engines.compiled_engine import Compiled, padded
from ref.engines.graph import graph_of
from ref.engines.perturbations import POOL_FRACTION_BITS
from ref.outcomes import Decoded
from spec import Code, Design, Mapping, Noise
from spec.fixed import PARAMETER_BITS, SLOPE_BITS

# The kernel reads noise a whole vector at a time, and so past the end of the last row.
NOISE_SLACK = 64
ELEMENT_TYPES = {"INT16": np.int16, "INT32": np.int32, "FLOAT": np.float32}


def algorithm(design: Design) -> "BitFlipping":
    return BitFlipping(design, fixed_point=True)


def quantize(design: Design, real: Array) -> Array:
    return nearest(np.clip(real, -design.y_max, design.y_max) * design.sample_unit)


def dequantize(design: Design, samples: Array) -> Array:
    real: Array = samples / design.sample_unit
    return real


class Tables(NamedTuple):
    """The frame parameters for every S0, and the constants, in the decoder's own arithmetic."""

    w: Array
    alpha: Array
    decay: Array
    amplitude: Array
    theta_0: float
    theta_reset: float
    y_max: float
    rho_max: float


class Adjustment(NamedTuple):
    """S-A-NGDBF's theta_1, lambda_1 and lambda_2.

    A bit is suspect while its last metric is below the threshold. For each bit, a check is
    weighted by `doubted_factor` if another of its bits is suspect, and else by `trusted_factor`.
    """

    suspect_below: float
    doubted_factor: float
    trusted_factor: float


@dataclass(frozen=True)
class BitFlipping(Compiled):
    """HARS. With alpha = 0 and constant mappings it is NGDBF, whose `noise_scale` is sigma."""

    design: Design
    fixed_point: bool = False
    gaussian: bool = False
    single_flip: bool = False
    noise_scale: float = 1.0
    adjustment: Adjustment | None = None
    name: str = "the paper's HARS"

    @property
    def title(self) -> str:
        arithmetic = f"F{self.design.frac_bits}" if self.fixed_point else "floating point"
        return f"{self.name}, {arithmetic}"

    @property
    def takes_integers(self) -> bool:
        return self.fixed_point

    @property
    def source(self) -> Path:
        return Path(__file__).parent / "kernel" / "bit_flipping.c"

    @property
    def element(self) -> str:
        """The narrowest type in which no sum of check weights can overflow."""
        if not self.fixed_point:
            return "FLOAT"
        tables = self.tables()
        heaviest = graph_of(self.code).column_weight * int((tables.w + tables.alpha).max())
        return "INT16" if heaviest < 1 << 15 else "INT32"

    def settings(self) -> native.Structure:
        return _settings(self, self.element)

    def decode_slowly(self, samples: Array) -> Decoded:
        return numpy_engine.decode(iterate, self, samples)

    def tables(self) -> Tables:
        design, p = self.design, self.design.parameters
        s0 = np.arange(self.code.m + 1)
        mappings = (p.w, p.alpha, p.decay, p.eta)
        if self.fixed_point:
            w, alpha, decay, eta = (_q10(mapping, s0) for mapping in mappings)
            return Tables(
                *(w, alpha, decay, round_away(eta, design.weight_scale)),
                *(design.initial_threshold, design.reset_threshold),
                *(design.sample_limit, design.reliability_limit),
            )
        w, alpha, decay, eta = (np.clip(g.slope * s0 + g.intercept, g.min, g.max) for g in mappings)
        amplitude = eta * self.noise_scale / (1 << POOL_FRACTION_BITS if self.gaussian else 1)
        w, alpha, decay, amplitude = np.array([w, alpha, decay, amplitude], np.float32)
        return Tables(
            w, alpha, decay, amplitude, p.theta_0, p.theta_reset, design.y_max, design.rho_max
        )


def _q10(mapping: Mapping, s0: Array) -> Array:
    slope, intercept, low, high = mapping.codes
    rise = round_away(slope * s0, 1 << SLOPE_BITS - PARAMETER_BITS)
    codes: Array = np.clip(rise + intercept, low, high).astype(np.int32)
    return codes


class Settings(native.Structure):
    _fields_ = native.fields(
        (native.INT, "max_iterations vote_window single_flip weight_shift"),
        (native.ARRAY, "w alpha decay amplitude"),
        (native.REAL, "theta_0 theta_reset y_max rho_max"),
        (native.ARRAY, "noise"),
        (native.INT, "windows"),
        (native.KEY, "window_key"),
        (native.INT, "adjusted"),
        (native.REAL, "suspect_below doubted_factor trusted_factor"),
    )


def _settings(algorithm: BitFlipping, element: str) -> Settings:
    design = algorithm.design
    if algorithm.gaussian:
        noise = perturbations.gaussian_pool(design.code.n + NOISE_SLACK)
    else:
        noise = _packed_noise(design.code, design.noise, design.max_iterations, element)
    tables = {
        name: value.astype(ELEMENT_TYPES[element]) if isinstance(value, np.ndarray) else value
        for name, value in algorithm.tables()._asdict().items()
    }
    return Settings(
        max_iterations=design.max_iterations,
        vote_window=design.vote_window,
        single_flip=algorithm.single_flip,
        weight_shift=PARAMETER_BITS - design.frac_bits,
        noise=noise,
        windows=perturbations.POOL_WINDOWS if algorithm.gaussian else 0,
        window_key=perturbations.WINDOW_KEY,
        adjusted=algorithm.adjustment is not None,
        **(algorithm.adjustment._asdict() if algorithm.adjustment else {}),
        **tables,
    )


@lru_cache(maxsize=4)
def _packed_noise(code: Code, noise: Noise, iterations: int, element: str) -> Array:
    """Signed fields of 4, 8 or 16 bits, first field lowest, in a row per iteration."""
    width = padded(code.n)
    fields = np.zeros(iterations * width + 2 * NOISE_SLACK, np.int8)
    values = perturbations.lfsr_perturbations(noise, code.n, iterations)
    rows = fields[: iterations * width].reshape(iterations, width)
    rows[:, : code.n] = values[:, graph_of(code).bit_order]
    if element == "INT16":
        return fields[0::2] & 15 | fields[1::2] << 4
    return fields.astype(np.int16) if element == "FLOAT" else fields
