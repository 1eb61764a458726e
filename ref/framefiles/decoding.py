"""Decodes a file batch by batch, giving the bits and a record for each frame."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ref.arrays import Array, dequantize
from ref.framefiles.batch import Batch
from ref.framefiles.diagnosis import diagnose
from ref.framefiles.samples import Interpreter
from ref.link.channel import PLAIN
from ref.outcomes import Decoded
from ref.runs.saved import read_saved
from ref.scaling import level_of
from ref.simulator import decode_real
from spec import Design, InputError

_REPLAY_BATCH = 32
_LEVEL_FRAMES = 32
_MOST_DIAGNOSES = 8
_OF_THE_GAIN = ("scale", "sign")
_CHANGED_GAIN = "the gain or the sign has changed: split the file about here, and decode each part"


class Results(NamedTuple):
    bits: Array
    rows: list[dict[str, Any]]


def decode_batches(
    batches: Iterable[Batch],
    interpreter: Interpreter,
    decoder: str,
    ebn0_db: float | None,
    warn: Callable[[str], None],
) -> Iterator[Results]:
    design = interpreter.design
    # The design's scale is nothing to these decoders.
    warned = {"scale", "weak"} if "min-sum" in decoder or "sum-product" in decoder else set()
    examined: list[tuple[float, bool]] = []
    for batch in batches:
        unscaled = interpreter.unscaled(batch)
        with np.errstate(over="ignore"):
            decoded = decode_real(design, unscaled * interpreter.factor, decoder, ebn0_db)
        level, failing = level_of(unscaled[:_LEVEL_FRAMES]), bool(decoded.parity_ok.mean() < 0.5)
        # A diagnosis costs far more than decoding, so it waits for something new.
        seen = any(math.isclose(level, x, rel_tol=0.2) and failing <= y for x, y in examined)
        if not seen and len(examined) < _MOST_DIAGNOSES:
            found = diagnose(design, unscaled, interpreter.factor, interpreter.scale_option)
            for cause, message in found.items():
                if cause in _OF_THE_GAIN and any(x for x, _ in examined):
                    message = _CHANGED_GAIN
                if cause not in warned:
                    warned.add(cause)
                    warn(f"{batch.name}, from {batch.start}, as {interpreter}: {message}")
            examined.append((level, failing))
        yield _results(decoded, [{"row": row} for row in batch.rows.tolist()])


def replay(
    design: Design, path: Path, decoder: str | None, warn: Callable[[str], None]
) -> Iterator[Results]:
    """With each frame's own decoder, unless another is named."""
    original, frames = read_saved(path)
    if original.code != design.code:
        raise InputError(
            f"{path} was saved for the code {original.code.name}, not {design.code.name}: "
            f"name its design, {original.name}"
        )
    if replace(original, name=design.name, hardware=design.hardware) != design:
        warn(f"{path} was saved with other settings than {design.name} has: results may differ")
    empty = True
    for (own, ebn0_db, link), group in groupby(frames, attrgetter("decoder", "ebn0_db", "link")):
        while batch := list(islice(group, _REPLAY_BATCH)):
            real = np.array([frame.real or dequantize(original, frame.samples) for frame in batch])
            decoded = decode_real(design, real, decoder or own, ebn0_db, link or PLAIN)
            errors = (decoded.bits != [frame.sent for frame in batch]).sum(axis=1).tolist()
            origin = {"decoder": decoder or own, "ebn0_db": ebn0_db}
            pairs = zip(batch, errors, strict=True)
            yield _results(
                decoded, [origin | {"frame": f.frame, "bit_errors": e} for f, e in pairs]
            )
            empty = False
    if empty:
        raise InputError(f"{path} holds no frames, as none failed: run `ber` for more frames")


def _results(decoded: Decoded, rows: list[dict[str, Any]]) -> Results:
    for field in ("iterations", "syndrome_weight", "parity_ok"):
        for row, value in zip(rows, getattr(decoded, field).tolist(), strict=True):
            row[field] = value
    return Results(decoded.bits, rows)
