"""Routes the parallel cores on an ECP5, builds a bitstream for the ULX3S, and checks the limits."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from bench import figures
from bench.choice import parse_names
from hls.project import Project
from reports import cli, render
from spec.support.ecp5 import RESOURCE_NAMES
from spec.support.errors import InputError

FOLDER = Path("build/routing")
MOST_CPU_MINUTES = 20


class Case(NamedTuple):
    """`hls route` fails if it misses the clock in `options`. `core` is the column of the recorded
    table "parallel-cores" that has this core's clocks a frame."""

    options: str
    core: str | None
    seeds: tuple[int, ...] = (1,)
    least_mbps_per_klut: float = 0


CASES = {
    "wimax-parallel": Case("wimax-parallel --clock-mhz 65", "wimax-parallel", (1, 2, 3), 180),
    "ulx3s": Case("wimax-parallel --board ulx3s-85f --clock-mhz 60", "wimax-parallel"),
    "pegreg-parallel": Case("pegreg-parallel --clock-mhz 65", "pegreg-parallel"),
    "wimax-layered": Case("wimax-layered --clock-mhz 100", None),
    "wimax-cascade": Case("wimax-cascade --clock-mhz 60", None),
    "lanes": Case("wimax-576-r56 --lanes 24 --clock-mhz 110", None),
}


def run(*command: str) -> float:
    """Returns the CPU minutes that it took. Status 1 is a missed clock, which is still recorded."""
    before = os.times()
    if subprocess.call([sys.executable, "-m", *command]) not in (cli.OK, cli.CHECK_FAILED):
        raise InputError(f"`python -m {shlex.join(command)}` failed")
    after = os.times()
    seconds = after.children_user + after.children_system
    return (seconds - before.children_user - before.children_system) / 60


def route(name: str, seed: int) -> dict[str, Any]:
    """The result of `hls route`, with its `cpu_minutes`."""
    project = FOLDER / name
    minutes = run("hls", "route", str(project), "--seed", str(seed))
    result = Project.open(project).read_result("route")
    if not result or not result["fmax_mhz"]:
        raise InputError(f"{name} did not route with seed {seed}")
    return result | {"cpu_minutes": minutes}


def measure(name: str, command: str) -> bool:
    """Records the figures of the slowest seed, and returns whether all limits are kept."""
    case = CASES[name]
    run("codegen", *shlex.split(case.options), "-o", str(FOLDER / name))
    results = [route(name, seed) for seed in case.seeds]
    worst = min(results, key=lambda result: result["fmax_mhz"])
    used, minutes = worst["resources"], max(result["cpu_minutes"] for result in results)
    column = {
        "Part": worst["part"],
        "Routed clock (MHz)": f"{worst['fmax_mhz']:.1f}",
        "With each seed": ", ".join(f"{result['fmax_mhz']:.1f}" for result in results),
        **{label[0].upper() + label[1:]: f"{used[k]:,}" for k, label in RESOURCE_NAMES.items()},
        "CPU minutes": f"{minutes:.1f}",
    }
    kept = all(result["passed"] for result in results) and minutes <= MOST_CPU_MINUTES
    if case.core:
        clocks = figures.number(figures.recorded()["parallel-cores"]["Clocks a frame"][case.core])
        mhz = worst["target_mhz" if worst["board"] else "fmax_mhz"]
        mbps = Project.open(FOLDER / name).info.code.n * mhz / clocks
        per_klut = 1000 * mbps / used["lut4"]
        column["Coded Mb/s"] = f"{mbps:,.0f} at {mhz:.3g} MHz"
        column["Mb/s per 1,000 LUT4s"] = f"{per_klut:.0f}"
        kept &= per_klut >= case.least_mbps_per_klut
    figures.record("routing", command, ("", name), column.items(), partial=True)
    return kept


def main() -> int:
    parser = cli.parser("bench.routing", __doc__, "python -m bench.routing ulx3s")
    names = parse_names(parser, list(CASES)).names
    kept = {name: measure(name, parser.prog) for name in names}
    rows = [(name, CASES[name].options, "kept" if ok else "MISSED") for name, ok in kept.items()]
    render.show([render.Section("Limits", ("Design", "Options", ""), rows, text_columns=3)])
    return cli.OK if all(kept.values()) else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
