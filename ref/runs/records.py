"""The results of a run as plain data, for JSON and for `reports`."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ref.arrays import quantize
from ref.decoders import resolve
from ref.link.channel import Channel
from ref.link.reads import raw_ber_at
from ref.link.unsent import as_sent
from ref.runs.intervals import ber_interval, fer_interval, iterations_interval, share_interval
from ref.runs.point import Limits, Point, Progress
from ref.runs.saved import SavedFrame
from spec.resources import generator

VERSION = 1
_BATCH = 16


def header(kind: str, command: str) -> dict[str, Any]:
    return {"format": kind, "version": VERSION, "generator": generator(), "command": command}


def limits_record(limits: Limits) -> dict[str, float | None]:
    return {key: None if math.isinf(value) else value for key, value in limits._asdict().items()}


def point_record(point: Point, limits: Limits, progress: Progress) -> dict[str, Any]:
    counts, code = progress.counts, point.design.code
    information_fer = counts.information_frame_errors / max(counts.frames, 1)
    return {
        "decoder": point.decoder_name,
        "ebn0_db": point.ebn0_db,
        "frames": counts.frames,
        "bit_errors": counts.bit_errors,
        "frame_errors": counts.frame_errors,
        "undetected_errors": counts.undetected_errors,
        "ber": counts.ber,
        "ber_interval": list(ber_interval(counts)),
        "fer": counts.fer,
        "fer_interval": list(fer_interval(counts)),
        "information_ber": counts.information_bit_errors / max(counts.frames * code.k, 1),
        "mean_iterations": counts.mean_iterations,
        "mean_iterations_interval": list(iterations_interval(counts)),
        "seconds": progress.seconds,
        "frames_per_second": counts.frames / progress.seconds if progress.seconds else 0.0,
        "stopped_by": progress.stopped_by(limits),
        "settings": point.identity["settings"],
        "label": point.label,
        **({"raw_ber": raw_ber_at(point.design, point.ebn0_db)} if point.link.is_read else {}),
        # Progress of an earlier release has neither a histogram nor this count.
        "information_fer": information_fer
        if sum(progress.histogram.frames) == counts.frames
        else None,
        "undetected_rate": counts.undetected_errors / max(counts.frames, 1),
        "undetected_rate_interval": list(share_interval(counts.undetected_errors, counts.frames)),
        **progress.histogram.record(),
        **_stages(point, progress),
    }


def _stages(point: Point, progress: Progress) -> dict[str, Any]:
    """A cascade counts both stages' iterations, and a lower limit only hands more frames on."""
    algorithm = resolve(point.design, point.decoder, point.ebn0_db, point.link)
    if not algorithm.has_stages:
        return {}
    handed_on = sum(progress.histogram.frames[algorithm.max_iterations + 1 :])
    return {"fer_by_limit": [], "handed_on": handed_on / max(progress.counts.frames, 1)}


def failed_frames(results: Mapping[Point, Progress], most: int) -> Iterator[SavedFrame]:
    """The first failures of each point, drawn again from their numbers."""
    for point, progress in results.items():
        channel = Channel(point.design.code, point.ebn0_db, point.seed, point.all_zero, point.link)
        failures = np.array(progress.failures[:most], np.int64)
        for start in range(0, len(failures), _BATCH):
            numbers = failures[start : start + _BATCH]
            words = channel.codewords(numbers)
            received = channel.samples(numbers, as_sent(channel.code, words))
            for number, sent, real in zip(numbers.tolist(), words, received, strict=True):
                yield SavedFrame(
                    decoder=point.decoder_name,
                    ebn0_db=point.ebn0_db,
                    seed=point.seed,
                    frame=number,
                    sent=sent.tolist(),
                    samples=quantize(point.design, real).tolist(),
                    real=None if point.decoder == "hars" else real.tolist(),
                    link=None if point.link.is_plain else point.link,
                )
