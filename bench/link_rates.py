"""Error rates of the CCSDS and 5G NR presets, and their loss against floating-point sum-product."""

import sys
from typing import Any, NamedTuple

import ref
import spec
from bench import figures
from bench.choice import parse_names
from bench.cores import show_verdicts
from ref.runs.crossing import crossing
from reports import cli
from reports.simulation.error_rate import scientific


class Target(NamedTuple):
    """The most FER at an Eb/N0. At `hopeless_db` every decoder loses several frames in 100."""

    ebn0_db: float
    fer: float
    hopeless_db: float


TARGETS = {
    "ccsds-ar4ja-1024-r12": Target(2.25, 1.5e-3, 1.2),
    "ccsds-c2": Target(3.8, 6e-3, 3.4),
    "nr-bg1-96": Target(1.25, 1e-3, 0.2),
}
RIVAL_ITERATIONS = (20, 100)
COMPARED_AT_FER = 1e-2
SEED = 21
_STEP_DB = 0.1
_FRAMES = 50_000


def needed(design: spec.Design, decoder: str, ebn0_db: float) -> float:
    """The Eb/N0 for the FER at which decoders are compared, sought from this one upwards."""
    points: list[dict[str, Any]] = []
    while not points or points[-1]["fer"] > COMPARED_AT_FER:
        point = round(ebn0_db + _STEP_DB * len(points), 2)
        curve = ref.curve(design, point, errors=50, frames=8192, decoder=decoder, seed=SEED)
        points += curve["points"]
    found = crossing(points, "fer", COMPARED_AT_FER)
    if found is None:
        raise spec.InputError(f"{design.name}, {decoder}: no two points enclose the FER")
    return found


def main() -> int:
    parser = cli.parser("bench.link_rates", __doc__, "python -m bench.link_rates ccsds-c2")
    rows: list[tuple[str, ...]] = []
    for name in parse_names(parser, list(TARGETS)).names:
        design, (ebn0_db, most, hopeless_db) = spec.load(name), TARGETS[name]
        counts = ref.simulate(design, ebn0_db, _FRAMES, seed=SEED)
        ours = needed(design, "hars", hopeless_db)
        column = {
            "Eb/N0 (dB)": f"{ebn0_db:g}",
            f"Frame errors there, of {_FRAMES:,}": str(counts.frame_errors),
            "Mean iterations there": f"{counts.mean_iterations:.1f}",
            "Eb/N0 for FER 1e-2 (dB)": f"{ours:.2f}",
        }
        for limit in RIVAL_ITERATIONS:
            theirs = needed(design, f"layered-sum-product:iterations={limit}", hopeless_db)
            column[f"Loss against sum-product, {limit} iterations (dB)"] = f"{ours - theirs:.2f}"
        figures.record("link-rates", parser.prog, ("", name), column.items(), partial=True)
        met = counts.fer <= most and design.max_iterations <= 20
        limit_text = f"at most {scientific(most)}"
        figure = f"FER at {ebn0_db:g} dB"
        rows.append((name, figure, scientific(counts.fer), limit_text, "met" if met else "MISSED"))
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
