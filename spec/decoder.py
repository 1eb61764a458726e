"""Decoding one frame, with the algorithm of any design."""

import operator
from collections.abc import Iterable

from spec.design import Design
from spec.fixed import clip
from spec.result import Result
from spec.support.errors import InputError
from spec.support.given import as_count


def decode(
    design: Design,
    samples: Iterable[int],
    mode: int | str = 0,
    max_iterations: int | None = None,
) -> Result:
    """Decode one frame of integer samples, one for each bit that is sent.

    A positive sample means bit 0. `design.quantize` makes such integers from real samples. `mode`
    is the frame's code, by index or name. `max_iterations` is the frame's own iteration limit; as
    in the hardware, 0 or a value above the design's limit means the design's.
    """
    design, limit = design.in_mode(mode), design.max_iterations
    if max_iterations is not None:
        limit = min(as_count(max_iterations, "max_iterations", 0, 10**9), limit) or limit
    return design.algorithm.decode(_clipped(design, samples), limit)


def _clipped(design: Design, samples: Iterable[int]) -> list[int]:
    lowest, highest = design.sample_range
    try:
        y = [clip(operator.index(sample), lowest, highest) for sample in samples]
    except TypeError as error:
        raise InputError(
            f"samples must be {design.sample_format} integers ({error}): "
            "pass real samples through design.quantize first"
        ) from None
    if len(y) != design.code.sent:
        raise InputError(f"got {len(y)} samples: a frame of {design.name} has {design.code.sent}")
    return y
