"""The cases of a run. Each is one simulation, set by its name and the seed alone."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import ref
from ref.arrays import Array
from spec.support.errors import InputError
from verif.plan.frames import Maker
from verif.plan.interface import Interface
from verif.plan.library import Libraries
from verif.plan.points import Point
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
    """A batch has a `point` of the channel, and numbers its frames from `first`.

    A case without a `mode` picks one by its seed.
    """

    name: str
    scenario: Scenario
    mode: int | None = None
    point: Point | None = None
    first: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        """Its own, and those that it shares."""
        return (self.name, self.scenario.name, *([] if self.point is None else ["batches"]))

    def maker(self, libraries: Libraries, interface: Interface, seed: int) -> Maker:
        own_seed, modes = self._seed(seed), libraries.sampled
        mode = modes[own_seed % len(modes)] if self.mode is None else self.mode
        maker = RecordMaker if interface.info.dma else Maker
        return maker(libraries, interface, own_seed, mode=mode, first=self.first)

    def script(self, make: Maker, seed: int) -> Script:
        hardware, beats = make.hardware, sum(make.interface.longest)
        iteration = make.contexts * hardware.iteration_clocks + _PIPELINE_CLOCKS
        transfers = (make.contexts + 1) * (hardware.load_clocks + _PAUSE_CLOCKS * beats)
        return Script(
            steps=make.script(self.scenario.steps(make)),
            contexts=make.contexts,
            in_order=hardware.in_order,
            layout=make.interface.layout,
            patience=(make.design.max_iterations + 8) * iteration + transfers,
            seed=self._seed(seed),
        )

    def _seed(self, seed: int) -> int:
        return int.from_bytes(hashlib.sha256(f"{seed} {self.name}".encode()).digest()[:8])


def directed(scenarios: Iterable[Scenario], interface: Interface, mode: int | None) -> list[Case]:
    return [Case(s.name, s, mode) for s in scenarios if s.applies(interface)]


def batches(points: list[Point], count: int, frames: int) -> list[Case]:
    def noisy(point: Point, first: int, make: Maker) -> Array:
        return make.library.batch(point.ebn0_db, frames, first, point.link)

    cases = []
    for point in points:
        for index in range(count):
            first = index * frames
            scenario = _back_to_back(point.name, partial(noisy, point, first))
            cases.append(Case(f"{point.name}-{index}", scenario, point.mode, point, first))
    return cases


def saved(path: Path, libraries: Libraries, interface: Interface) -> list[Case]:
    """The frames of `ref ber --save-failed`, numbered from 0 in the file's order."""
    origin, frames = ref.read_saved(path)
    forms = [(d.code, d.sample_bits, d.sample_unit) for d in (each.design for each in libraries)]
    if (form := (origin.code, origin.sample_bits, origin.sample_unit)) not in forms:
        design = libraries.design
        codes = f"its {len(forms)} codes" if design.other_modes else design.code.name
        raise InputError(
            f"{path}: these are {origin.sample_format} frames of {origin.code.name}, and the core "
            f"takes {design.sample_format} frames of {codes}: emit the design that was simulated"
        )
    lowest, highest = interface.sample_range
    rows = [np.array([min(max(y, lowest), highest) for y in f.samples], np.int16) for f in frames]
    if not rows:
        raise InputError(f"{path}: holds no frame: simulate for longer, or at a lower Eb/N0")

    def chunk(first: int, make: Maker) -> Array:
        return np.array(rows[first : first + BATCH_FRAMES])

    mode = forms.index(form)
    return [
        Case(f"saved-{index}", _back_to_back("saved", partial(chunk, first)), mode, first=first)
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
