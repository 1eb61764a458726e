"""Builds the simulator, runs the cases on all cores, and records the results."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any, Protocol, cast

import ref
import spec
from hls import origin, rtl
from hls.project import MANIFEST, Project, step
from ref.link.channel import PLAIN
from ref.link.points import ebn0_points
from spec.support.command import command_line
from spec.support.errors import InputError
from spec.support.given import as_count, as_path
from verif import results
from verif.architectures import architecture_of
from verif.plan import cases
from verif.plan.cases import Case
from verif.plan.interface import Interface
from verif.plan.library import PAPER_POINTS, Libraries
from verif.plan.points import Point
from verif.results import RegressionRun
from verif.roms.comparison import check_roms
from verif.sim import build
from verif.sim.coverage import Coverage
from verif.sim.script import Outcome
from verif.sim.simulation import Simulation
from verif.sim.verilog import Verilog, read_folder
from verif.sim.waves import MEGABYTE

Progress = Callable[[str, float], None]
Result = dict[str, Any]
# The settings that say which frames the batches hold.
_OF_CHANNELS = ("ebn0", "channel", "modulation", "level", "read_bits", "raw_ber")
OF_BATCHES = ("mode", "full", "batches", *_OF_CHANNELS)
# The least and the most of each count. Every frame of a batch has its own id, and is in memory.
COUNTS = {
    "batches": (1, 10_000),
    "batch_frames": (1, 8192),
    "seed": (0, 2**63 - 1),
    "waves": (0, 2**63 - 1),
    "soak": (1, 10**12),
    "jobs": (1, 1024),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of the command, under the same names."""

    rtl: Path | None = None
    mode: int | str | None = None
    ebn0: list[float] = field(default_factory=list)
    channel: str = PLAIN.channel
    modulation: str = PLAIN.modulation
    level: float | None = None
    read_bits: int | None = None
    raw_ber: list[float] = field(default_factory=list)
    full: bool = False
    batches: int = 1
    batch_frames: int = cases.BATCH_FRAMES
    seed: int = 1
    only: list[str] = field(default_factory=list)
    frames: Path | None = None
    waves: int | None = None
    waves_limit: float = 200
    coverage: bool = False
    soak: int | None = None
    simulator: str | None = None
    jobs: int = field(default_factory=lambda: os.cpu_count() or 1)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and name in COUNTS:
                object.__setattr__(self, name, as_count(value, name, *COUNTS[name]))
            elif value is not None and name in ("rtl", "frames"):
                object.__setattr__(self, name, as_path(value, name))

    @property
    def link(self) -> ref.Link:
        return ref.Link(self.channel, self.modulation, self.level, self.read_bits)

    def changed(self, *names: str) -> list[str]:
        """The options among these that were given."""
        usual = Settings()
        given = (name for name in names if getattr(self, name) != getattr(usual, name))
        return [f"--{name.replace('_', '-')}" for name in given]

    @property
    def step(self) -> str:
        """A part of the plan must not replace the results of the whole."""
        return "replay" if self.only or self.frames else "coverage" if self.coverage else "verif"

    @property
    def waves_bytes(self) -> int:
        return int(self.waves_limit * MEGABYTE)

    def command(self, project: Project, **changes: object) -> str:
        words = [str(project.shown)]
        defaults = vars(Settings()) | {"seed": None}
        for name, value in (vars(self) | changes).items():
            if name == "jobs" or value == defaults.get(name):
                continue
            text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            option = f"--{name.replace('_', '-')}"
            if value is True:
                words.append(option)
            else:
                words += [f"{option}={text}"] if text.startswith("-") else [option, text]
        return command_line("verif", *words)


def quiet(stage: str, done: float) -> None:
    """Shows no progress."""


class Check(Protocol):
    def __call__(
        self, project: Project, settings: Settings, progress: Progress = ...
    ) -> Result: ...


