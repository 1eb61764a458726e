"""A soak, or the replay of some of its episodes."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

from codegen.vectors import patience
from hls.project import MANIFEST, Project
from ref.arrays import Array
from spec.support.errors import InputError
from verif import regression
from verif.architectures import architecture_of
from verif.plan.interface import Interface
from verif.regression import Progress, Result, Settings, check, quiet
from verif.sim import waves
from verif.sim.verilog import Verilog
from verif.soak import faults, simulators
from verif.soak.benches import Maker, Verdict, play
from verif.soak.episodes import EPISODE_FRAMES, Episodes
from verif.soak.journal import Journal
from verif.soak.simulators import SLICED, VERILATOR

# Verilator cannot be given the power-up state that a slice had, so a replay tries several.
POWER_UPS = 16


@check("soak")
def run(project: Project, settings: Settings, progress: Progress = quiet) -> Result:
    """Write and return results/soak.json, or for `only` results/soak-replay.json."""
    total = -(-(settings.soak or 0) // EPISODE_FRAMES)
    simulator = _simulator(settings)
    chosen = sorted({_episode_number(name, total) for name in settings.only})
    tool = simulators.tool(simulator)
    libraries, mix = regression.libraries_of(project, settings), architecture_of(project).mix
    clocks = patience(libraries.design, project.manifest)
    episodes = Episodes(
        libraries, Interface(project.info), mix, patience=clocks, seed=settings.seed
    )
    verilog, inputs = regression.verilog_of(project, settings, progress)

    work, traced = project.work("soak"), settings.waves is not None
    command: list[str | Path]
    if simulator == SLICED:
        progress("Yosys", 0)
        command = [*simulators.on_slices(verilog, episodes.macros, work)]
    else:
        progress("Verilator", 0)
        built = simulators.on_verilator(
            verilog, episodes.macros, work, waves=traced, jobs=settings.jobs
        )
        command = [built, "0"]

    journal, wave_files = Journal(), {n: work / f"episode-{n}.vcd" for n in chosen if traced}
    if chosen:
        replay = partial(_replay, command, episodes, verilog, settings)
        verdicts = (replay(number, wave_files.get(number)) for number in chosen)
        left = len(chosen)
    else:
        files = [project.folder / MANIFEST, *verilog.files]
        journal = Journal(work / f"journal-{simulators.digest(files, settings.seed, tool)}.json")
        left = journal.missing(total)
        jobs = min(settings.jobs, 1 + left // simulators.COPIES[simulator])
        verdicts = play(command, _makers(episodes, total, journal), jobs=jobs, cwd=verilog.folder)

    resumed, failures = len(journal), []
    with ExitStack() as stack:
        stack.callback(journal.save)
        if not chosen:
            stack.enter_context(_resumable(journal))
        progress("soak", resumed / (resumed + left))
        for verdict in stack.enter_context(closing(verdicts)):
            if "fault" in verdict:
                failures.append(_complaint(project, settings, verdict, episodes))
                break
            journal.add(verdict)
            progress(f"{len(journal) * EPISODE_FRAMES:,} frames", len(journal) / (resumed + left))
    assert failures or len(journal) == resumed + left
    return project.write_result(
        "soak-replay" if chosen else "soak",
        command=settings.command(project),
        tool=tool,
        passed=not failures,
        inputs=inputs,
        failures=failures,
        seed=settings.seed,
        simulator=simulator,
        model=libraries[0].fast_name,
        **regression.provenance(project, settings, verilog),
        frames=len(journal) * EPISODE_FRAMES,
        resumed_frames=resumed * EPISODE_FRAMES,
        counts={"episodes": len(journal), **journal.tally},
        waves=[str(project.show(path)) for path in wave_files.values() if path.exists()],
    )


@contextmanager
def _resumable(journal: Journal) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as stop:
        kept = f"{len(journal) * EPISODE_FRAMES:,} frames have passed and are kept"
        stop.add_note(f"Stopped: {kept}; the same command resumes from there.")
        raise


def _simulator(settings: Settings) -> str:
    for option in settings.changed(*regression.OF_BATCHES, "batch_frames", "frames", "coverage"):
        raise InputError(f"{option} is for the test plan: drop it, or --soak")
    if settings.waves is None:
        return settings.simulator or SLICED
    if settings.simulator == SLICED:
        raise InputError("only Verilator writes --waves: drop --simulator")
    return VERILATOR


def _episode_number(name: str, total: int) -> int:
    digits = name.removeprefix("episode-")
    if not (digits.isdecimal() and len(digits) < 20 and int(digits) < total):
        raise InputError(f"--only {name}: this soak has episode-0 to episode-{total - 1}")
    return int(digits)


def _makers(episodes: Episodes, total: int, journal: Journal) -> Iterator[Maker]:
    def make(batch: int, indices: list[int]) -> Array:
        made: Array = episodes.batch(batch)[indices]
        return made

    for batch, first in enumerate(range(0, total, episodes.per_batch)):
        numbers = range(first, min(first + episodes.per_batch, total))
        if indices := [number - first for number in numbers if number not in journal]:
            yield partial(make, batch, indices)


def _replay(
    command: list[str | Path],
    episodes: Episodes,
    verilog: Verilog,
    settings: Settings,
    number: int,
    wave_file: Path | None,
) -> Verdict:
    episode = episodes.one(number)

    def attempt(*words: str | Path, pass_fds: tuple[int, ...] = ()) -> Verdict:
        makers = iter([lambda: episode])
        (verdict,) = play(words, makers, jobs=1, cwd=verilog.folder, pass_fds=pass_fds)
        return verdict

    if wave_file is None:
        return attempt(*command)
    power_ups = (str(turn) for turn in range(POWER_UPS))
    power_up = next((turn for turn in power_ups if "fault" in attempt(command[0], turn)), "0")
    with waves.capped(wave_file, settings.waves_bytes) as pipe:
        tracing = (f"/dev/fd/{pipe}", str(settings.waves))
        return attempt(command[0], power_up, *tracing, pass_fds=(pipe,))


def _complaint(project: Project, settings: Settings, verdict: Verdict, episodes: Episodes) -> str:
    name, failure = f"episode-{verdict['label']['episode']}", faults.explain(verdict, episodes)
    replay = settings.command(project, only=[name], simulator=None, waves=failure.waves_from)
    return f"{name}, seed {settings.seed}, {failure}\n  replay: {replay}"
