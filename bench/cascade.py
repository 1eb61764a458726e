"""Measures two cascades with cocotb, Yosys and the simulator, and holds them to their limits."""

import sys
from pathlib import Path

import ref
import spec
from bench import figures
from bench.choice import parse_names, source_of
from bench.cores import RESOURCES, Limit, at, measure, resource, show_verdicts, verdicts
from reports import cli
from reports.hardware.summary import Summary, summarize_project
from reports.simulation.error_rate import scientific

PRESET = "wimax-cascade"
CORES = (PRESET, "lean-cascade")
POINTS = (2.5, 3.0, 3.5, 4.0)
BATCH_FRAMES = 2048
SEED = 22
# By Eb/N0: the highest FER, and the frames on which it is measured.
MOST_FER = {2.5: (2.5e-4, 2_000_000), 3.0: (2e-5, 15_000_000)}
_PER_KLUT = "bits_per_clock_per_klut"
LIMITS = [
    resource("lut", 16_500),
    Limit("bits a clock per kLUT at 4 dB", at(4, _PER_KLUT), 3.2, at_least=True),
    Limit("bits a clock per kLUT at 3 dB", at(3, _PER_KLUT), 1.2, at_least=True),
]


def record(name: str, summary: Summary, command: str) -> None:
    points, used = summary["throughput"]["points"], summary["resources"]
    rows = [(RESOURCES[key], f"{used[key]:,g}") for key in ("lut", "bram36")]
    for label, key, form in (
        ("Clocks a frame", "clocks_per_frame", ".1f"),
        ("Coded bits a clock per kLUT", _PER_KLUT, ".2f"),
    ):
        rows += [(f"{label} at {p['ebn0_db']:g} dB", format(p[key], form)) for p in points]
    figures.record("cascade-cores", command, ("", name), rows, partial=True)
    if name == PRESET:
        record_blocks(summary, command)


def record_blocks(summary: Summary, command: str) -> None:
    keys = ("lut", "ff", "bram36")
    parts: dict[str, dict[str, float]] = {}
    for block, counts in summary["synthesis"]["blocks"].items():
        part = parts.setdefault(block.partition(":")[0].capitalize(), dict.fromkeys(keys, 0))
        part.update({key: part[key] + counts[key] for key in keys})
    blocks = [(name, *(f"{counts[key]:,g}" for key in keys)) for name, counts in parts.items()]
    figures.record("cascade-blocks", command, ("", *map(RESOURCES.__getitem__, keys)), blocks)


def error_rates(name: str, command: str) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    design = spec.load(source_of(name))
    for ebn0_db, (most, frames) in MOST_FER.items():
        (point,) = ref.curve(design, ebn0_db, frames=frames, seed=SEED)["points"]
        label = f"FER at {ebn0_db:g} dB"
        cell = f"{scientific(point['fer'], 1)} ({point['frame_errors']} of {frames:,})"
        figures.record("cascade-cores", command, ("", name), [(label, cell)], partial=True)
        verdict, limit = "met" if point["fer"] <= most else "MISSED", f"at most {scientific(most)}"
        rows.append((name, label, cell, limit, verdict))
    return rows


def main() -> int:
    parser = cli.parser("bench.cascade", __doc__, "python -m bench.cascade --only rates")
    parser.add_argument("--only", choices=("hardware", "rates"), help="measure one half")
    arguments = parse_names(parser, CORES)
    rows: list[tuple[str, ...]] = []
    for name in arguments.names:
        if arguments.only != "rates":
            project = Path("build/cores") / name
            batches = ("--ebn0", ",".join(map(str, POINTS)), "--batch-frames", str(BATCH_FRAMES))
            if not measure([source_of(name)], str(project), batches):
                return cli.CHECK_FAILED
            summary = summarize_project(project)
            record(name, summary, parser.prog)
            rows += verdicts(name, summary, LIMITS)
        if arguments.only != "hardware":
            rows += error_rates(name, parser.prog)
    return show_verdicts(rows)


if __name__ == "__main__":
    sys.exit(cli.run(main))
