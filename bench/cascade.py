"""Measures wimax-cascade with cocotb, Yosys and the simulator, and holds it to its limits."""

import sys
from pathlib import Path

import ref
import spec
from bench import figures
from bench.cores import RESOURCES, Limit, at, measure, resource, show_verdicts, verdicts
from reports import cli
from reports.hardware.summary import Summary, summarize_project
from reports.simulation.error_rate import scientific

PRESET = "wimax-cascade"
POINTS = (2.5, 3.0, 3.5, 4.0)
BATCH_FRAMES = 2048
SEED = 22
# By Eb/N0: the highest FER, and the frames on which it is measured.
MOST_FER = {2.5: (2.5e-4, 500_000), 3.0: (2e-5, 2_000_000)}
_PER_KLUT = "bits_per_clock_per_klut"
LIMITS = [
    resource("lut", 16_500),
    Limit("bits a clock per kLUT at 4 dB", at(4, _PER_KLUT), 3.2, at_least=True),
    Limit("bits a clock per kLUT at 3 dB", at(3, _PER_KLUT), 1.2, at_least=True),
]


def record(summary: Summary, command: str) -> None:
    rows = [
        (f"{p['ebn0_db']:g}", f"{p['clocks_per_frame']:.1f}", f"{p[_PER_KLUT]:.2f}")
        for p in summary["throughput"]["points"]
    ]
    header = ("", "Clocks a frame", "Coded bits a clock per kLUT")
    figures.record("cascade-points", command, header, rows, partial=True)

    keys = ("lut", "ff", "bram36")
    parts: dict[str, dict[str, float]] = {}
    for block, counts in summary["synthesis"]["blocks"].items():
        part = parts.setdefault(block.partition(":")[0].capitalize(), dict.fromkeys(keys, 0))
        part.update({key: part[key] + counts[key] for key in keys})
    parts["Total"] = summary["resources"]
    blocks = [(name, *(f"{counts[key]:,g}" for key in keys)) for name, counts in parts.items()]
    figures.record("cascade-blocks", command, ("", *map(RESOURCES.__getitem__, keys)), blocks)


def error_rates(command: str) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for ebn0_db, (most, frames) in MOST_FER.items():
        counts = ref.simulate(spec.load(PRESET), ebn0_db, frames, seed=SEED)
        cell = f"{scientific(counts.fer, 1)} ({counts.frame_errors} of {frames:,})"
        figures.record(
            "cascade-points", command, ("", "FER"), [(f"{ebn0_db:g}", cell)], partial=True
        )
        verdict, limit = "met" if counts.fer <= most else "MISSED", f"at most {scientific(most)}"
        rows.append((PRESET, f"FER at {ebn0_db:g} dB", cell, limit, verdict))
    return rows


def main() -> int:
    parser = cli.parser("bench.cascade", __doc__, "python -m bench.cascade --only rates")
    parser.add_argument("--only", choices=("hardware", "rates"), help="measure one half")
    only = parser.parse_args().only
    rows: list[tuple[str, ...]] = []
    if only != "rates":
        project = Path("build/cores") / PRESET
        batches = ("--ebn0", ",".join(map(str, POINTS)), "--batch-frames", str(BATCH_FRAMES))
        if not measure([PRESET], str(project), batches):
            return cli.CHECK_FAILED
        summary = summarize_project(project)
        record(summary, parser.prog)
        rows += verdicts(PRESET, summary, LIMITS)
    if only != "hardware":
        rows += error_rates(parser.prog)
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main))
