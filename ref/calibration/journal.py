"""Simulations that are remembered on disk.

A calibration depends on its arguments alone, so it resumes by running again from the start and
finding here what it has already measured.
"""

import hashlib
import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from ref.architectures import method_of
from ref.link.channel import PLAIN, Link
from ref.link.unsent import unsent_digest
from ref.outcomes import Counts
from ref.simulator import simulate
from spec import Design
from spec.support.files import naming, read_text, write_atomically
from spec.support.stored import MAX_BYTES, parse_stored

FORMAT, VERSION = "hars-calibration", 1


class _Verbatim(str):
    def __repr__(self) -> str:
        return str(self)


def spelt(name: str, record: object, fields: str, **replaced: object) -> object:
    """Stands for a record in a trial's key.

    Stored journals rest on this text, so it lists its fields: renaming a class, or adding a field
    to it, then changes no key.
    """
    values = {field: replaced.get(field, getattr(record, field)) for field in fields.split()}
    return _Verbatim(f"{name}({', '.join(f'{k}={v!r}' for k, v in values.items())})")


class Trial(NamedTuple):
    design: Design
    ebn0_db: float
    frames: int
    seed: int
    first: int = 0
    link: Link = PLAIN

    def run(self) -> Counts:
        return simulate(
            self.design, self.ebn0_db, self.frames, seed=self.seed, first=self.first, link=self.link
        )

    @property
    def key(self) -> str:
        d = self.design
        noise = spelt("Noise", d.noise, "masks seeds")
        decoder = (d.frac_bits, d.max_iterations, d.vote_window, d.y_max, d.rho_max, noise)
        run: tuple[object, ...] = (self.ebn0_db, self.frames, self.seed, self.first)
        # The defaults stay out of the key, as in journals from before there was a choice.
        if not self.link.is_plain:
            run += (spelt("Link", self.link, " ".join(self.link.record())),)
        if unsent := unsent_digest(d.code):
            run += (unsent,)
        facts = (d.code.fingerprint, method_of(d).key(d), decoder, run)
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:20]


class Journal:
    """A header line, then a line per trial. Without a path, nothing is kept."""

    def __init__(self, path: Path | None = None, jobs: int = 1) -> None:
        self._path, self._jobs = path, jobs
        self._known = _read(path) if path and path.exists() else {}
        self.resumed = len(self._known)
        if path:
            header = json.dumps({"format": FORMAT, "version": VERSION}) + "\n"
            write_atomically(path, header + "".join(map(_line, self._known, self._known.values())))

    def measure(self, trials: Sequence[Trial]) -> list[Counts]:
        keys = [trial.key for trial in trials]
        new = {
            key: trial for key, trial in zip(keys, trials, strict=True) if key not in self._known
        }
        pool = ThreadPoolExecutor(self._jobs)
        try:
            for key, counts in zip(new, pool.map(Trial.run, new.values()), strict=True):
                self._known[key] = counts
                if self._path:
                    with naming(self._path), self._path.open("a") as file:
                        file.write(_line(key, counts))
        finally:
            pool.shutdown(cancel_futures=True)
        return [self._known[key] for key in keys]


def _line(key: str, counts: Counts) -> str:
    return json.dumps([key, asdict(counts)]) + "\n"


def _read(path: Path) -> dict[str, Counts]:
    header, *lines = read_text(path, MAX_BYTES).split("\n")
    remedy = "it is not the progress of a calibration: move it away, or choose another output file"
    parse_stored(header, path, FORMAT, remedy, VERSION)
    known = {}
    for line in lines:
        try:
            key, counts = json.loads(line)
            known[key] = Counts(**counts)
        except (ValueError, TypeError):
            continue  # A kill can cut a line short; that trial runs again.
    return known
