"""Progress on disk, a small file per point, named by all that its counts depend on."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

from ref.outcomes import Counts
from ref.runs.iterations import Histogram
from ref.runs.point import Point, Progress, digest
from spec import InputError
from spec.support.files import write_atomically
from spec.support.stored import NewerVersionError, read_stored

FORMAT = "hars-progress"
VERSION = 1


@dataclass
class Store:
    """Trouble here costs only the means to resume, so it draws a warning and the run goes on."""

    folder: Path
    warn: Callable[[str], None]
    writable: bool = True

    def path(self, point: Point) -> Path:
        return self.folder / f"{digest(point.identity)[:24]}.json"

    def load(self, point: Point) -> Progress:
        path = self.path(point)
        if not os.path.exists(path):  # noqa: PTH110, since Path.exists can raise
            return Progress()
        try:
            data = read_stored(path, FORMAT, "", VERSION)
            counts = Counts(**{key: int(value) for key, value in data["counts"].items()})
            histogram = data.get("histogram", {})
            return Progress(
                counts,
                float(data["seconds"]),
                tuple(map(int, data["failures"])),
                int(data["last_failure"]),
                int(data.get("last_undetected", -1)),
                Histogram(**{key: tuple(map(int, values)) for key, values in histogram.items()}),
            )
        except NewerVersionError as error:
            raise InputError(f"{error}, or choose another --state folder") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            self.warn(f"{path} is damaged: its point starts again")
            return Progress()

    def save(self, point: Point, progress: Progress) -> None:
        if not self.writable:
            return
        data = {"format": FORMAT, "version": VERSION, "point": point.identity, **asdict(progress)}
        try:
            write_atomically(self.path(point), json.dumps(data) + "\n")
        except OSError as error:
            self.writable = False
            self.warn(
                f"{self.folder}: {error.strerror}: this run cannot be resumed; "
                "choose another folder with --state"
            )
