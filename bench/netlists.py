"""Runs frames through the netlists whose LUTs Yosys counted."""

import subprocess
import sys

import spec
from bench import figures
from bench.choice import chosen_cores
from hls.tools.yosys.synthesis import synthesize
from reports import cli
from verif.netlist.export import export, is_counted

CORES = ("wimax", "wimax-parallel", "wimax-parallel-dma", "small-layered", "wifi")
# With --only, the results of the project's own regression stay.
CASES = "batches,iteration-limit,stalls,reset-mid-frame"


def main() -> int:
    parser = cli.parser("bench.netlists", __doc__, "python -m bench.netlists wimax-parallel")
    for name, project in chosen_cores(parser, CORES):
        if not is_counted(project):
            synthesize(project)
        cases = CASES + ",every-mode" * (len(project.info.modes) > 1)
        command = ["verif", str(project.shown), "--rtl", str(export(project))]
        command += ["--only", cases, "--batch-frames", "64"]
        if subprocess.call([sys.executable, "-m", *command]) != 0:
            return cli.CHECK_FAILED
        counted, run = (project.read_result(step) or {} for step in ("synth", "replay"))
        column = {
            "Cells": f"{sum(counted['cells'].values()):,}",
            "Frames, all equal to the spec": f"{sum(s['frames'] for s in run['scenarios']):,}",
        }
        figures.record("netlists", parser.prog, ("", name), column.items(), partial=True)
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
