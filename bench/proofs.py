"""Proves the presets' cores with both interfaces, and records what each proof states."""

import os
import sys

import spec
from bench import figures
from bench.choice import chosen_cores
from hls import rtl
from reports import cli
from verif import display
from verif.proof import session
from verif.regression import Settings

CORES = ("wimax", "wimax-dma", "wimax-parallel", "wimax-parallel-dma", "wifi", "small-cascade")


def main() -> int:
    parser = cli.parser("bench.proofs", __doc__, "python -m bench.proofs wimax-parallel")
    for name, project in chosen_cores(parser, CORES):
        rtl.ensure(project)
        start = sum(os.times()[:4])
        result = session.run(project, Settings())
        seconds = sum(os.times()[:4]) - start
        display.proof(project, result)
        if not result["passed"]:
            return cli.CHECK_FAILED
        table, column = "lemmas", {"Lemmas proved": str(len(result["lemmas"]))}
        if limits := result["limits"]:
            table, column = (
                "proofs",
                {
                    "Properties proved without bound": str(len(result["properties"])),
                    "Capacity, frames": str(limits["capacity"]),
                    "Clocks to load, at most": f"{limits['load'] + 1:,}",
                    "Clocks from loading to the last beat, at most": f"{limits['latency']:,}",
                },
            )
        column["Processor time"] = f"{seconds:.0f} s"
        figures.record(table, parser.prog, ("", name), column.items(), partial=True)
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
