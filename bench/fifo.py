"""The model behind `verif.fifo`, beside the Verilog fed at a constant rate."""

import json
import subprocess
import sys

from bench import figures
from bench.choice import parse_names
from reports import cli, render

# Loads of about 90%, at which queues form within the frames that the Verilog gets.
CASES = {
    "wimax-parallel": "--ebn0 4 --input-mbps 3100 --rtl-frames 2000",
    "wimax-layered": "--ebn0 2.5 --input-mbps 155 --rtl-frames 300",
    "wimax": "--ebn0 4 --input-mbps 330 --rtl-frames 300",
}
_HEADER = ("Model; Verilog", "Load", "Frames", "Peak of the FIFO", "Median latency", "Longest")


def main() -> int:
    parser = cli.parser("bench.fifo", __doc__, "python -m bench.fifo wimax-layered")
    rows, passed = [], True
    for name in parse_names(parser, list(CASES)).names:
        words = f"-m verif.fifo {name} {CASES[name]} --clock-mhz 60 --frames 30000 --json"
        run = subprocess.run([sys.executable, *words.split()], stdout=subprocess.PIPE, check=False)
        if not run.stdout:
            return run.returncode
        result = json.loads(run.stdout)
        both = result["rtl"]["model"], result["rtl"]["measured"]
        cells = [[each["peak_frames"] for each in both]]
        cells += ([each["latency_clocks"][share] for each in both] for share in ("50", "100"))
        pairs = ("{:,}; {:,}".format(*cell) for cell in cells)
        rows.append((name, f"{result['load']:.0%}", f"{both[1]['frames']:,}", *pairs))
        figures.record("fifo", parser.prog, _HEADER, rows[-1:], partial=True)
        passed &= result["passed"]
    verdict = "The model holds." if passed else "FAILED: the model or the rate does not hold."
    render.show([render.Section("A constant input rate", _HEADER, rows, [verdict])])
    return cli.OK if passed else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main))
