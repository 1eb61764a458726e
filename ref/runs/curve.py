"""Error-rate curves: what `ber` measures, for use from Python too."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

import spec
from ref.arrays import Array
from ref.decoders import Decoder, resolve
from ref.link.channel import MAX_FRAMES, PLAIN, Link
from ref.link.points import Values, ebn0_points
from ref.runs import records, workers
from ref.runs.crossing import crossing
from ref.runs.point import Limits, Point, Progress, digest
from ref.runs.runner import run_point
from ref.runs.store import Store
from spec import Design, InputError
from spec.support.given import as_count, as_path
from spec.support.stored import write_json

FORMAT = "hars-ber"
DEFAULT_LIMITS = Limits(frames=10_000_000, frame_errors=100)


class Curve(dict[str, Any]):
    """The document of `ref ber --json`. Its "points" have the counts, rates and intervals."""

    def column(self, key: str) -> Array:
        """One key of every point, such as "ebn0_db", "fer" or "fer_interval"."""
        if key not in self["points"][0]:
            raise InputError(f"a point has no {key!r}: use one of {', '.join(self['points'][0])}")
        return np.array([point[key] for point in self["points"]])

    def crossing(self, *, ber: float | None = None, fer: float | None = None) -> float | None:
        """The Eb/N0 at this error rate or, on `bsc` and `flash`, the raw BER.

        It is None unless two neighbouring points with errors lie on either side of the rate.
        """
        if (ber is None) == (fer is None) or not 0 < (target := ber or fer or 0) < 1:
            raise InputError("give either ber or fer, as a number between 0 and 1")
        return crossing(self["points"], "ber" if ber else "fer", target, self["axis"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, which `reports` reads. A file that exists is replaced."""
        write_json(as_path(path), self)


def curve(
    design: Design,
    ebn0_db: Values = None,
    *,
    raw_ber: Values = None,
    errors: int | None = None,
    frames: int | None = None,
    undetected: int | None = None,
    seconds: float | None = None,
    decoder: Decoder = "hars",
    link: Link = PLAIN,
    mode: int | str = 0,
    seed: int = 0,
    all_zero: bool = False,
    jobs: int | None = None,
    state: str | os.PathLike[str] | None = None,
) -> Curve:
    """Measure one decoder at each Eb/N0 or, on `bsc` and `flash`, at each raw BER.

    A point ends at the first limit that it reaches: of frame errors, frames, undetected errors or
    seconds. With none given, they are 100 errors and 10,000,000 frames. `jobs` counts threads: all
    cores by default, but one for a function. With a `state` folder, a repeated call resumes.
    """
    design, seed = design.in_mode(mode), as_count(seed, "seed")
    values = ebn0_points(design, link, ebn0_db, raw_ber)
    if not values:
        raise InputError("a curve needs points: give ebn0_db, or raw_ber")
    if state is not None and callable(decoder):
        raise InputError(
            "progress cannot be kept for a function, which may change: leave out state"
        )
    points = [Point(design, decoder, value, seed, all_zero, link) for value in values]
    limits = limits_of(frames, errors, seconds, undetected)
    result = heading(points, limits, "ref.curve")
    store = None if state is None else Store(as_path(state, "state"), warnings.warn)
    if jobs is None:
        jobs = 1 if callable(decoder) else workers.available_cores()
    with workers.threads(as_count(jobs, "jobs", 1, 1024)) as pool:
        results = {point: run_point(point, limits, pool, store) for point in points}
    return Curve(result | body(points, limits, results))


def limits_of(
    frames: int | None, errors: int | None, seconds: float | None, undetected: int | None
) -> Limits:
    counts = {"frames": frames, "errors": errors, "undetected": undetected}
    if seconds is None and all(count is None for count in counts.values()):
        return DEFAULT_LIMITS
    if seconds is not None and not (isinstance(seconds, int | float) and seconds > 0):
        raise InputError(f"seconds = {seconds!r:.80}: use a number above 0")
    most_frames, most_errors, most_undetected = (
        math.inf if count is None else as_count(count, name, 1, MAX_FRAMES)
        for name, count in counts.items()
    )
    return Limits(most_frames, most_errors, seconds or math.inf, most_undetected)


def heading(points: Sequence[Point], limits: Limits, command: str) -> dict[str, Any]:
    """What a document says before any frame has run. Its points share design, seed and link."""
    first, code = points[0], points[0].design.code
    sizes = {"n": code.n, "k": code.k, "sent": code.sent}
    return records.header(FORMAT, command) | {
        "design": spec.to_dict(first.design),
        "code": {"name": code.name, **sizes, "sha256": digest(code.checks)},
        "decoders": list(dict.fromkeys(point.decoder_name for point in points)),
        "seed": first.seed,
        "all_zero": first.all_zero,
        "link": asdict(first.link),
        "axis": "raw_ber" if first.link.is_read else "ebn0_db",
        "limits": records.limits_record(limits),
        "notes": _notes(first, list(dict.fromkeys(point.decoder for point in points))),
    }


def body(
    points: Sequence[Point], limits: Limits, results: Mapping[Point, Progress]
) -> dict[str, Any]:
    rows = [records.point_record(point, limits, progress) for point, progress in results.items()]
    complete = len(rows) == len(points) and all(row["stopped_by"] for row in rows)
    return {"complete": complete, "points": rows}


def _notes(point: Point, decoders: list[Decoder]) -> list[str]:
    design, notes = point.design, []
    for decoder in decoders:
        used = resolve(design, decoder, point.ebn0_db, point.link).design
        name = decoder.partition(":")[0] if isinstance(decoder, str) else ""
        if name.startswith("hars"):
            notes += used.notes
        if name == "hars" and point.link.is_read and (point.link.read_bits or 1) == 1:
            notes.append(
                "numbers that were not calibrated on hard reads can be far from the best for them: "
                "`python -m ref calibrate --channel bsc` finds better ones"
            )
        if name.startswith("hars") and used.architecture != design.architecture:
            notes.append(
                f"{name} is the paper's decoder, for the lanes, on the code of {design.name}: "
                f"`--decoder hars` runs the {design.architecture} one"
            )
        tuned = design.code.name == "wimax-1056-r12" or (
            design.parameters.calibrated_for.startswith("peg") and not design.notes
        )
        if name.endswith("ngdbf") and not tuned:
            notes.append("NGDBF runs on the paper's settings, which were not tuned for this matrix")
    return list(dict.fromkeys(notes))
