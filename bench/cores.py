"""Measures the wimax cores with cocotb and Yosys, and holds the figures to their limits."""

import re
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bench import figures
from bench.choice import parse_names
from reports import cli, render
from reports.hardware.summary import Summary, summarize_project
from spec.support.parts import capacity

REGRESSIONS = {
    "wimax": ("--full", "--batches", "8"),
    "wimax-small": ("--ebn0", "4", "--batch-frames", "2048"),
    "wimax-fast": ("--ebn0", "4", "--batch-frames", "8192"),
}
RESOURCES = {"lut": "LUTs", "ff": "Flip-flops", "bram36": "BRAM36", "dsp": "DSPs"}
AT_POINTS = {
    "Mean iterations": ("mean_iterations", ".1f"),
    "Mb/s": ("mbps", ".1f"),
    "Mean latency (µs)": ("mean_latency_us", ".1f"),
    "Lane occupancy": ("occupancy", ".1%"),
}


class Limit(NamedTuple):
    figure: str
    read: Callable[[Summary], float]
    bound: float
    at_least: bool = False


def resource(name: str, bound: float) -> Limit:
    return Limit(name, lambda summary: summary["resources"][name], bound)


def at(ebn0_db: float, key: str) -> Callable[[Summary], float]:
    return lambda summary: next(
        point[key] for point in summary["throughput"]["points"] if point["ebn0_db"] == ebn0_db
    )


LIMITS = {
    "wimax": [
        *map(resource, ("lut", "ff", "bram36", "dsp"), (33_000, 26_000, 40, 22)),
        Limit("cell delay, ns", lambda s: s["synthesis"]["longest_path"]["delay_ns"], 5),
        Limit("occupancy at 2.5 dB", at(2.5, "occupancy"), 0.99, at_least=True),
        Limit("occupancy at 4 dB", at(4, "occupancy"), 0.95, at_least=True),
    ],
    "wimax-small": [resource("lut", 25_000)],
    "wimax-fast": [
        *(resource(name, 0.9 * count) for name, count in (capacity("xc7a200t") or {}).items()),
        Limit("clocks a frame at 4 dB", at(4, "clocks_per_frame"), 63),
    ],
}


def measure(design: Sequence[str], project: str, regression: Sequence[str]) -> bool:
    commands = (
        ("codegen", *design, "-o", project),
        ("hls", "check", project, "--quick"),
        ("verif", project, *regression),
        ("hls", "synth", project),
        ("reports", project),
    )
    return all(subprocess.call([sys.executable, "-m", *command]) == 0 for command in commands)


def record(name: str, summary: Summary, command: str) -> None:
    used, project = summary["resources"], summary["project"]
    part = re.sub(r"[a-z]{3}\d+-.*", "", project["part"]).upper()
    delay = summary["synthesis"]["longest_path"]["delay_ns"]
    share = used["lut"] / project["available"]["lut"]
    column = {
        "Lanes, contexts": f"{project['lanes']}, {project['contexts']}",
        **{label: f"{used[key]:,g}" for key, label in RESOURCES.items()},
        "Share of the part's LUTs": f"{share:.0%} of {part}",
        "Longest cell delay, no wires": f"{delay:.2f} ns",
        "Clocks a frame": f"{at(4, 'clocks_per_frame')(summary):.1f}",
        "Coded Mb/s, assuming 60 MHz": f"{at(4, 'mbps')(summary):,.0f}",
        "Coded bits a clock per kLUT": f"{at(4, 'bits_per_clock_per_klut')(summary):.2f}",
    }
    figures.record("cores", command, ("", name), column.items(), partial=True)
    if name != "wimax":
        return
    blocks = [
        (block.capitalize(), *(f"{counts[key]:,g}" if counts[key] else "" for key in RESOURCES))
        for block, counts in summary["synthesis"]["blocks"].items()
    ]
    figures.record("cores-blocks", command, ("", *RESOURCES.values()), blocks)
    rows = [
        (f"{p['ebn0_db']:g}", *(f"{p[k]:{f}} ({p['paper'][k]:{f}})" for k, f in AT_POINTS.values()))
        for p in summary["throughput"]["points"]
    ]
    figures.record("cores-points", command, ("", *AT_POINTS), rows)


def verdicts(name: str, summary: Summary, limits: Sequence[Limit]) -> Iterator[tuple[str, ...]]:
    for figure, read, bound, at_least in limits:
        value = read(summary)
        met = value >= bound if at_least else value <= bound
        limit = f"{'at least' if at_least else 'at most'} {bound:,g}"
        yield name, figure, f"{value:,g}", limit, "met" if met else "MISSED"


def show_verdicts(rows: Sequence[tuple[str, ...]]) -> int:
    header = ("Core", "Figure", "Measured", "Limit", "")
    render.show([render.Section("Limits", header, rows, text_columns=2)])
    return cli.OK if all(row[-1] == "met" for row in rows) else cli.CHECK_FAILED


def main() -> int:
    parser = cli.parser("bench.cores", __doc__, "python -m bench.cores wimax-small")
    rows: list[tuple[str, ...]] = []
    for name in parse_names(parser, list(LIMITS)).names:
        project = Path("build/cores") / name
        if not measure([name], str(project), REGRESSIONS[name]):
            return cli.CHECK_FAILED
        summary = summarize_project(project)
        record(name, summary, parser.prog)
        rows += verdicts(name, summary, LIMITS[name])
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main))
