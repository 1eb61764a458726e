"""The Verilog behind a FIFO that frames reach at a constant rate."""

from typing import NamedTuple

import numpy as np

from hls import origin
from hls.project import Project, step
from ref.arrays import Array
from spec.support.errors import InputError
from verif import regression
from verif.plan.cases import Case
from verif.plan.frames import Maker
from verif.plan.interface import Interface
from verif.plan.points import Point
from verif.plan.scenario import Scenario
from verif.regression import Progress, Settings
from verif.sim.script import Feed, Step

_NAME = "constant-rate"


class Clocks(NamedTuple):
    """An entry for each frame, in the order of arrival. The receiver is always ready."""

    iterations: Array
    arrived: Array  # whole in the FIFO; the core can take its first beat at the next edge
    begun: Array  # its first beat went into the core
    taken: Array  # ... and its last
    left: Array  # the last beat of its result came out


class Mismatch(InputError):
    """The Verilog does not equal the spec, so its timing means nothing."""


@step("verif")
def run(
    project: Project,
    point: Point,
    clocks_per_frame: float,
    settings: Settings,
    progress: Progress = regression.quiet,
) -> Clocks:
    """Feed `settings.batch_frames` frames, which are those that `ref ber` draws with its seed."""
    iterations: list[int] = []

    def steps(make: Maker) -> list[Step]:
        frames = make.bulk(make.library.batch(point.ebn0_db, settings.batch_frames, 0, point.link))
        iterations.extend(frame.fields["iterations"] for frame in frames)
        return [Feed(frames, clocks_per_frame)]

    case = Case(_NAME, Scenario(_NAME, "frames", ("frames",), steps), point.mode)
    libraries = regression.libraries_of(project, settings)
    script = case.script(
        case.maker(libraries, Interface(project.info), settings.seed), settings.seed
    )
    with origin.kept(project, settings.rtl):
        verilog, _ = regression.verilog_of(project, settings, progress)
        outcome = regression.simulation_of(project, settings, verilog, progress).run(_NAME, script)
    if outcome.failure:
        raise Mismatch(f"{project.shown}: {outcome.failure}: run {settings.command(project)}")
    begun, left, numbers = zip(*sorted(outcome.spans, key=lambda span: span.frame), strict=True)
    arrived, taken = ([clocks[n] for n in numbers] for clocks in (outcome.arrivals, outcome.taken))
    return Clocks(*map(np.array, (iterations, arrived, begun, taken, left)))
