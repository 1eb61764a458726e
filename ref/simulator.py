"""Decoding and simulating, on the fastest engine that this machine has."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ref.arrays import Array, as_rows
from ref.decoders import Decoder, resolve
from ref.link.channel import PLAIN, Channel, Link, frame_numbers
from ref.outcomes import Counts, Decoded, Outcomes
from spec import Design, InputError
from spec.support.given import as_count

FRAMES_PER_CALL = 1 << 16


def decode(
    design: Design,
    frames: ArrayLike,
    *,
    decoder: Decoder = "hars",
    ebn0_db: float | None = None,
    mode: int | str | Sequence[int | str] | Array = 0,
    max_iterations: int | Sequence[int] | Array | None = None,
) -> Decoded:
    """Decode a row per frame, with a sample for each bit sent. A positive sample means bit 0.

    Fixed-point decoders take integers, as `spec.decode` does; `quantize` makes them. The others
    take real samples. NGDBF, sum-product and offset min-sum also need the channel's Eb/N0.

    `mode` and `max_iterations` are one value, or a list with one for each frame. A limit of 0, or
    one above the design's, means the design's. With a list of modes, the rows may differ in length,
    and the results' bits are filled with zeros to the longest codeword.
    """
    given: Any = frames
    if not any(np.ndim(np.asarray(value, object)) for value in (mode, max_iterations)):
        return _decode(design, given, decoder, ebn0_db, mode, max_iterations)
    rows = list(given)
    modes, limits = (
        _for_each(len(rows), value, name)
        for name, value in (("mode", mode), ("max_iterations", max_iterations))
    )
    groups: dict[tuple[int, Any], list[int]] = {}
    for row, (own, limit) in enumerate(zip(modes, limits, strict=True)):
        groups.setdefault((design.mode_index(own), limit), []).append(row)
    longest = max((design.modes[index].n for index, _ in groups), default=design.code.n)
    decoded = Decoded.empty(len(rows), longest)
    for control, members in groups.items():
        part = _decode(design, [rows[i] for i in members], decoder, ebn0_db, *control)
        decoded.bits[members, : part.bits.shape[1]] = part.bits
        for name in ("iterations", "syndrome_weight", "s0", "stage"):
            getattr(decoded, name)[members] = getattr(part, name)
    return decoded


def _for_each(frames: int, value: Any, name: str) -> list[Any]:
    if np.ndim(value) and (np.ndim(value) > 1 or len(value) != frames):
        raise InputError(
            f"{name} has the shape {np.shape(value)}, for {frames} frames: "
            "give one value, or one for each frame"
        )
    return list(value) if np.ndim(value) else [value] * frames


def _decode(
    design: Design, frames: Any, decoder: Decoder, ebn0_db: float | None, mode: Any, limit: object
) -> Decoded:
    design = design.in_mode(mode)
    limit = 0 if limit is None else as_count(limit, "max_iterations", 0, 10**9)
    algorithm = resolve(design, decoder, ebn0_db, frame_limit=limit)
    rows = as_rows(frames, design.code.sent, "samples")
    if not algorithm.takes_integers:
        return algorithm.decode(algorithm.from_real(rows))
    if rows.dtype.kind not in "iu":
        raise InputError(
            f"samples must be {algorithm.design.sample_format} integers, not {rows.dtype}: "
            "pass real samples through ref.quantize first"
        )
    lowest, highest = map(np.int16, algorithm.design.sample_range)
    return algorithm.decode(np.clip(rows, lowest, highest).astype(np.int16, order="C"))


def decode_real(
    design: Design,
    real: Array,
    decoder: str = "hars",
    ebn0_db: float | None = None,
    link: Link = PLAIN,
) -> Decoded:
    """As `decode`, through the decoder's own quantizer if it has one."""
    algorithm = resolve(design, decoder, ebn0_db, link)
    return algorithm.decode(algorithm.from_real(as_rows(real, design.code.sent, "samples")))


def simulate_frames(
    design: Design,
    ebn0_db: float,
    frames: int,
    *,
    seed: int = 0,
    first: int = 0,
    all_zero: bool = False,
    decoder: Decoder = "hars",
    link: Link = PLAIN,
) -> Outcomes:
    """As `simulate`, in mode 0, but keeping each frame's outcome."""
    numbers = frame_numbers(first, frames)
    channel = Channel(design.code, ebn0_db, seed, all_zero, link)
    return resolve(design, decoder, ebn0_db, link).simulate(channel, numbers.start, len(numbers))


def simulate(
    design: Design,
    ebn0_db: float,
    frames: int,
    *,
    seed: int = 0,
    first: int = 0,
    all_zero: bool = False,
    decoder: Decoder = "hars",
    link: Link = PLAIN,
    mode: int | str = 0,
) -> Counts:
    """Send, decode and count frames from number `first` on, on one core. Threads run in parallel.

    The frames depend on code, link, Eb/N0 and seed alone, so all decoders see the same.
    """
    design, numbers, counts = design.in_mode(mode), frame_numbers(first, frames), Counts()
    for start in numbers[::FRAMES_PER_CALL]:
        count = min(FRAMES_PER_CALL, numbers.stop - start)
        outcomes = simulate_frames(
            design,
            ebn0_db,
            count,
            seed=seed,
            first=start,
            all_zero=all_zero,
            decoder=decoder,
            link=link,
        )
        counts += outcomes.counts(design.code.n)
    return counts
