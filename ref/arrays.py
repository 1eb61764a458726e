"""Array types, and the fixed-point rules of `spec` for whole arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ref.architectures import engine_of
from spec import Design, InputError

Array: TypeAlias = NDArray[Any]


def round_away(numerators: Array, denominator: int) -> Array:
    magnitudes = (2 * np.abs(numerators) + denominator) // (2 * denominator)
    rounded: Array = np.where(numerators < 0, -magnitudes, magnitudes)
    return rounded


def quantize(design: Design, samples: ArrayLike, *, mode: int | str = 0) -> Array:
    """Real channel samples as the integers that the decoder takes. Each mode has its own gain."""
    design = design.in_mode(mode)
    real = np.asarray(samples, np.float64)
    refuse_nan(real)
    return engine_of(design).quantize(design, real)


def dequantize(design: Design, codes: ArrayLike) -> Array:
    """The real samples that the decoder's integers stand for."""
    return engine_of(design).dequantize(design, np.asarray(codes))


def nearest(values: Array) -> Array:
    """As 16-bit integers, with halves rounded away from zero."""
    whole = np.trunc(values)
    # Adding a half first would round 0.49999999999999994 up.
    rounded: Array = (whole + np.trunc(2 * (values - whole))).astype(np.int16)
    return rounded


def refuse_nan(samples: Array) -> None:
    missing = np.isnan(samples)
    if missing.any():
        index = np.argwhere(missing)[0].tolist()
        raise InputError(f"the sample at index {index} is NaN: use 0 for a sample that is missing")


def as_rows(values: ArrayLike, width: int, what: str) -> Array:
    """A two-dimensional array of numbers with `width` columns; one row may come alone."""
    try:
        rows = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows differ in length: each needs {width} {what}") from None
    if rows.shape == (0,):
        return np.empty((0, width), np.int16)
    if rows.ndim not in (1, 2) or rows.shape[-1] != width:
        raise InputError(f"got an array of shape {rows.shape}: each row needs {width} {what}")
    if rows.dtype.kind not in "biuf":
        raise InputError(f"got values of type {rows.dtype}: {what} must be real numbers")
    return rows.reshape(-1, width)
