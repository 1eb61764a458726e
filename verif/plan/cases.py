"""The cases of a run. Each is one simulation, set by its name and the seed alone."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import ref
from ref.arrays import Array
from spec.support.errors import InputError
from verif.plan.frames import Maker
from verif.plan.library import Library
from verif.plan.records import RecordMaker
from verif.plan.scenario import Scenario
from verif.sim.script import Script, Send, Step

BATCH_FRAMES = 128
# More than any pipeline takes to drain between two iterations, or to start on a frame.
_PIPELINE_CLOCKS = 64
# What the bench's own pauses can add to one beat.
_PAUSE_CLOCKS = 40


@dataclass(frozen=True)
class Case:
    """A batch has an `ebn0_db`, and numbers its frames from `first`."""

    name: str
    scenario: Scenario
    ebn0_db: float | None = None
    first: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        """Its own, and those that it shares."""
        return (self.name, self.scenario.name, *([] if self.ebn0_db is None else ["batches"]))

    def maker(self, library: Library, manifest: dict[str, Any], seed: int) -> Maker:
        maker = RecordMaker if manifest.get("interface") == "dma" else Maker
        return maker(library, manifest, self._seed(seed), self.first)

    def script(self, make: Maker, seed: int) -> Script:
        manifest = make.manifest
        hardware, beats = manifest["hardware"], make.beats + manifest["m_axis"]["beats"]
        iteration = make.contexts * hardware["groups"] + _PIPELINE_CLOCKS
        transfers = (make.contexts + 1) * (hardware["load_clocks"] + _PAUSE_CLOCKS * beats)
        return Script(
            steps=make.script(self.scenario.steps(make)),
            n=make.design.code.n,
            contexts=make.contexts,
            m_axis=manifest["m_axis"],
            patience=(make.design.max_iterations + 8) * iteration + transfers,
            seed=self._seed(seed),
        )

    def _seed(self, seed: int) -> int:
        return int.from_bytes(hashlib.sha256(f"{seed} {self.name}".encode()).digest()[:8])


def directed(scenarios: Iterable[Scenario], interface: str) -> list[Case]:
    return [Case(s.name, s) for s in scenarios if s.interface in (None, interface)]


def batches(points: list[float], count: int, frames: int, seed: int) -> list[Case]:
    """Their frames are those that `ref ber` draws with the same seed, under the same numbers."""

    def noisy(ebn0_db: float, first: int, make: Maker) -> Array:
        return ref.transmit(make.design, ebn0_db, frames, seed=seed, first=first).samples

    cases = []
    for point in points:
        name = f"{point:.9g}dB"
        for index in range(count):
            first = index * frames
            scenario = _back_to_back(name, partial(noisy, point, first))
            cases.append(Case(f"{name}-{index}", scenario, point, first))
    return cases


def saved(path: Path, library: Library, manifest: dict[str, Any]) -> list[Case]:
    """The frames of `ref ber --save-failed`, numbered from 0 in the file's order."""
    design = library.design
    origin, frames = ref.read_saved(path)
    if (origin.code, origin.sample_bits, origin.sample_unit) != (
        design.code,
        design.sample_bits,
        design.sample_unit,
    ):
        raise InputError(
            f"{path}: these are {origin.sample_format} frames of {origin.code.name}, and the core "
            f"takes {design.sample_format} frames of {design.code.name}: emit the design that was "
            "simulated"
        )
    limit = 1 << manifest["s_axis"]["sample_bits"] - 1
    rows = [np.array([min(max(y, -limit), limit - 1) for y in f.samples], np.int16) for f in frames]
    if not rows:
        raise InputError(f"{path}: holds no frame: simulate for longer, or at a lower Eb/N0")

    def chunk(first: int, make: Maker) -> Array:
        return np.array(rows[first : first + BATCH_FRAMES])

    return [
        Case(f"saved-{index}", _back_to_back("saved", partial(chunk, first)), first=first)
        for index, first in enumerate(range(0, len(rows), BATCH_FRAMES))
    ]


def select(cases: list[Case], names: list[str]) -> list[Case]:
    """The cases that answer to one of these names."""
    for name in names:
        if not any(name in case.names for case in cases):
            known = ", ".join(dict.fromkeys(word for case in cases for word in case.names[1:]))
            raise InputError(f"--only {name}: no such scenario in this run: use one of {known}")
    return [case for case in cases if not set(names).isdisjoint(case.names)]


def _back_to_back(name: str, samples: Callable[[Maker], Array]) -> Scenario:
    def steps(make: Maker) -> list[Step]:
        return [Send(make.bulk(samples(make)))]

    return Scenario(name, "frames", ("frames",), steps)
