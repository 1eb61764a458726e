"""Each standard rate's curve beside min-sum, and the calibrations that the presets carry."""

import subprocess
import sys
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import spec
from bench import figures
from ref.runs import records, workers
from ref.runs.crossing import crossing as crossing_at
from ref.runs.point import Limits, Point
from ref.runs.runner import run_point
from ref.runs.store import Store
from reports import cli, render
from reports.simulation import error_rate_plot
from spec.design_file import to_toml
from spec.resources import data_file
from spec.support.extras import require_package
from spec.support.files import write_atomically
from spec.support.numbers import whole
from spec.support.stored import write_json

FOLDER = Path("build", "rates")
CODES = list(data_file("parameters"))
DECODERS = {
    "HARS, 300 iterations": "hars",
    "Flooding min-sum, 10": "min-sum:iterations=10",
    "Layered min-sum, 20": "layered-min-sum:iterations=20",
}
LIMITS = Limits(frames=400_000, frame_errors=100)
TARGET_BER = 1e-5
STEP_DB = 0.25

Curve = list[dict[str, Any]]


def calibrate() -> None:
    """Writes what spec/data/parameters.toml holds. Finished codes are kept."""
    tables = {}
    for name in CODES:
        output = FOLDER / f"{name}.toml"
        effort = "1" if name == "wimax-1056-r12" else "0.2"
        if not output.exists():
            command = ["ref", "calibrate", name, "--neutral", "--effort", effort, "-o", str(output)]
            subprocess.run([sys.executable, "-m", *command], check=False)
        tables[name] = asdict(spec.load(output).parameters)
    comment = "Calibrated parameters, as `python -m bench.rates --calibrate` writes them."
    write_atomically(FOLDER / "parameters.toml", to_toml(tables, comment))
    cli.say(f"Wrote {FOLDER / 'parameters.toml'}")


def measure(design: spec.Design, decoder: str, pool: workers.Workers) -> Curve:
    """From the top of the waterfall to the first point well below the target."""
    store, curve = Store(FOLDER / "progress", cli.warn), []
    for step in count(round((4 * design.code.rate - 0.5) / STEP_DB)):
        point = Point(design, decoder, step * STEP_DB)
        progress = run_point(point, LIMITS, pool, store)
        curve.append(records.point_record(point, LIMITS, progress))
        if progress.counts.ber < TARGET_BER / 3:
            break
    return curve


def crossing(curve: Curve, quantity: str) -> float:
    """A quantity's value where the curve meets the target."""
    value = crossing_at(curve, "ber", TARGET_BER, quantity)
    assert value is not None, "the point below the target has no errors: raise LIMITS"
    return value


def table(curves: dict[str, dict[str, Curve]]) -> render.Section:
    rows = []
    for name, by_decoder in curves.items():
        needed = (f"{crossing(curve, 'ebn0_db'):.2f}" for curve in by_decoder.values())
        hars = next(iter(by_decoder.values()))
        rows.append((name, *needed, f"{crossing(hars, 'mean_iterations'):.0f}"))
    header = ("Code", *DECODERS, "HARS mean iterations")
    return render.Section(f"Eb/N0 in dB at BER {TARGET_BER:g}", header, rows)


def plot(document: dict[str, Any]) -> bytes:
    figure, panels = error_rate_plot.new_figure(10, 7.5, rows=3, columns=4)
    for axes, (name, curves) in zip(panels, document["curves"].items(), strict=False):
        error_rate_plot.draw_curves(axes, curves, "ber")
        axes.set(title=name, xlim=(1.25, 5.75), ylim=(3e-7, 0.2), xticks=range(2, 6))
        axes.minorticks_off()
    for index, axes in enumerate(panels):
        axes.set_ylabel("" if index % 4 else axes.get_ylabel())
        if index >= len(CODES):
            axes.set_axis_off()
    panels[len(CODES)].legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    return error_rate_plot.rendered(figure, "png", document, document["command"])


def run() -> int:
    parser = cli.parser("bench.rates", __doc__, "python -m bench.rates")
    parser.add_argument("--jobs", type=whole(1, 1024), help="cores to use (all)")
    parser.add_argument("--calibrate", action="store_true", help="recalibrate every rate instead")
    arguments = parser.parse_args()
    if arguments.calibrate:
        calibrate()
        return cli.OK
    require_package("matplotlib", "plot")
    with (
        workers.threads(arguments.jobs or workers.available_cores()) as pool,
        cli.progress() as bar,
    ):
        curves = {
            name: {label: measure(spec.load(name), d, pool) for label, d in DECODERS.items()}
            for name in bar.track(CODES, description="Simulating")
        }
    document = records.header("hars-rates", "python -m bench.rates") | {"curves": curves}
    write_json(FOLDER / "rates.json", document)
    write_atomically(FOLDER / "rates.png", plot(document))
    section = table(curves)
    figures.record("rates", parser.prog, section.header, section.rows)
    render.show([section])
    cli.say(f"Wrote rates.json and rates.png in {FOLDER}")
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(run, spec.InputError))
