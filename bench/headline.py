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
# For each preset, the recorded table, row and column of its LUTs.
LUTS = {
    "wimax-parallel": ("parallel-cores", "LUTs", "wimax-parallel"),
    "wimax-cascade": ("cascade-cores", "LUTs", "wimax-cascade"),
    "wimax-layered": ("layered-cores", "LUTs", "wimax-layered"),
    "wimax": ("cores", "LUTs", "wimax"),
}
FRAME_BITS = 1056


def plotted() -> dict[str, dict[str, Any]]:
    """The image carries these in its metadata, by which a test sees that it is current."""
    tables = figures.recorded()

    def curve(quantity: str, preset: str) -> list[list[float]]:
        return [
            [figures.number(label), figures.number(cells[preset])]
            for label, cells in tables["architectures"].items()
            if label.startswith(f"{quantity} at ") and preset in cells
        ]

    return {
        preset: {
            "luts": figures.number(tables[table][row][column]),
            "fer": sorted(curve("FER", preset)),
            "clocks": sorted(curve("Clocks a frame", preset)),
        }
        for preset, (table, row, column) in LUTS.items()
    }


def draw(cores: dict[str, dict[str, Any]]) -> bytes:
    figure, (errors, speed) = error_rate_plot.new_figure(8.5, 3.3, columns=2)
    styles = zip(error_rate_plot.COLOURS, ("o-", "s-", "^--", "d-"), strict=False)
    for (preset, core), (colour, style) in zip(cores.items(), styles, strict=True):
        look = {"color": colour, "markersize": 4, "label": preset}
        errors.semilogy(*zip(*core["fer"], strict=True), style, **look)
        points, clocks = zip(*core["clocks"], strict=True)
        per_klut = [1000 * FRAME_BITS / each / core["luts"] for each in clocks]
        speed.semilogy(points, per_klut, style, **look)
    errors.set(xlabel="Eb/N0 (dB)", ylabel="Frame error rate", xticks=points)
    speed.set(xlabel="Eb/N0 (dB)", ylabel="Coded bits a clock per kLUT", xticks=points)
    speed.legend(fontsize=8)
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
