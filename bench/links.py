"""Cores for the CCSDS, 5G NR and 802.11n links: their regressions, sizes and throughput."""

import subprocess
import sys
from pathlib import Path

import spec
from bench import figures
from bench.choice import parse_names
from bench.cores import RESOURCES, at, measure, resource, show_verdicts, verdicts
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


def source(name: str, folder: Path) -> str:
    if name != "nr-modes":
        return name
    design = spec.from_dict({"name": name, "modes": [{"standard": mode} for mode in NR_MODES]})
    spec.save(design, path := folder / f"{name}.toml")
    return str(path)


def passes_regression(name: str, project: Path) -> bool:
    commands = (
        ("codegen", source(name, project.parent), "-o", str(project)),
        ("verif", str(project), *REGRESSIONS[name]),
    )
    return all(subprocess.call([sys.executable, "-m", *command]) == 0 for command in commands)


def main() -> int:
    parser = cli.parser("bench.links", __doc__, "python -m bench.links ccsds-c2")
    rows: list[tuple[str, ...]] = []
    for name in parse_names(parser, [*TARGETS, *REGRESSIONS]).names:
        project = Path("build/links") / name
        project.parent.mkdir(parents=True, exist_ok=True)
        if name in REGRESSIONS:
            verdict = "met" if passes_regression(name, project) else "MISSED"
            rows.append((name, "the regression", "", "passes", verdict))
            continue
        ebn0_db, target = TARGETS[name].ebn0_db, ("--part", PART, "--clock-mhz", str(CLOCK_MHZ))
        if not measure([name, *target], str(project), ("--ebn0", str(ebn0_db))):
            return cli.CHECK_FAILED
        summary = summarize_project(project)
        clocks, sent = at(ebn0_db, "clocks_per_frame")(summary), spec.load(name).code.sent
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
