"""Error-rate curves as PNG, SVG or PDF. Matplotlib is imported only when one is drawn."""

import io
import json
import textwrap
from importlib.util import find_spec
from typing import Any

from reports.simulation.error_rate import axis_of, by_decoder, short_label, title
from spec.support.extras import missing

# Okabe and Ito's colours stay apart for colour-blind readers; the markers do so in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DPX*<>"
LABELS = {
    "ber": "Bit error rate",
    "fer": "Frame error rate",
    "undetected_rate": "Undetected error rate",
    "mean_iterations": "Mean iterations",
}
USUAL_QUANTITIES = ("ber", "fer", "mean_iterations")
_AXIS_LABELS = {"ebn0_db": "Eb/N0 (dB)", "raw_ber": "Raw bit error rate"}


def why_unavailable() -> str | None:
    return None if find_spec("matplotlib") else missing("matplotlib", "plot")


def new_figure(width: float, height: float, rows: int = 1, columns: int = 1) -> tuple[Any, Any]:
    """A figure and a flat list of its axes."""
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for each in axes:
        each.grid(which="major", color="0.85")
        each.set_axisbelow(True)
    return figure, axes


def draw_curves(
    axes: Any, curves: dict[str, list[dict[str, Any]]], quantity: str, axis: str = "ebn0_db"
) -> None:
    """With 95% intervals. A point without errors is a triangle at its bound, or on BER nothing."""
    # A later call on the same axes goes on with the next colour.
    drawn = len(axes.get_legend_handles_labels()[0])
    for index, (label, points) in enumerate(curves.items(), drawn):
        colour, marker = COLOURS[index % len(COLOURS)], _MARKERS[index % len(_MARKERS)]
        rows = sorted((p[axis], p[quantity], *p[f"{quantity}_interval"]) for p in points)
        bounds = [row for row in rows if not row[1] and quantity != "mean_iterations"]
        seen = [row for row in rows if row not in bounds]
        x, y, low, high = ([row[column] for row in seen] for column in range(4))
        # A legend leaves out a label that starts with an underscore.
        label = f" {label}" if label.startswith("_") else label
        axes.plot(x, y, color=colour, marker=marker, markersize=4, linewidth=1.2, label=label)
        axes.vlines(x, low, high, color=colour, linewidth=0.8)
        for noise, _, _, bound in bounds if quantity != "ber" else ():
            axes.plot(noise, bound, "v", color=colour, markerfacecolor="none")
    axes.set(xlabel=_AXIS_LABELS[axis], ylabel=LABELS[quantity])
    if quantity == "mean_iterations":
        axes.set_ylim(bottom=0)
    else:
        axes.set_yscale("log")
        axes.grid(which="minor", axis="y", color="0.95")


def legend(axes: Any, fontsize: int) -> None:
    for text in axes.legend(fontsize=fontsize).get_texts():
        # Matplotlib would take text between dollar signs for a formula.
        text.set_parse_math(False)


def rendered(figure: Any, kind: str, document: dict[str, Any], record: object) -> bytes:
    """The image, with the command printed below it and `record` in its metadata."""
    width = int(figure.get_figwidth() * 17)
    footer = textwrap.fill(document["command"], width, break_on_hyphens=False)
    figure.supxlabel(footer, fontsize=7, color="0.35", parse_math=False)
    return saved(figure, kind, document["format"], record, dpi=110)


def saved(figure: Any, kind: str, name: str, record: object, dpi: int = 300) -> bytes:
    """The same figure always gives the same bytes."""
    import matplotlib

    described = "Subject" if kind == "pdf" else "Description"
    metadata: dict[str, Any] = {"Title": name, described: json.dumps(record)}
    metadata |= {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})
    output = io.BytesIO()
    # Publishers refuse the Type 3 fonts that a PDF would get by default.
    settings: Any = {"svg.hashsalt": "hars", "svg.fonttype": "none", "pdf.fonttype": 42}
    with matplotlib.rc_context(settings):
        figure.savefig(output, format=kind, dpi=dpi, metadata=metadata)
    return output.getvalue()


def image(document: dict[str, Any], kind: str) -> bytes:
    figure, panels = new_figure(11, 4.2, columns=len(USUAL_QUANTITIES))
    curves = {
        short_label(document, each[0]): each for each in by_decoder(document["points"]).values()
    }
    for axes, quantity in zip(panels, USUAL_QUANTITIES, strict=True):
        draw_curves(axes, curves, quantity, axis_of(document))
    legend(panels[0], fontsize=8)
    figure.suptitle(title(document), parse_math=False)
    return rendered(figure, kind, document, document)
