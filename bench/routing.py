"""Routes one code in both architectures on an ECP5, and builds a bitstream for the ULX3S."""

import shlex
import subprocess
import sys
from pathlib import Path

import ref
import spec
from bench import figures
from bench.choice import parse_names
from hls.project import Project
from reports import cli, render
from reports.hardware.summary import summarize_project
from reports.hardware.throughput import point_figures
from reports.simulation.error_rate import scientific
from spec.support.ecp5 import RESOURCE_NAMES
from spec.support.errors import InputError
from verif import regression

FOLDER = Path("build/routing")
EBN0_DB = 5.5
BATCH = regression.Settings(only=["batches"], ebn0=[EBN0_DB], batch_frames=1024)
ERROR_RATE_FRAMES = 4_000_000
# `hls route` fails where one of these clocks is missed.
DESIGNS = {
    "lanes": "wimax-576-r56 --lanes 24 --clock-mhz 110",
    "parallel": "wimax-576-r56 --architecture parallel --clock-mhz 60",
    "ulx3s": "wimax-576-r56 --architecture parallel --board ulx3s-85f --clock-mhz 60",
}


def run(*command: str) -> bool:
    return subprocess.call([sys.executable, "-m", *command]) == 0


def is_routed(project: Path) -> bool:
    step = summarize_project(project)["steps"].get("route") if project.exists() else None
    return bool(step and step["passed"] and not step["stale"])


def measure(name: str, command: str, *, resume: bool) -> bool:
    """Whether the clock was met. The figures are recorded either way."""
    project = FOLDER / name
    met = (resume and is_routed(project)) or (
        run("codegen", *shlex.split(DESIGNS[name]), "-o", str(project))
        and run("hls", "route", str(project))
    )
    summary = summarize_project(project)
    routing = summary["routing"]
    if not routing or routing["stale"]:
        return False
    opened = Project.open(project)
    simulated = regression.run(opened, BATCH)
    if not simulated["passed"]:
        raise InputError(simulated["failures"][0])
    used, mhz = routing["resources"], routing["target_mhz" if routing["board"] else "fmax_mhz"]
    point = point_figures(simulated["points"][0], opened.info, mhz)
    mbps = point["mbps"]
    counts = ref.simulate(spec.from_dict(opened.info.design), EBN0_DB, ERROR_RATE_FRAMES)
    column = {
        "Code": "N = {n}, M = {m}".format(**summary["project"]),
        "Part": routing["part"],
        "Routed clock (MHz)": f"{routing['fmax_mhz']:.1f}",
        **{label[0].upper() + label[1:]: f"{used[k]:,}" for k, label in RESOURCE_NAMES.items()},
        "FER": scientific(counts.fer),
        "Mean iterations": f"{point['mean_iterations']:.1f}",
        "Clocks a frame": f"{point['clocks_per_frame']:.1f}",
        "Coded Mb/s": f"{mbps:,.0f} at {mhz:.4g} MHz",
        "Mb/s per 1,000 LUT4s": f"{1000 * mbps / used['lut4']:.1f}",
    }
    figures.record("routing", command, ("", name), column.items(), partial=True)
    return met


def main() -> int:
    parser = cli.parser("bench.routing", __doc__, "python -m bench.routing lanes")
    parser.add_argument(
        "--resume", action="store_true", help="keep the projects that have met their clock"
    )
    arguments = parse_names(parser, list(DESIGNS))
    met = {name: measure(name, parser.prog, resume=arguments.resume) for name in arguments.names}
    rows = [(name, DESIGNS[name], "met" if ok else "MISSED") for name, ok in met.items()]
    render.show([render.Section("Clocks", ("Design", "Options", ""), rows, text_columns=3)])
    return cli.OK if all(met.values()) else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
