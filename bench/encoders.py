"""Measures encoders with cocotb and Yosys, routes one, and holds the figures to their limits."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from bench import figures
from bench.choice import parse_names
from bench.cores import RESOURCES, Limit, measure, resource, show_verdicts, verdicts
from reports import cli
from reports.hardware.summary import Summary, summarize_project

CLOCK_MHZ = 100
# For each design, the mode whose speed is given.
MODES = {
    "wifi": "wifi-1944-r12",
    "ccsds-ar4ja-1024-r12": "ccsds-ar4ja-1024-r12",
    "ccsds-c2": "ccsds-c2",
    "nr-bg1-96": "nr-bg1-96",
}
ROUTED = "wifi"


def point(summary: Summary) -> dict[str, Any]:
    return dict(summary["throughput"]["points"][0])


def at_least(label: str, key: str, bound: float) -> Limit:
    return Limit(label, lambda summary: point(summary)[key], bound, at_least=True)


_CCSDS = [resource("lut", 2500), at_least("coded bits a clock", "bits_per_clock", 4)]
LIMITS = {
    "wifi": [
        resource("lut", 1200),
        at_least("coded bits a clock per kLUT", "bits_per_clock_per_klut", 18),
        Limit("routed MHz", lambda s: s["routing"]["fmax_mhz"], CLOCK_MHZ, at_least=True),
    ],
    "ccsds-ar4ja-1024-r12": _CCSDS,
    "ccsds-c2": _CCSDS,
}


def record(name: str, summary: Summary, command: str) -> None:
    speed = point(summary)
    column = {
        "Lanes": str(summary["project"]["lanes"]),
        **{label: f"{summary['resources'][key]:,g}" for key, label in RESOURCES.items()},
        "Clocks a frame": f"{speed['clocks_per_frame']:,.1f}",
        "Coded bits a clock": f"{speed['bits_per_clock']:.1f}",
        "Coded bits a clock per kLUT": f"{speed['bits_per_clock_per_klut']:.1f}",
    }
    figures.record("encoders", command, ("", name), column.items(), partial=True)
    if name == ROUTED:
        routing = summary["routing"]
        column = {
            "Part": routing["part"],
            "Routed clock (MHz)": f"{routing['fmax_mhz']:.1f}",
            "LUT4s": f"{routing['resources']['lut4']:,}",
            "Coded Mb/s at that clock": f"{speed['bits_per_clock'] * routing['fmax_mhz']:,.0f}",
        }
        figures.record("encoders-routed", command, ("", name), column.items())


def main() -> int:
    parser = cli.parser("bench.encoders", __doc__, "python -m bench.encoders wifi")
    rows: list[tuple[str, ...]] = []
    for name in parse_names(parser, list(MODES)).names:
        project = str(Path("build/encoders") / name)
        design = (name, "--encoder", "--clock-mhz", str(CLOCK_MHZ))
        if not measure(design, project, ("--mode", MODES[name], "--batch-frames", "64")):
            return cli.CHECK_FAILED
        if name == ROUTED and subprocess.call([sys.executable, "-m", "hls", "route", project]):
            return cli.CHECK_FAILED
        summary = summarize_project(project)
        record(name, summary, parser.prog)
        rows += verdicts(name, summary, LIMITS.get(name, []))
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main))