def check(name: str) -> Callable[[Check], Check]:
    """While this check runs, a second one waits, and so does whatever would replace its Verilog."""

    def decorate(function: Check) -> Check:
        @step(name)
        @wraps(function)
        def run(project: Project, settings: Settings, progress: Progress = quiet) -> Result:
            with origin.kept(project, settings.rtl):
                return function(project, settings, progress)

        return cast(Check, run)

    return decorate


@check("verif")
def run(project: Project, settings: Settings, progress: Progress = quiet) -> Result:
    """Write and return results/verif.json, or replay.json or coverage.json."""
    tools = build.tools()
    interface = Interface(project.info)
    libraries, chosen = plan(project, settings)
    verilog, inputs = verilog_of(project, settings, progress)
    roms = None if settings.step == "replay" else check_roms(project, libraries.design, verilog)

    simulation = simulation_of(project, settings, verilog, progress)
    counts = Coverage(verilog) if settings.coverage else None

    def simulate(case: Case) -> RegressionRun:
        start = time.monotonic()
        make = case.maker(libraries, interface, settings.seed)
        script, excuse = case.script(make, settings.seed), case.scenario.excuse(make)
        # Without a frame to send, there is nothing that the Verilog could get wrong.
        lacks_frames = not excuse and case.scenario.lacks_frames(script.steps)
        outcome = Outcome() if lacks_frames else simulation.run(case.name, script)
        if counts:
            counts.absorb(simulation.counts(case.name))
        waves = outcome.failure.waves_from if outcome.failure else 0
        traced = simulation.waves(case.name)
        return RegressionRun(
            case=case,
            outcome=outcome,
            excuse=excuse,
            lacks_frames=lacks_frames,
            seconds=time.monotonic() - start,
            replay=settings.command(project, only=[case.name], waves=waves),
            waves=project.show(traced) if settings.waves is not None and traced.exists() else None,
        )

    runs = _in_parallel(simulate, chosen, settings.jobs, progress)
    if counts:
        counts.save(simulation.work / "coverage.dat")
    return results.write(
        project,
        settings.step,
        runs,
        command=settings.command(project),
        tool=tools,
        inputs=inputs,
        seed=settings.seed,
        roms=roms,
        coverage=counts.summary() if counts else None,
        **provenance(project, settings, verilog),
    )


def plan(project: Project, settings: Settings) -> tuple[Libraries, list[Case]]:
    libraries = libraries_of(project, settings)
    return libraries, _cases(project, settings, libraries)


def libraries_of(project: Project, settings: Settings) -> Libraries:
    design, library = design_of(project), architecture_of(project).library
    points = PAPER_POINTS if project.info.paper_decoder else None
    designs = map(design.in_mode, range(len(design.modes)))
    each = [library(mode, points, settings.seed, settings.full) for mode in designs]
    return Libraries(design, each, settings.seed)


def points_of(settings: Settings, libraries: Libraries, mode: int) -> list[Point]:
    """Those that were asked for, or else points across the waterfall of the plain link."""
    library, link = libraries[mode], settings.link
    chosen = ebn0_points(library.design, link, settings.ebn0 or None, settings.raw_ber or None)
    if not chosen and not link.is_plain:
        option = "--raw-ber, such as 0.005" if link.is_read else "--ebn0"
        raise InputError(f"the plan has points for BPSK over AWGN only: add {option}")
    if not link.is_read:
        usual = chosen or library.points[:: 1 if settings.full else len(PAPER_POINTS) - 1]
        return [Point(ebn0_db, mode, link) for ebn0_db in usual]
    raw_bers = (float(f"{ref.raw_ber_at(library.design, ebn0_db):.5g}") for ebn0_db in chosen)
    return [Point(ebn0_db, mode, link, raw) for ebn0_db, raw in zip(chosen, raw_bers, strict=True)]


