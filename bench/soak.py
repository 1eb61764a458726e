"""Soaks each architecture, and measures the speed and memory of the two simulators."""

import os
import subprocess
import sys
from typing import Any, NamedTuple

from bench import figures
from bench.choice import chosen_cores
from hls.project import Project
from reports import cli
from verif.display import soak_rows

FRAMES = {
    "wimax": 10**6,
    "wimax-parallel": 10**7,
    "wifi": 10**6,
    "wimax-cascade": 10**6,
    "small-layered": 10**6,
    "small-cascade": 10**6,
}
SHORT_FRAMES = 2000


class Run(NamedTuple):
    result: dict[str, Any]
    seconds: float
    mebibytes: float


def soak(project: Project, frames: int, *options: str) -> Run:
    """CPU time is that of all its processes, and memory that of the largest."""
    command = [sys.executable, "-m", "verif", str(project.shown), "--soak", str(frames), *options]
    _, status, usage = os.wait4(subprocess.Popen(command).pid, 0)
    if status != 0:
        sys.exit(cli.CHECK_FAILED)
    result = project.read_result("soak") or {}
    return Run(result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def measure(name: str, project: Project, command: str) -> None:
    for journal in project.work("soak").glob("journal-*"):
        journal.unlink()

    # Each run goes on from the one before, and the first builds the simulator.
    short, tenth, whole = (
        soak(project, n) for n in (SHORT_FRAMES, FRAMES[name] // 10, FRAMES[name])
    )
    figures.record("soak", command, ("", name), soak_rows(whole.result), partial=True)
    first, slow = (soak(project, n, "--simulator", "verilator") for n in (100, SHORT_FRAMES))
    if slow.result["counts"] != short.result["counts"]:
        sys.exit(f"{name}: the two simulators counted differently")

    def speed(before: Run, run: Run) -> str:
        clocks = run.result["counts"]["clocks"] - before.result["counts"]["clocks"]
        return f"{float(f'{clocks / run.seconds:.2g}'):,.0f}"

    costs = {
        "CPU minutes": f"{(short.seconds + tenth.seconds + whole.seconds) / 60:.0f}",
        "Clocks a CPU second, sliced": speed(tenth, whole),
        "Clocks a CPU second, Verilator": speed(first, slow),
        "Peak memory, first tenth": f"{tenth.mebibytes:.0f} MiB",
        "Peak memory, the rest": f"{whole.mebibytes:.0f} MiB",
    }
    figures.record("soak-costs", command, ("", name), costs.items(), partial=True)


def main() -> int:
    parser = cli.parser("bench.soak", __doc__, "python -m bench.soak wimax")
    for name, project in chosen_cores(parser, list(FRAMES)):
        measure(name, project, parser.prog)
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main))
