"""Runs a point in chunks, and adds them up in the order of their frames.

A point ends at an exact frame, so chunk sizes, workers and interruptions never change a count.
"""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ref.link.channel import MAX_FRAMES
from ref.runs.point import Limits, Point, Progress
from ref.runs.store import Store
from ref.runs.workers import Workers
from spec import InputError

CHUNK_SECONDS = 0.25
SAVE_SECONDS = 1.0
SMALLEST_CHUNK, LARGEST_CHUNK = 32, 1 << 16


def run_point(
    point: Point,
    limits: Limits,
    workers: Workers,
    store: Store | None,
    *,
    fresh: bool = False,
    report: Callable[[Progress], None] = lambda progress: None,
) -> Progress:
    """`report` gets the progress found in the store, and then the progress after each chunk.

    However the run ends, even by Ctrl-C, its last report is the progress that was saved.
    """
    stored = store.load(point) if store else Progress()
    progress = Progress() if fresh or stored.overshoots(limits) else stored
    origin = time.monotonic() - progress.seconds
    saved_at, submitted = progress.seconds, progress.counts.frames
    end = int(min(limits.frames, MAX_FRAMES))
    size, depth = SMALLEST_CHUNK, 1
    pending: deque[Any] = deque()

    def save() -> None:
        if store and progress.counts.frames > stored.counts.frames:
            store.save(point, progress)

    try:
        report(progress)
        while not progress.stopped_by(limits):
            while len(pending) < depth and submitted < end:
                frames = min(size, end - submitted)
                pending.append(workers.submit(point, submitted, frames))
                submitted += frames
            chunk = workers.collect(pending.popleft(), origin + limits.seconds)
            progress = replace(progress, seconds=time.monotonic() - origin)
            if chunk is None:
                if not progress.counts.frames:
                    raise InputError(
                        f"no Dask worker came within --seconds {limits.seconds:g}: "
                        "start some with `dask worker`; a rerun resumes"
                    )
                break
            outcomes, seconds = chunk
            progress = progress.extended(outcomes, point.design.code.n, limits)
            if depth == 1 or progress.seconds - saved_at >= SAVE_SECONDS:
                save()
                saved_at, depth = progress.seconds, workers.depth()
            pace = len(outcomes) / max(seconds, 1e-6)
            size = _chunk_size(pace, 8 * len(outcomes), _frames_left(progress, limits) / depth)
            report(progress)
    finally:
        save()
        for future in pending:
            future.cancel()
        report(progress)
    return progress


def _frames_left(progress: Progress, limits: Limits) -> float:
    counts = progress.counts
    errors = (
        (counts.frame_errors, limits.frame_errors),
        (counts.undetected_errors, limits.undetected_errors),
    )
    to_errors = (counts.frames * (limit / seen - 1) for seen, limit in errors if seen)
    return min([limits.frames - counts.frames, *to_errors])


def _chunk_size(frames_per_second: float, most: int, share: float) -> int:
    """Long enough to keep the lanes full; short enough that little is lost or run in vain."""
    size = min(frames_per_second * CHUNK_SECONDS, most, max(share, 1024), LARGEST_CHUNK)
    return max(int(size) // SMALLEST_CHUNK, 1) * SMALLEST_CHUNK
