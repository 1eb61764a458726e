"""The subcommands of `python -m hls`, a module each, and what they share."""

import argparse
import shlex
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hls.project import Project
from reports import cli, vendor
from spec.support.errors import InputError


@contextmanager
def stages(step: str) -> Iterator[Callable[[str], None]]:
    """A progress bar, and the function that names what the step is doing now."""
    with cli.progress() as bar:
        task = bar.add_task(step, total=None)
        yield lambda stage: bar.update(task, description=f"{step}: {stage}")


def conclude(
    project: Project, result: dict[str, Any], arguments: argparse.Namespace, success: str
) -> int:
    """Print a step's verdict, or its whole result as JSON, and return the exit status."""
    if arguments.json:
        cli.print_json(result)
    elif result["passed"]:
        cli.say(success)
    else:
        for failure in result["failures"]:
            cli.say(f"FAILED: {failure}")
        if "log" in result:
            cli.say(f"The log is {project.shown / result['log']}")
    return cli.OK if result["passed"] else cli.CHECK_FAILED


def read_reports(paths: Iterable[Path]) -> tuple[dict[Path, vendor.Report], list[str]]:
    """Those of AMD's reports that can be read, and what is wrong with the others."""
    found, unreadable = {}, []
    for path in paths:
        try:
            found[path] = vendor.read(path)
        except InputError as error:
            unreadable.append(str(error))
    return found, unreadable


def programming_hint(project: Project, bitstream: str) -> str:
    """How to get from a bitstream to decoded frames."""
    path, board = project.shown / bitstream, project.info.board
    programmer = board and board.programmer
    load = ["openFPGALoader", "-b", programmer or "BOARD", str(path)]
    run = ["python", "-m", "verif", str(project.shown), "--serial", "PORT"]
    return f"Wrote {path}. Load it, and run frames:\n  {shlex.join(load)}\n  {shlex.join(run)}"
