"""Two codes for flash memory, on hard and on soft reads."""

import random
import sys
from dataclasses import replace
from itertools import combinations, count
from pathlib import Path
from typing import Any

import ref
import spec
from bench import figures
from bench.cores import measure
from codegen.architectures import plan_core
from ref.runs.crossing import crossing
from ref.simulator import simulate_frames
from reports import cli, render
from reports.hardware.summary import summarize_project
from spec.code import BaseMatrix
from verif.architectures import architecture_named
from verif.fifo.sizing import Queue

FOLDER = Path("build", "flash")
COLUMN_WEIGHT = 4
HARD, SOFT = ref.Link("bsc"), ref.Link("flash", read_bits=3)
# Each curve starts at a raw BER where most frames fail, and falls by this factor a point.
START, FACTOR = {HARD: 0.009, SOFT: 0.021}, 0.92
TARGET_FER, ERRORS, MOST_FRAMES = 1e-3, 40, 50_000
CALIBRATED_AT, EFFORT, SEARCHED_ITERATIONS = (0.005, 0.006), 0.05, 340
# Where throughput is given: a worn memory, yet within reach of every decoder.
WORKING_RAW_BER = 0.003
# No search has seen these frames.
SEED = 77


def flash_code(name: str, z: int, columns: int) -> spec.Code:
    """Random shifts, where a column is drawn again if it would close a cycle of four edges."""
    rng, drawn = random.Random(1), list[list[int]]()
    while len(drawn) < columns:
        new = [int(rng.random() * z) for _ in range(COLUMN_WEIGHT)]
        rows = list(combinations(range(COLUMN_WEIGHT), 2))
        if all((new[i] - new[j] - old[i] + old[j]) % z for old in drawn for i, j in rows):
            drawn.append(new)
    return spec.Code.from_base(BaseMatrix(z, tuple(zip(*drawn, strict=True))), name)


def for_hard_reads(design: spec.Design) -> spec.Design:
    """A search of an earlier run is not repeated."""
    path = FOLDER / f"{design.architecture}-search.toml"
    if not path.exists():
        short = replace(design, max_iterations=min(design.max_iterations, SEARCHED_ITERATIONS))
        found = ref.calibrate(
            short, raw_ber=CALIBRATED_AT, link=HARD, effort=EFFORT, keep_widths=True
        )
        spec.save(replace(found.design, max_iterations=design.max_iterations), path)
    return spec.load(path)


def designs() -> dict[str, spec.Design]:
    """Also written to FOLDER. The cascade's stages get the calibrations of the other two."""
    page, sector = flash_code("flash-1k", 228, 40), flash_code("flash-4096", 128, 32)
    layered = spec.load(page, architecture="layered")
    parallel, cascade = (spec.load(sector, architecture=name) for name in ("parallel", "cascade"))
    first, second = for_hard_reads(parallel), for_hard_reads(layered)
    stages = replace(cascade.algorithm.rule, first=first.parallel, second=second.rule)
    made = {
        "1 KB, layered": layered,
        "1 KB, layered, calibrated": second,
        "4,096 bits, parallel": parallel,
        "4,096 bits, parallel, calibrated": first,
        "4,096 bits, cascade": cascade,
        "4,096 bits, cascade, calibrated": replace(cascade, rule=stages),
    }
    for title, design in made.items():
        spec.save(design, file_of(title))
    return made


def file_of(title: str) -> Path:
    return FOLDER / f"{'-'.join(title.split(', ')[1:])}.toml"


def raw_ber_for_target(design: spec.Design, link: ref.Link) -> str:
    points: list[Any] = []
    for step in count():
        raw_ber = float(f"{START[link] * FACTOR**step:.3g}")
        run = {"errors": ERRORS, "frames": MOST_FRAMES, "seed": SEED, "state": FOLDER / "progress"}
        points += ref.curve(design, raw_ber=raw_ber, link=link, **run)["points"]  # type: ignore[arg-type]
        if points[-1]["fer"] < TARGET_FER:
            break
    found = crossing(points, "fer", TARGET_FER, "raw_ber")
    return f"{found:.4f}" if found else f"above {raw_ber:.4f}"


def row(title: str, design: spec.Design) -> tuple[str, ...]:
    frames = simulate_frames(design, ref.ebn0_at(design, WORKING_RAW_BER), 2000, link=HARD)
    timing, estimate = architecture_named(design.architecture).timing, plan_core(design).estimate
    assert timing and estimate
    return (
        title,
        raw_ber_for_target(design, HARD),
        "" if "calibrated" in title else raw_ber_for_target(design, SOFT),
        f"{design.code.n / Queue(timing(design, 0), frames).mean_period:.1f}",
        f"{round(estimate['lut'], -2):,.0f}",
    )


def hardware(title: str) -> tuple[str, ...] | None:
    project = str(file_of(title).with_suffix(""))
    batch = f"--only batches --channel bsc --raw-ber {WORKING_RAW_BER} --batch-frames 64"
    if not measure([str(file_of(title))], project, batch.split()):
        return None
    summary = summarize_project(project)
    (point,), used = summary["throughput"]["points"], summary["resources"]
    bits = summary["project"]["n"] / point["clocks_per_frame"]
    return title, f"{used['lut']:,}", f"{used['bram36']:g}", f"{bits:.1f}"


def main() -> int:
    parser = cli.parser("bench.flash", __doc__, "python -m bench.flash")
    parser.add_argument("--no-hardware", action="store_true", help="skip cocotb and Yosys")
    arguments = parser.parse_args()
    made = designs()
    with cli.progress() as bar:
        rows = [row(*each) for each in bar.track(made.items(), description="simulating")]
    header = ("", "Hard reads", "Reads of 3 bits", "Bits a clock, modelled", "LUTs, estimated")
    figures.record("flash", parser.prog, header, rows)
    render.show([render.Section(f"Raw BER for a FER of {TARGET_FER:g}", header, rows)])
    if arguments.no_hardware:
        return cli.OK
    if not (measured := hardware("1 KB, layered, calibrated")):
        return cli.CHECK_FAILED
    figures.record(
        "flash-hardware", parser.prog, ("", "LUTs", "BRAM36", "Bits a clock"), [measured]
    )
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