def verilog_of(
    project: Project, settings: Settings, progress: Progress
) -> tuple[Verilog, dict[str, str]]:
    """The Verilog to test, lowered if need be, and the hashes for a result's `inputs`."""
    sources: list[Path] = []
    if settings.rtl is None:
        progress("open flow", 0)
        rtl.ensure(project)
        sources = project.design_files
    verilog = read_folder(settings.rtl or project.show(project.rtl), project.top)
    return verilog, project.hashes([*sources, *verilog.files])


def simulation_of(
    project: Project, settings: Settings, verilog: Verilog, progress: Progress
) -> Simulation:
    work = project.work("verif")
    progress("Verilator", 0)
    executable = build.simulator(
        verilog,
        project.info,
        work,
        waves=settings.waves is not None,
        coverage=settings.coverage,
        jobs=settings.jobs,
        on_progress=lambda done: progress("Verilator", done),
    )
    return Simulation(
        executable=executable,
        rtl=verilog.folder,
        work=work,
        waves_from=settings.waves,
        waves_bytes=settings.waves_bytes,
        coverage=settings.coverage,
    )


def provenance(project: Project, settings: Settings, verilog: Verilog) -> dict[str, Any]:
    """The keys of a result that say which Verilog it is about."""
    untested = origin.unused_vitis_verilog(project, verilog.folder)
    return {
        "rtl": project.relative(verilog.folder),
        "rtl_origin": origin.origin(project, verilog.folder),
        "rtl_fingerprint": verilog.fingerprint,
        "vitis_command": settings.command(project, rtl=untested) if untested else None,
    }


def design_of(project: Project) -> spec.Design:
    path, info = project.shown / MANIFEST, project.info
    architecture_of(project)  # Refuses an unknown one by its name.
    if info.tester_of:
        raise InputError(f"{project.shown} is a test system: name the core's folder, above it")
    # The manifest's type lets each of these be absent, since no port has them all.
    needed = {"s_axis": ("samples_per_beat", "tuser"), "m_axis": ("bits_per_beat", "tuser")}
    if info.dma:
        needed = {"s_axis": ("record_bytes", "record"), "m_axis": ("record", "bits")}
    for port, keys in needed.items():
        for key in keys:
            if not getattr(getattr(info, port), key):
                raise InputError(f"{path}: {port}.{key} is missing: emit the project again")
    try:
        return spec.from_dict(info.design)
    except spec.InputError as error:
        raise InputError(f"{path}: {error}") from None


def _cases(project: Project, settings: Settings, libraries: Libraries) -> list[Case]:
    interface, encodes = Interface(project.info), project.info.role == "encoder"
    for option in settings.changed("frames", *_OF_CHANNELS) if encodes else ():
        raise InputError(f"{project.shown} is an encoder, which has no channel: drop {option}")
    if settings.frames:
        planned = cases.saved(settings.frames, libraries, interface)
    else:
        mode = None if settings.mode is None else libraries.design.mode_index(settings.mode)
        # The longest cases first, so that no core is left with one of them at the end.
        points = sorted(points_of(settings, libraries, mode or 0), key=lambda point: point.ebn0_db)
        points = [point._replace(noisy=not encodes) for point in points]
        planned = cases.batches(points, settings.batches, settings.batch_frames)
        planned += cases.directed(architecture_of(project).scenarios, interface, mode)
    return cases.select(planned, settings.only) if settings.only else planned


def _in_parallel(
    simulate: Callable[[Case], RegressionRun], chosen: list[Case], jobs: int, progress: Progress
) -> list[RegressionRun]:
    pool, failed = ThreadPoolExecutor(jobs), []
    try:
        progress("cocotb", 0)
        futures = [pool.submit(simulate, case) for case in chosen]
        for done, future in enumerate(as_completed(futures), 1):
            if (run := future.result()).outcome.failure:
                failed.append(f"FAILED before that: {run.case.name}, {run.outcome.failure}")
            progress("cocotb", done / len(futures))
        return [future.result() for future in futures]
    except (KeyboardInterrupt, InputError, OSError) as stop:
        for text in failed:
            stop.add_note(text)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
