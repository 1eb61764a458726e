"""The layered rule's error rates, its lack of a floor, and the simulator's speed on it."""

import statistics
import sys
import time
from collections.abc import Iterator

import ref
import spec
from bench import figures
from bench.choice import source_of
from reports import cli, render
from reports.simulation.error_rate import scientific

# The most FER that is allowed, by design, mode and Eb/N0.
REQUIRED = {
    ("wifi", "wifi-1944-r12", 2.0): 2e-4,
    ("wifi", "wifi-1944-r56", 4.0): 2e-4,
    ("wifi-wide", "wifi-1944-r12", 2.0): 2e-4,
    ("wifi-wide", "wifi-1944-r56", 4.0): 2e-4,
    ("wimax-layered", "wimax-1056-r12", 2.5): 2.5e-4,
    ("wimax-layered", "wimax-1056-r12", 3.0): 2e-5,
}
ERRORS, MOST_FRAMES = 100, 6_000_000
# No choice of the rule's numbers has seen these frames.
SEED = 77
FLOOR_DESIGNS = (
    "wifi",
    "wifi-wide",
    "wimax-layered",
    "ccsds-ar4ja-1024-r12",
    "ccsds-c2",
    "nr-bg1-96",
    "nr-bg2-64",
)
FLOOR_FRAMES, FULL_SCALE_RAW_BER = 10_000, 2e-4
_FLOATING = "layered-min-sum:iterations=20"
_TIMED = {"wifi-1944-r12": 2.0, "ccsds-c2": 3.8, "nr-bg1-96": 1.25}
_TIMING_ROUNDS = 5

Row = tuple[str, ...]


def rates(missed: list[str]) -> Iterator[Row]:
    for (name, mode, ebn0_db), most in REQUIRED.items():
        design = spec.load(source_of(name))
        run = ref.curve(design, ebn0_db, mode=mode, errors=ERRORS, frames=MOST_FRAMES, seed=SEED)
        (point,) = run["points"]
        label = f"{name}: {mode} at {ebn0_db:g} dB"
        if point["fer"] > most:
            missed.append(f"MISSED: the FER of {label}")
        low, high = (scientific(end, 1) for end in point["fer_interval"])
        counts = f"{point['frame_errors']} of {point['frames']:,}"
        iterations = f"{point['mean_iterations']:.2f}"
        yield label, scientific(point["fer"], 1), f"{low} to {high}", counts, iterations


def floors(missed: list[str]) -> Iterator[Row]:
    """Far above each waterfall, and with every sample at full scale and a few of them wrong."""
    for name in FLOOR_DESIGNS:
        design = spec.load(source_of(name))
        errors = [0] * 4
        for mode in range(len(design.modes)):
            hard = ref.ebn0_at(design, FULL_SCALE_RAW_BER, mode=mode)
            points = [(db, ref.Link()) for db in (6, 10, 30)] + [(hard, ref.Link("bsc", level=100))]
            for i, (ebn0_db, link) in enumerate(points):
                run = ref.simulate(design, ebn0_db, FLOOR_FRAMES, seed=SEED, link=link, mode=mode)
                errors[i] += run.frame_errors
        if any(errors):
            missed.append(f"MISSED: {name} loses frames far above its waterfall")
        yield name, f"{FLOOR_FRAMES * len(design.modes):,}", *map(str, errors)


def speeds(missed: list[str]) -> Iterator[Row]:
    """CPU time of the whole simulation, for each iteration. The two decoders take turns."""
    for name, ebn0_db in _TIMED.items():
        design = spec.load(name, architecture="layered")
        times: dict[str, list[float]] = {"hars": [], _FLOATING: []}
        for seed in range(_TIMING_ROUNDS):
            for decoder, each in times.items():
                start = time.thread_time()
                iterations = ref.simulate(
                    design, ebn0_db, 512, seed=seed, decoder=decoder
                ).iterations
                each.append((time.thread_time() - start) / iterations * 1e6)
        exact, floating = map(statistics.median, times.values())
        if exact > floating:
            missed.append(f"MISSED: the simulator's speed on {name}")
        yield f"{name} at {ebn0_db:g} dB", f"{exact:.1f}", f"{floating:.1f}"


def main() -> int:
    parser = cli.parser("bench.layered_rates", __doc__, "python -m bench.layered_rates")
    parser.parse_args()
    tables = {
        "layered-rates": (
            rates,
            ("Code", "FER", "95% interval", "Frames wrong", "Mean iterations"),
        ),
        "layered-floors": (floors, ("Design", "Frames", "6 dB", "10 dB", "30 dB", "Full scale")),
        "layered-speed": (speeds, ("µs an iteration", "The layered rule", "layered-min-sum")),
    }
    missed: list[str] = []
    sections = []
    with cli.progress() as bar:
        for name, (measure, header) in bar.track(tables.items(), description="simulating"):
            rows = list(measure(missed))
            figures.record(name, parser.prog, header, rows)
            sections.append(render.Section(name, header, rows))
    render.show([*sections, render.Section("Verdict", notes=missed or ["All figures hold."])])
    return cli.CHECK_FAILED if missed else cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
