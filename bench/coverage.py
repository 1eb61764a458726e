"""Verilator's line and toggle coverage of the test plan, for the lanes and parallel cores."""

import sys

import spec
from bench import figures
from bench.choice import chosen_cores
from reports import cli
from verif import display, regression

CORES = ("wimax", "wimax-parallel")


def main() -> int:
    parser = cli.parser("bench.coverage", __doc__, "python -m bench.coverage wimax")
    header = ("", *display.COVERAGE_KINDS.values())
    for name, project in chosen_cores(parser, CORES):
        result = regression.run(project, regression.Settings(coverage=True))
        display.regression(project, result)
        if not result["passed"]:
            return cli.CHECK_FAILED
        row = (name, *display.coverage_cells(result["coverage"]))
        figures.record("coverage", parser.prog, header, [row], partial=True)
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
