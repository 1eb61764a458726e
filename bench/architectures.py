"""Error rates and clocks of all four architectures on the paper's code, for the README's guide.

The clocks come from the timing model of `verif.fifo`, fed with the simulator's iterations. The
worst latency in a full core is measured on the Verilog.
"""

import math
import subprocess
import sys

import numpy as np

import ref
import spec
from bench import figures
from bench.choice import emitted_core, parse_names, source_of
from ref.simulator import simulate_frames
from reports import cli
from reports.simulation.error_rate import scientific
from verif.architectures import architecture_named
from verif.fifo.sizing import Queue
from verif.fifo.timing import timeline

CORES = ("wimax-parallel", "wimax-cascade", "lean-cascade", "wimax-layered", "wimax")
POINTS = (2.0, 2.5, 3.0, 3.5, 4.0)
SEED = 22
_ERRORS, _MOST_FRAMES, _TIMED_FRAMES = 100, 3_000_000, 4000
# A curve ends before the first point with fewer errors, since the next would have none.
_FEWEST_ERRORS = 40
# So noisy that hardly a frame is solved, and so many that every queue fills.
_HOPELESS_BATCH = ("--only", "batches", "--ebn0", "0", "--batch-frames", "128")


def error_rates(design: spec.Design) -> dict[str, str]:
    cells = {}
    for ebn0_db in POINTS:
        curve = ref.curve(design, ebn0_db, errors=_ERRORS, frames=_MOST_FRAMES, seed=SEED)
        (point,) = curve["points"]
        if point["frame_errors"]:
            cells[f"FER at {ebn0_db:g} dB"] = scientific(point["fer"], 1)
        if point["frame_errors"] < _FEWEST_ERRORS:
            break
    return cells


def clocks(design: spec.Design) -> dict[str, str]:
    timing = architecture_named(design.architecture).timing
    assert timing
    stages, cells = timing(design, 0), {}
    for ebn0_db in POINTS:
        outcomes = simulate_frames(design, ebn0_db, _TIMED_FRAMES, seed=SEED)
        cells[f"Clocks a frame at {ebn0_db:g} dB"] = f"{Queue(stages, outcomes).mean_period:,.1f}"
    passes = [np.array([float(stage.most_passes)]) for stage in stages]
    (alone,) = timeline(stages, passes, np.zeros(1)).left
    cells["Worst latency of a frame alone, clocks"] = f"{math.ceil(alone):,}"
    return cells


def measured_latency(name: str) -> dict[str, str]:
    project = emitted_core(name)
    if subprocess.call([sys.executable, "-m", "verif", str(project.shown), *_HOPELESS_BATCH]):
        sys.exit(cli.CHECK_FAILED)
    (point,) = (project.read_result("replay") or {})["points"]
    worst = max(batch["worst_latency"] for batch in point["batches"])
    return {"... of a frame in a full core": f"{worst:,}"}


def main() -> int:
    parser = cli.parser("bench.architectures", __doc__, "python -m bench.architectures wimax")
    parser.add_argument("--only-clocks", action="store_true", help="keep the recorded error rates")
    arguments = parse_names(parser, CORES)
    for name in arguments.names:
        design = spec.load(source_of(name))
        column = ({} if arguments.only_clocks else error_rates(design)) | clocks(design)
        column |= measured_latency(name)
        figures.record("architectures", parser.prog, ("", name), column.items(), partial=True)
        cli.say(f"{name}: " + "; ".join(f"{label}: {cell}" for label, cell in column.items()))
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
