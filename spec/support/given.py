"""The arguments of public functions, in the forms in which people write them."""

import math
import numbers
import os
from collections.abc import Iterable
from pathlib import Path

from spec.support.errors import InputError

AnyPath = str | os.PathLike[str]


def as_path(value: object, name: str = "path") -> Path:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"{name} = {value!r:.80}: give a path, as a string or a Path")
    return Path(text)


def as_paths(values: object, name: str) -> list[Path]:
    """Several paths, or a single one that is not in a list."""
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return [as_path(value, name) for value in several]


def as_count(value: object, name: str, low: int = 0, high: int | None = None) -> int:
    """A whole number, which may be written as 1e3 or come from NumPy."""
    whole = None
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        whole = int(float(value)) if math.isfinite(value) and float(value).is_integer() else None
    if whole is None or whole < low or (high is not None and whole > high):
        span = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
        raise InputError(f"{name} = {value!r:.80}: use a whole number {span}")
    return whole
