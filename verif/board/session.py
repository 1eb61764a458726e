"""The batches of a run on the board. Each is stored as it finishes, and a later run goes on."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from codegen.tester.protocol import Command, Request
from codegen.vectors import patience
from hls.project import Project, step
from ref.link.channel import PLAIN
from spec.support.errors import InputError
from verif import regression
from verif.board.batch import run_batch
from verif.board.link import LinkError, connect
from verif.plan.cases import BATCH_FRAMES, Case
from verif.plan.interface import Interface
from verif.regression import Progress, Settings
from verif.results import batch_figures
from verif.sim.script import Send

STEP = "serial"
TIMEOUT_SECONDS = 2.0


@step(STEP)
def run(
    project: Project,
    settings: Settings,
    port: str,
    timeout: float | None = None,
    progress: Progress = regression.quiet,
) -> dict[str, Any]:
    """Write and return results/serial.json.

    If the link breaks, that is an error. But after a mismatch, the result is a failure whatever
    would have followed: it is returned, with the reason in `cut_off`.
    """
    board, tester = project.info.board, project.info.tester
    if board is None or tester is None:
        raise InputError(f"{project.shown} has no test system: emit it again with --board NAME")
    command = settings.command(project, serial=port)
    settings = _on_board(settings, tester.frames)
    libraries, cases = regression.plan(project, settings)
    # The test system drives the core's own streams, whatever the project's interface.
    core = project.manifest | project.manifest.get("core", {}) | {"interface": "stream"}
    interface = Interface(project.info.bare)
    identity = {
        "fingerprint": tester.fingerprint,
        "seed": settings.seed,
        "batch_frames": settings.batch_frames,
        "mode": cases[0].mode,
        "link": settings.link.record(),
    }
    finished = _unfinished_run(project, identity, cases)
    details = identity | {
        "command": command,
        "tool": f"the test system of {board.name}, on {port}",
        "inputs": project.hashes(project.design_files),
        "clock_mhz": board.clock_mhz,
        "resumed": len(finished),
        "retries": 0,
    }

    fingerprint, clocks = int(tester.fingerprint, 16), patience(libraries.design, core)
    try:
        with connect(port, board.baud, fingerprint, timeout or TIMEOUT_SECONDS) as link:
            link.ask(Request(Command.IDENTIFY))
            for case in (case for case in cases if case.name not in finished):
                progress(case.scenario.name, len(finished) / len(cases))
                (send,) = case.scenario.steps(case.maker(libraries, interface, settings.seed))
                assert isinstance(send, Send)
                batch = run_batch(link, core, send.frames, patience=clocks, mhz=board.clock_mhz)
                finished[case.name] = {
                    "name": case.name,
                    **(batch_figures(batch.outcome) if batch.outcome.spans else {"frames": 0}),
                    "mismatches": batch.mismatches,
                    "hung": batch.hung,
                }
                details["retries"] = link.retries
                if batch.hung:
                    break
                _store(project, cases, finished, unfinished=True, **details)
    except (LinkError, KeyboardInterrupt) as stop:
        if not finished:
            raise
        wrong = sum(len(batch["mismatches"]) for batch in finished.values())
        kept = (
            f"{len(finished)} of {len(cases)} batches are kept in {result_path(project)}, with "
            f"{wrong:,} mismatch(es); the same command goes on from there"
        )
        if isinstance(stop, KeyboardInterrupt):
            stop.add_note(f"Stopped: {kept}.")
            raise
        if not wrong:
            raise LinkError(f"{stop}\n{kept}") from None
        return _store(
            project, cases, finished, unfinished=True, cut_off=f"{stop}\n{kept}", **details
        )
    return _store(project, cases, finished, unfinished=False, **details)


def result_path(project: Project) -> Path:
    return project.shown / "results" / f"{STEP}.json"


def _on_board(settings: Settings, most: int) -> Settings:
    """Only batches, at all seven points unless others are named."""
    for option in settings.changed("rtl", "only", "frames", "waves", "coverage", "soak"):
        raise InputError(f"{option} is for the simulator: drop it, or --serial")
    frames = settings.batch_frames
    if frames > most and frames != BATCH_FRAMES:
        raise InputError(f"--batch-frames {frames}: this board holds at most {most}")
    return replace(settings, full=True, only=["batches"], batch_frames=min(frames, most))


def _unfinished_run(
    project: Project, identity: dict[str, Any], cases: list[Case]
) -> dict[str, dict[str, Any]]:
    """The batches, by name, that a run like this one finished before it was cut off."""
    # Earlier releases had one mode and one link, and did not name them.
    earlier: dict[str, Any] = {"mode": 0, "link": PLAIN.record()} | (
        project.read_result(STEP) or {}
    )
    if not earlier.get("unfinished") or any(earlier.get(key) != identity[key] for key in identity):
        return {}
    names = {case.name for case in cases}
    try:
        batches = (batch for point in earlier["points"] for batch in point["batches"])
        return {
            batch["name"]: batch | {"mismatches": list(batch["mismatches"]), "hung": False}
            for batch in batches
            if batch["name"] in names
        }
    except (KeyError, TypeError):
        path = result_path(project)
        raise InputError(f"{path}: its batches are damaged: delete it and run again") from None


def _store(
    project: Project,
    cases: list[Case],
    finished: dict[str, dict[str, Any]],
    *,
    unfinished: bool,
    **details: Any,
) -> dict[str, Any]:
    done = [(case.point, finished[case.name]) for case in cases if case.name in finished]
    failures = [f"{batch['name']}, {text}" for _, batch in done for text in batch["mismatches"]]
    hang = "the core stopped answering: reset the board before the next run"
    failures = [f"{batch['name']}: {hang}" for _, batch in done if batch["hung"]] + failures
    return project.write_result(
        STEP,
        passed=not failures and not unfinished,
        failures=failures,
        unfinished=unfinished,
        points=[
            point.record() | {"batches": [batch for _, batch in group]}
            for point, group in groupby(done, lambda entry: entry[0])
            if point
        ],
        **details,
    )
