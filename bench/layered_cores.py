"""Measures four layered cores with cocotb and Yosys, and holds them to their limits."""

import sys
from pathlib import Path
from typing import NamedTuple

from bench import figures
from bench.choice import parse_names, source_of
from bench.cores import RESOURCES, Limit, at, measure, resource, show_verdicts, verdicts
from reports import cli
from reports.hardware.summary import Summary, summarize_project

EBN0_DB = 3
CLOCK_MHZ = 100
FRAMES = 512
_WIFI_MODE = ("--mode", "wifi-1944-r12")


class Case(NamedTuple):
    design: tuple[str, ...]
    regression: tuple[str, ...]
    limits: list[Limit]


PER_KLUT = at(EBN0_DB, "bits_per_clock_per_klut")
CASES = {
    "wifi": Case(
        ("wifi",),
        _WIFI_MODE,
        [
            resource("lut", 13_000),
            resource("bram36", 16),
            Limit("bits a clock per kLUT", PER_KLUT, 0.40, at_least=True),
        ],
    ),
    "wifi-27": Case(
        ("wifi", "--lanes", "27"), (*_WIFI_MODE, "--only", "batches"), [resource("lut", 6000)]
    ),
    "wifi-wide": Case((source_of("wifi-wide"),), _WIFI_MODE, []),
    "wimax-layered": Case(("wimax-layered",), (), [resource("lut", 6000)]),
}


def record(name: str, summary: Summary, command: str) -> None:
    (point,), used = summary["throughput"]["points"], summary["resources"]
    column = {
        "Lanes, contexts": "{lanes}, {contexts}".format(**summary["project"]),
        **{RESOURCES[key]: f"{used[key]:,g}" for key in ("lut", "ff", "bram36")},
        "Mean iterations": f"{point['mean_iterations']:.2f}",
        "Clocks a frame": f"{point['clocks_per_frame']:,.0f}",
        f"Coded Mb/s, assuming {CLOCK_MHZ} MHz": f"{point['mbps']:,.0f}",
        "Coded bits a clock per kLUT": f"{PER_KLUT(summary):.2f}",
    }
    figures.record("layered-cores", command, ("", name), column.items(), partial=True)
    if name == "wifi":
        blocks = [
            (block.capitalize(), f"{counts['lut']:,}", f"{counts['bram36']:g}")
            for block, counts in summary["synthesis"]["blocks"].items()
            if counts["lut"] > 2
        ]
        figures.record("layered-blocks", command, ("", "LUTs", "BRAM36"), blocks)


def main() -> int:
    parser = cli.parser("bench.layered_cores", __doc__, "python -m bench.layered_cores wifi")
    rows: list[tuple[str, ...]] = []
    for name in parse_names(parser, list(CASES)).names:
        project, case = Path("build/cores") / name, CASES[name]
        batch = ("--ebn0", str(EBN0_DB), "--batch-frames", str(FRAMES))
        design = (*case.design, "--clock-mhz", str(CLOCK_MHZ))
        if not measure(design, str(project), (*case.regression, *batch)):
            return cli.CHECK_FAILED
        summary = summarize_project(project)
        record(name, summary, parser.prog)
        rows += verdicts(name, summary, case.limits)
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main))
