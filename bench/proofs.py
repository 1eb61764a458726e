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

CORES = (
    *("wimax", "wimax-dma", "wimax-parallel", "wimax-parallel-dma"),
    *("wifi", "wifi-dma", "wimax-cascade", "small-cascade-dma"),
)
HEADER = (
    "Properties and lemmas proved",
    "Capacity, frames",
    "Clocks to load, at most",
    "Clocks from loading to the last beat, at most",
    "Processor time",
)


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
        limits = result["limits"]
        figures.record(
            "proofs",
            parser.prog,
            ("", *HEADER),
            [
                (
                    name,
                    f"{len(result['properties'])} and {len(result['lemmas'])}",
                    str(limits["capacity"]),
                    f"{limits['load'] + 1:,}",
                    f"{limits['latency']:,}",
                    f"{seconds:.0f} s",
                )
            ],
            partial=True,
        )
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
