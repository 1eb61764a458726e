"""Speed and memory of the simulator: `python -m bench.simulator`."""

import os
import platform
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unittest import mock

import ref
import spec
from bench import figures
from bench.simulator_baselines import PackageMinSum, Scalar
from ref.architectures.lanes.engine import algorithm
from ref.engines.compiled_engine import Kernel
from ref.engines.compiler import Unavailable
from reports import cli, render
from spec.support.extras import missing
from spec.support.stored import write_json

FOLDER = Path("build", "bench", "simulator")
EBN0_DB = 4.0
ROUNDS = 9
REQUIRED_SPEEDUP = 8
ALLOWED_MEMORY_GROWTH = 1.15
SCALAR, KERNEL = "scalar C, -O3", "hars"
PACKAGE = "ldpc package, min-sum (decoding only)"
# Narrower instruction sets, which are timed where this processor has wider ones.
NARROWER = {"AVX2": ("-march=x86-64-v3", 16), "SSE4": ("-march=x86-64-v2", 8)}
OTHER_DECODERS = ("hars-float-lfsr", "hars-float", "sm-ngdbf", "s-ngdbf", "min-sum")

Contender = Callable[[int], ref.Counts]


def contenders(design: spec.Design) -> dict[str, Contender]:
    """Each takes a seed, and runs for about a fifth of a second."""

    def ours(frames: int, decoder: str = "hars", **environment: str) -> Contender:
        def run(seed: int) -> ref.Counts:
            with mock.patch.dict(os.environ, environment):
                return ref.simulate(design, EBN0_DB, frames, seed=seed, decoder=decoder)

        return run

    scalar = Scalar(design, FOLDER)
    require_same_decoder(design, scalar)
    runs: dict[str, Contender] = {SCALAR: partial(scalar.simulate, EBN0_DB, 2048)}
    runs[KERNEL] = ours(32768)
    for name, (flags, lanes) in NARROWER.items():
        if Kernel(algorithm(design)).lanes > lanes:
            runs[f"hars, {name} only"] = ours(16384, HARS_CFLAGS=flags)
    runs["hars, NumPy"] = ours(496, HARS_CC="none")
    runs |= {decoder: ours(8192, decoder) for decoder in OTHER_DECODERS}
    if find_spec("ldpc"):
        package = PackageMinSum(design, EBN0_DB, 512)
        runs[PACKAGE] = lambda seed: package.simulate()
    else:
        cli.warn(f"a contender is left out: {missing('ldpc', 'bench')}")
    return runs


def require_same_decoder(design: spec.Design, scalar: Scalar) -> None:
    frames = ref.transmit(design, 2.5, 64).samples
    decoded = ref.decode(design, frames)
    for frame, bits, iterations in zip(frames, decoded.bits, decoded.iterations, strict=True):
        scalar_bits, scalar_iterations = scalar.decode(frame)
        if (scalar_bits != bits).any() or scalar_iterations != iterations:
            raise SystemExit("the scalar baseline decodes differently from the simulator")


def speeds(runs: dict[str, Contender]) -> list[dict[str, Any]]:
    """The contenders take turns, so that a busy machine slows them alike. Round 0 warms up."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    totals = dict.fromkeys(runs, ref.Counts())
    with cli.progress() as bar:
        for seed in bar.track(range(ROUNDS + 1), description="timing"):
            for name, run in runs.items():
                start = time.thread_time()
                counts = run(seed)
                if seed:
                    times[name].append((time.thread_time() - start) / counts.frames * 1e6)
                    totals[name] += counts
    rows = []
    for name, each in times.items():
        ratios = [a / b for a, b in zip(times[SCALAR], each, strict=True)]
        rows.append(
            {
                "name": name,
                "us_per_frame": statistics.median(each),
                "speedup": statistics.median(ratios),
                "speedup_range": [min(ratios), max(ratios)],
                "mean_iterations": totals[name].mean_iterations,
            }
        )
    return rows


def peak_megabytes(*words: object) -> float:
    # A child starts with its parent's peak, so a small process in between does the measuring.
    meter = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", meter, sys.executable, "-m", "ref", *map(str, words)]
    return int(subprocess.check_output(command)) / (2**20 if sys.platform == "darwin" else 2**10)


def memory() -> list[dict[str, Any]]:
    samples, bits = FOLDER / "samples.csv", FOLDER / "bits.npy"
    noisy = ("--ebn0", EBN0_DB, "--force")

    def decode(frames: int) -> float:
        peak_megabytes(
            "encode", "wimax", "--random", frames, *noisy, "--kind=integer", "-o", samples
        )
        return peak_megabytes("decode", "wimax", samples, "--force", "-o", bits)

    def ber(frames: int) -> float:
        running = ("--jobs=1", "--fresh", "--state", FOLDER / "progress")
        return peak_megabytes("ber", "wimax", "--frames", frames, *noisy, *running)

    rows = [
        {"name": name, "frames": [few, 10 * few], "megabytes": [measure(few), measure(10 * few)]}
        for name, measure, few in (("ber", ber, 200_000), ("decode, CSV", decode, 10_000))
    ]
    samples.unlink()
    bits.unlink()
    return rows


def processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()


def sections(result: dict[str, Any]) -> list[render.Section]:
    speed = [
        [
            row["name"],
            f"{row['us_per_frame']:.1f}",
            f"{row['mean_iterations']:.1f}",
            f"{row['speedup']:.2g}" if row["name"] not in (*OTHER_DECODERS, PACKAGE) else "",
            "{:.1f} to {:.1f}".format(*row["speedup_range"]),
        ]
        for row in result["speed"]
    ]
    peaks = [
        [
            row["name"],
            *(
                f"{mb:.0f} MiB at {n:,}"
                for mb, n in zip(row["megabytes"], row["frames"], strict=True)
            ),
        ]
        for row in result["memory"]
    ]
    method = f"CPU time on one core of {result['processor']}; medians of {ROUNDS} rounds."
    header = ["Simulation", "µs a frame", "Mean iterations", "Times scalar C", "Range"]
    return [
        render.Section(f"wimax at {EBN0_DB:g} dB", header, speed, [method]),
        render.Section("Peak memory", ["Command", "Frames", "Ten times as many"], peaks),
        render.Section("FAILED" if result["failures"] else "Passed", notes=result["failures"]),
    ]


def main() -> int:
    parser = cli.parser("bench.simulator", "Time the simulator.", "python -m bench.simulator")
    parser.add_argument("--json", action="store_true", help="print JSON in place of the tables")
    arguments = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    speed, peaks = speeds(contenders(spec.load("wimax"))), memory()
    failures = [
        f"the memory of {row['name']} grows with the frames"
        for row in peaks
        if row["megabytes"][1] > ALLOWED_MEMORY_GROWTH * row["megabytes"][0]
    ]
    if next(row["speedup"] for row in speed if row["name"] == KERNEL) < REQUIRED_SPEEDUP:
        failures.append(f"the kernel is less than {REQUIRED_SPEEDUP} times as fast as scalar C")
    result = {"format": "hars-bench-simulator", "version": 1, "processor": processor()}
    result |= {"speed": speed, "memory": peaks, "failures": failures}
    write_json(FOLDER / "simulator.json", result)
    times, sizes, _ = shown = sections(result)
    figures.record("simulator-speed", parser.prog, times.header[:-1], (r[:-1] for r in times.rows))
    figures.record("simulator-memory", parser.prog, sizes.header, sizes.rows)
    if arguments.json:
        cli.print_json(result)
    else:
        render.show(shown)
    return cli.CHECK_FAILED if failures else cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, Unavailable, subprocess.CalledProcessError))
