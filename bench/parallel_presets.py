"""The parallel calibrations of the standard codes: what they reach, and how they were found."""

import json
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import ref
import spec
from bench import figures
from ref.calibration.journal import Journal
from ref.calibration.meter import Search
from ref.calibration.search import calibrated
from ref.runs.crossing import crossing
from ref.runs.workers import available_cores
from reports import cli, render
from spec.parallel.defaults import WIMAX_LENDING_LENGTH, carried, rule_from_degrees, rule_table
from spec.support.files import write_atomically
from spec.support.numbers import whole

FOLDER = Path("build", "parallel-presets")
_WIFI = {f"802.11n, {r[0]}/{r[1]}": f"wifi-{{}}-r{r}" for r in ("12", "23", "34", "56")}
_WIMAX = {
    f"802.16e, {r[0]}/{r[1:].upper()}": f"wimax-{{}}-r{r}"
    for r in ("12", "23a", "23b", "34a", "34b", "56")
}
FAMILIES = {
    **{title: [*map(name.format, (648, 1296, 1944))] for title, name in _WIFI.items()},
    **{t: [*map(name.format, (576, WIMAX_LENDING_LENGTH, 2304))] for t, name in _WIMAX.items()},
    "CCSDS TC, 1/2": [f"ccsds-tc-{n}" for n in (128, 256, 512)],
}
# Users' front ends rest on the scale. Two attempts show a rule's worth, in a third of the time.
SEARCH, SEARCHED_ITERATIONS = Search(effort=0.25, keep_scale=True), 340
# At the usual effort, this rule did worse than the uncalibrated one on the longest code.
EFFORTS = {"wimax-1152-r34b": 0.8}
TARGET_FER, ERRORS, STEP_DB = 1e-3, 50, 0.25
# No search has seen these frames.
SEED = 77


def uncalibrated(name: str) -> spec.Design:
    design = spec.load(name, architecture="parallel")
    return replace(design, parallel=rule_from_degrees(design.code))


def calibrate(jobs: int) -> None:
    """Writes the standard codes' part of spec/data/parallel.toml. Finished codes are kept."""
    text = ""
    for family in FAMILIES.values():
        before = None
        for name in family[1:2] if family[0].startswith("wimax") else family:
            design, output = uncalibrated(name), FOLDER / f"{name}.toml"
            if not output.exists():
                # Each search starts from the result for the next shorter code.
                if before and before.parallel:
                    rule = carried(before.parallel, before.code, design.code)
                    design = replace(design, parallel=rule)
                design = replace(design, max_iterations=SEARCHED_ITERATIONS)
                search = replace(SEARCH, effort=EFFORTS.get(name, SEARCH.effort))
                spec.save(calibrated(design, search, Journal(jobs=jobs), lambda _: None)[0], output)
                cli.say(f"Calibrated {name}")
            before = spec.load(output)
            text += _toml(before)
    write_atomically(FOLDER / "parallel.toml", text)
    cli.say(f"Wrote {FOLDER / 'parallel.toml'}")


def _toml(design: spec.Design) -> str:
    """With a line for each node, which a TOML library would spread over twenty."""

    def pairs(table: dict[str, Any]) -> list[str]:
        return [f"{key} = {json.dumps(value)}" for key, value in table.items()]

    assert design.parallel
    table = rule_table(design.parallel)
    nodes = [f"    {{ {', '.join(pairs(node))} }}," for node in table.pop("nodes")]
    return "\n".join(["", f"[{design.code.name}]", *pairs(table), "nodes = [", *nodes, "]", ""])


def measure(name: str, jobs: int) -> tuple[float, float]:
    """The Eb/N0 for the target, and how many times the target the uncalibrated FER is there."""

    def point(design: spec.Design, ebn0_db: float, errors: int) -> Any:
        run = {"errors": errors, "seed": SEED, "jobs": jobs, "state": FOLDER / "progress"}
        return ref.curve(design, ebn0_db, **run)["points"][0]  # type: ignore[arg-type]

    design, points = spec.load(name, architecture="parallel"), []
    for step in count(round(2.75 / STEP_DB)):
        points.append(point(design, step * STEP_DB, ERRORS))
        if needed := crossing(points, "fer", TARGET_FER):
            break
    assert needed
    return needed, point(uncalibrated(name), round(needed, 2), ERRORS)["fer"] / TARGET_FER


def main() -> int:
    parser = cli.parser("bench.parallel_presets", __doc__, "python -m bench.parallel_presets")
    parser.add_argument("--jobs", type=whole(1, 1024), help="cores to use (all)")
    parser.add_argument("--calibrate", action="store_true", help="repeat the searches instead")
    arguments = parser.parse_args()
    jobs = arguments.jobs or available_cores()
    if arguments.calibrate:
        calibrate(jobs)
        return cli.OK
    with cli.progress() as bar:
        results = {
            title: [measure(name, jobs) for name in family]
            for title, family in bar.track(FAMILIES.items(), description="simulating")
        }
    header = ("Codes", "Shortest", "Middle", "Longest")
    rows = [
        (title, *(f"{needed:.2f} dB ({ratio:.1f})" for needed, ratio in each))
        for title, each in results.items()
    ]
    figures.record("parallel-presets", parser.prog, header, rows)
    title = f"Eb/N0 for a FER of {TARGET_FER:g} (and the uncalibrated FER there, in those units)"
    render.show([render.Section(title, header, rows)])
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
