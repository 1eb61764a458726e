"""Cores for the CCSDS, 5G NR and 802.11n links: their regressions, sizes and throughput."""

import subprocess
import sys
from pathlib import Path

import codegen
import spec
from bench import figures
from bench.choice import parse_names
from bench.cores import RESOURCES, at, resource, show_verdicts, verdicts
from bench.link_rates import TARGETS
from reports import cli
from reports.hardware.summary import summarize_project
from spec.support.parts import capacity

PART = "xc7z020clg400-1"
CLOCK_MHZ = 100
HALF_THE_PART = [resource(name, count / 2) for name, count in (capacity(PART) or {}).items()]
NR_MODES = ("nr-bg1-48-rows8", "nr-bg2-64-rows12", "nr-bg2-15", "nr-bg1-7", "nr-bg2-104-rows4")
# Only the regression runs on these.
REGRESSIONS = {
    "ccsds-tc-128": (),
    "nr-modes": ("--batch-frames", "32"),
    "wifi": ("--only", "packets"),
}


def design_of(name: str) -> spec.Design:
    if name == "nr-modes":
        return spec.from_dict({"name": name, "modes": [{"standard": mode} for mode in NR_MODES]})
    return spec.load(name, part=PART, clock_mhz=CLOCK_MHZ) if name in TARGETS else spec.load(name)


def verdict(name: str, step: str, *command: object) -> tuple[str, ...]:
    status = subprocess.call([sys.executable, "-m", *map(str, command)])
    return name, step, "", "passes", "MISSED" if status else "met"


def main() -> int:
    parser = cli.parser("bench.links", __doc__, "python -m bench.links ccsds-c2")
    parser.add_argument("--only", metavar="NAMES", help="scenarios of the regression, or batches")
    arguments = parse_names(parser, [*TARGETS, *REGRESSIONS])
    only = ("--only", arguments.only) if arguments.only else ()
    rows: list[tuple[str, ...]] = []
    for name in arguments.names:
        design = design_of(name)
        project = codegen.emit(design, Path("build/links") / name).folder
        options = REGRESSIONS[name] if name in REGRESSIONS else ("--ebn0", TARGETS[name].ebn0_db)
        rows.append(verdict(name, "the regression", "verif", project, *options, *only))
        if name in REGRESSIONS or rows[-1][-1] != "met":
            continue
        rows.append(verdict(name, "the quick checks", "hls", "check", project, "--quick"))
        rows.append(verdict(name, "Yosys", "hls", "synth", project))
        if rows[-1][-1] != "met":
            continue
        summary = summarize_project(project)
        clocks, sent = at(TARGETS[name].ebn0_db, "clocks_per_frame")(summary), design.code.sent
        used = summary["resources"]
        column = {
            "Lanes": str(summary["project"]["lanes"]),
            **{label: f"{used[key]:,g}" for key, label in RESOURCES.items()},
            "Clocks a frame": f"{clocks:,.0f}",
            f"Sent Mb/s, assuming {CLOCK_MHZ} MHz": f"{sent / clocks * CLOCK_MHZ:,.0f}",
            "Sent bits a clock per kLUT": f"{sent / clocks / used['lut'] * 1000:.2f}",
        }
        figures.record("links", parser.prog, ("", name), column.items(), partial=True)
        rows += verdicts(name, summary, HALF_THE_PART)
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
