"""Draws the README's plot from the recorded figures. It measures nothing itself."""

import sys
from typing import Any

from bench import figures
from reports import cli
from reports.simulation import error_rate_plot
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import write_atomically

IMAGE = figures.ROOT / "docs" / "images" / "headline.png"
COMMAND = "python -m bench.headline"
POINTS = (3.0, 3.5, 4.0)
# For each preset: the recorded table of its hardware, and its column in "parallel-rates".
CORES = {
    "wimax-parallel": ("parallel-cores", "wimax-parallel, 1,000"),
    "wimax": ("cores", "wimax, 300"),
}


def plotted() -> dict[str, dict[str, Any]]:
    """The image carries these in its metadata, by which a test sees that it is current."""
    tables = figures.recorded()
    return {
        preset: {
            "luts": figures.number(tables[hardware]["LUTs"][preset]),
            "mbps": figures.number(tables[hardware]["Coded Mb/s, assuming 60 MHz"][preset]),
            "fer": [
                figures.number(tables["parallel-rates"][f"FER at {p:g} dB"][column]) for p in POINTS
            ],
        }
        for preset, (hardware, column) in CORES.items()
    }


def draw(cores: dict[str, dict[str, Any]]) -> bytes:
    figure, (size, errors) = error_rate_plot.new_figure(8.5, 3.1, columns=2)
    for (preset, core), colour in zip(cores.items(), error_rate_plot.COLOURS, strict=False):
        point = core["luts"] / 1000, core["mbps"]
        size.plot(*point, "o", color=colour)
        size.annotate(preset, point, xytext=(7, 3), textcoords="offset points", color=colour)
        _, label = CORES[preset]
        errors.semilogy(POINTS, core["fer"], "o-", color=colour, markersize=4, label=label)
    size.set(xlabel="Thousands of LUTs, by Yosys", ylabel="Coded Mb/s at 4 dB,\nassuming 60 MHz")
    size.set_xlim(0, 1.3 * max(core["luts"] for core in cores.values()) / 1000)
    size.set_ylim(0, 1.15 * max(core["mbps"] for core in cores.values()))
    errors.set(xlabel="Eb/N0 (dB)", ylabel="Frame error rate", xticks=POINTS)
    errors.legend(title="Preset, iteration limit", fontsize=8, title_fontsize=8)
    document = {"format": "hars-headline", "command": COMMAND}
    return error_rate_plot.rendered(figure, "png", document, cores)


def main() -> int:
    cli.parser("bench.headline", __doc__, COMMAND).parse_args()
    require_package("matplotlib", "plot")
    write_atomically(IMAGE, draw(plotted()))
    cli.say(f"Wrote {IMAGE.relative_to(figures.ROOT)}")
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
