"""Running a tool with its output kept in a log."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from spec.support.files import naming

_GRACE_SECONDS = 5


def run_logged(
    command: Sequence[str | Path],
    log: Path,
    *,
    cwd: Path,
    environment: Mapping[str, str] | None = None,
    on_line: Callable[[str], None] = lambda line: None,
) -> int:
    """Run a command and return its exit status. An interrupt ends its children too."""
    with (
        naming(log),
        log.open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            command,
            cwd=cwd,
            env={**os.environ, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        ) as process,
    ):
        try:
            file.write(f"$ {shlex.join(map(str, command))}\n")
            for line in process.stdout or ():
                file.write(line)
                on_line(line.rstrip("\n"))
            return process.wait()
        except BaseException:
            _stop(process)
            raise


def search_log(log: Path, pattern: str) -> list[str]:
    """What the pattern's group took from each line of a tool's output that it matches."""
    with log.open(encoding="utf-8") as file:
        next(file)  # the command
        return [found[1].strip() for found in map(re.compile(pattern).match, file) if found]


def stop_message(tool: str, status: int, errors: list[str]) -> str | None:
    if status == 0:
        return None
    if status < 0:
        return f"{tool} was ended by signal {-status}: it may have run out of memory"
    return f"{tool} stopped: {errors[-1] if errors else f'exit status {status}'}"


def _stop(process: "subprocess.Popen[str]") -> None:
    if os.name != "posix":
        process.kill()
        return
    for request in (signal.SIGTERM, signal.SIGKILL):
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, request)
            process.wait(_GRACE_SECONDS)
