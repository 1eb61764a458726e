"""The points of a channel, as users give them: Eb/N0 in dB, or a memory's raw bit error rate."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ref.arrays import Array
from ref.link.channel import Link, noise_sigma
from ref.link.reads import ebn0_at
from spec import Design, InputError

Values: TypeAlias = float | Sequence[float] | Array | None


def ebn0_points(design: Design, link: Link, ebn0_db: Values, raw_ber: Values) -> list[float]:
    """Each as an Eb/N0, without repeats. There may be none."""
    if raw_ber is None:
        points = [round(value, 6) + 0.0 for value in _numbers(ebn0_db, "ebn0_db")]
    elif ebn0_db is not None:
        raise InputError("Eb/N0 and raw BER both set the noise: give only one of them")
    elif not link.is_read:
        raise InputError(f"{link.channel} takes no raw BER: use the channel bsc or flash, or Eb/N0")
    else:
        points = [ebn0_at(design, value) for value in _numbers(raw_ber, "raw_ber")]
    for point in points:
        noise_sigma(design.code, point)
    return list(dict.fromkeys(points))


def _numbers(values: Values, name: str) -> list[float]:
    try:
        numbers: list[float] = np.array(() if values is None else values, float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"{name} = {values!r:.80}: give a number, or a list of them") from None
    return numbers
