"""`python -m verif.fifo`."""

import argparse
import math
import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

import codegen
from hls.project import Project
from ref.commands import _options
from ref.decoders import resolve
from ref.link.channel import Link
from ref.link.reads import raw_ber_at
from ref.outcomes import Outcomes
from ref.runs import records
from ref.simulator import simulate_frames
from reports import cli, render
from reports.simulation import fifo
from spec import Design, InputError
from spec.arguments import add_design_arguments, design_from
from spec.support.command import command_line
from spec.support.numbers import finite, positive, whole
from verif import feed
from verif.architectures import architecture_named
from verif.fifo.sizing import Queue, observed
from verif.plan.points import Point
from verif.regression import COUNTS, Settings

FORMAT = "hars-fifo"
LEAST_CHANCE = 1e-15
_FRAMES_A_STEP = 2048
# How far the Verilog's figures may lie from the model's: a share, and frames or clocks besides.
_SHARE, _FRAMES, _CLOCKS = 0.25, 1, 8


def main(argv: Sequence[str] | None = None) -> int:
    parser = cli.parser(
        "verif.fifo",
        "Size the FIFO in front of a core whose input comes at a constant rate.",
        "python -m verif.fifo wimax-parallel --ebn0 4 --clock-mhz 60 --input-mbps 2500",
    )
    add_design_arguments(parser)
    _options.add_mode(parser)
    add = parser.add_argument
    add("--input-mbps", type=positive, required=True, metavar="R", help="bits as sent, in Mb/s")
    add("--ebn0", type=finite, metavar="DB", help="the lowest at which the link must work")
    _options.add_raw_ber(parser, several=False)
    add(
        "--overflow",
        type=positive,
        default=1e-9,
        metavar="P",
        help="the chance that a frame finds the FIFO full (default: %(default)s)",
    )
    add(
        "--depth", type=whole(2, 10**6), metavar="D", help="also find the highest rate for D frames"
    )
    add(
        "--frames",
        type=whole(100, 10**7),
        default=100_000,
        metavar="N",
        help="to simulate (default: %(default)s)",
    )
    add(
        "--rtl-frames",
        type=whole(*COUNTS["batch_frames"]),
        metavar="N",
        help="check the model: feed the first N frames to the Verilog at this rate",
    )
    add("-o", "--output", type=Path, metavar="DIR", help="its project (default: build/DESIGN-fifo)")
    _options.add_seed(parser)
    _options.add_link(parser)
    add("--json", action="store_true", help="print JSON")
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = parser.parse_args(words)
    return cli.run(lambda: _run(arguments, command_line("verif.fifo", *words)))


def _run(arguments: argparse.Namespace, command: str) -> int:
    whole_design = design_from(arguments)
    design, link = _options.in_mode(whole_design, arguments.mode), _options.link_from(arguments)
    points = _options.points_from(arguments, design)
    if len(points) != 1:
        raise InputError("give one point of the channel: --ebn0 DB, or --raw-ber P")
    if not LEAST_CHANCE <= arguments.overflow <= 0.1:
        raise InputError(f"--overflow {arguments.overflow:g}: use {LEAST_CHANCE:g} to 0.1")
    if (arguments.rtl_frames or 0) > arguments.frames:
        raise InputError(f"--rtl-frames {arguments.rtl_frames}: use at most --frames")
    if design.hardware.interface != "stream":
        raise InputError("a link of constant rate feeds the streams: add --interface stream")
    point = Point(points[0], whole_design.mode_index(arguments.mode or 0), link)
    timing = architecture_named(design.architecture).timing
    assert timing, "every decoder has a model"
    stages = timing(whole_design, point.mode)
    for note in design.notes:
        cli.tell(f"note: {note}")
    outcomes = _simulated(design, point.ebn0_db, link, arguments.frames, arguments.seed)

    queue, chance = Queue(stages, outcomes), arguments.overflow
    # A frame's bits times the clock: over clocks a frame it is Mb/s, and over Mb/s clocks a frame.
    product = design.code.sent * design.hardware.clock_mhz
    period, counts = product / arguments.input_mbps, outcomes.counts(design.code.n)
    depth = queue.depth(period, chance)
    document: dict[str, Any] = records.header(FORMAT, command) | {
        "design": design.name,
        "mode": design.code.name,
        "ebn0_db": point.ebn0_db,
        "raw_ber": raw_ber_at(design, point.ebn0_db) if link.is_read else None,
        "link": link.record(),
        "clock_mhz": design.hardware.clock_mhz,
        "input_mbps": arguments.input_mbps,
        "clocks_per_frame": period,
        "overflow": chance,
        "frames": counts.frames,
        "frame_errors": counts.frame_errors,
        "mean_iterations": counts.mean_iterations,
        "max_iterations": design.max_iterations,
        "load": queue.mean_period / period,
        "highest_mbps": product / queue.mean_period,
        "certain_mbps": product / queue.worst_period,
        "given_depth": arguments.depth,
        "given_depth_mbps": arguments.depth
        and product / queue.shortest_period(arguments.depth, chance),
        "depth_frames": None,
        "depth_bits": None,
        "latency_bound_clocks": None,
        "model": None,
        "rtl": None,
        "passed": not math.isinf(depth),
    }
    if document["passed"]:
        document |= {
            "depth_frames": int(depth),
            "depth_bits": int(depth) * design.code.sent * design.sample_bits,
            "latency_bound_clocks": math.ceil(queue.longest_latency(int(depth))),
            "model": queue.run(period),
        }
    if arguments.rtl_frames:
        document["rtl"] = _checked(arguments, whole_design, point, queue, period)
        document["passed"] &= document["rtl"]["agrees"]
    if arguments.json:
        cli.print_json(document)
    else:
        render.show(fifo.sections(document))
    return cli.OK if document["passed"] else cli.CHECK_FAILED


def _simulated(design: Design, ebn0_db: float, link: Link, frames: int, seed: int) -> Outcomes:
    _options.prepare_engine([resolve(design, "hars")])
    with cli.progress() as bar:
        parts = [
            simulate_frames(
                design,
                ebn0_db,
                min(_FRAMES_A_STEP, frames - first),
                seed=seed,
                first=first,
                link=link,
            )
            for first in bar.track(range(0, frames, _FRAMES_A_STEP), description="simulating")
        ]
    columns = {
        f.name: np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Outcomes)
    }
    return replace(parts[0], **columns)


def _checked(
    arguments: argparse.Namespace, design: Design, point: Point, queue: Queue, period: float
) -> dict[str, Any]:
    folder = arguments.output or Path("build", f"{design.name}-fifo")
    settings = Settings(batch_frames=arguments.rtl_frames, seed=arguments.seed)
    with cli.progress() as bar:
        task = bar.add_task("emitting", total=None)
        project = Project.open(codegen.emit(design, folder).folder)
        clocks = feed.run(
            project, point, period, settings, lambda stage, _: bar.update(task, description=stage)
        )
    measured = observed(clocks.arrived, clocks.taken, clocks.left)
    model = queue.run(period, arguments.rtl_frames)
    pairs = [(measured["peak_frames"], model["peak_frames"], _FRAMES)]
    pairs += (
        (x, model["latency_clocks"][p], _CLOCKS) for p, x in measured["latency_clocks"].items()
    )
    agrees = all(abs(ours - theirs) <= _SHARE * ours + margin for ours, theirs, margin in pairs)
    return {"measured": measured, "model": model, "agrees": agrees}


if __name__ == "__main__":
    sys.exit(main())
