"""Decoding and simulating, on the fastest engine that this machine has."""

import numpy as np
from numpy.typing import ArrayLike

from ref.arrays import Array, as_rows
from ref.decoders import resolve
from ref.link.channel import PLAIN, Channel, Link, require_frames
from ref.outcomes import Counts, Decoded, Outcomes
from spec import Design, InputError

FRAMES_PER_CALL = 1 << 16


def decode(
    design: Design, frames: ArrayLike, *, decoder: str = "hars", ebn0_db: float | None = None
) -> Decoded:
    """Decode a row of samples per frame. A positive sample means bit 0.

    Fixed-point decoders take integers, as `spec.decode` does; `quantize` makes them. The others
    take real samples, and the NGDBF decoders also need the channel's Eb/N0.
    """
    algorithm = resolve(design, decoder, ebn0_db)
    rows = as_rows(frames, design.code.n, "samples")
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
    design: Design, real: Array, decoder: str = "hars", ebn0_db: float | None = None
) -> Decoded:
    """As `decode`, through the decoder's own quantizer if it has one."""
    algorithm = resolve(design, decoder, ebn0_db)
    return algorithm.decode(algorithm.from_real(as_rows(real, design.code.n, "samples")))


def simulate_frames(
    design: Design,
    ebn0_db: float,
    frames: int,
    *,
    seed: int = 0,
    first: int = 0,
    all_zero: bool = False,
    decoder: str = "hars",
    link: Link = PLAIN,
) -> Outcomes:
    """As `simulate`, but keeping each frame's outcome."""
    require_frames(first, frames)
    channel = Channel(design.code, ebn0_db, seed, all_zero, link)
    return resolve(design, decoder, ebn0_db, link).simulate(channel, first, frames)


def simulate(
    design: Design,
    ebn0_db: float,
    frames: int,
    *,
    seed: int = 0,
    first: int = 0,
    all_zero: bool = False,
    decoder: str = "hars",
    link: Link = PLAIN,
) -> Counts:
    """Send, decode and count frames from number `first` on, on one core. Threads run in parallel.

    The frames depend on code, link, Eb/N0 and seed alone, so all decoders see the same.
    """
    require_frames(first, frames)
    counts = Counts()
    for start in range(first, first + frames, FRAMES_PER_CALL):
        count = min(FRAMES_PER_CALL, first + frames - start)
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
