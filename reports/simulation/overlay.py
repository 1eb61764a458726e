"""Saved error-rate curves of several designs, in one figure."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from reports.simulation import error_rate_plot
from reports.simulation.error_rate import axis_of, by_decoder, link_text, sections, short_label
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import encoding_of, read_text, write_atomically
from spec.support.given import as_path
from spec.support.stored import MAX_BYTES, parse_stored, read_stored

FORMAT = "hars-ber"
SUFFIXES = (".pdf", ".svg", ".png")
# In inches: one column of a two-column paper.
_SIZE = (3.5, 2.9)
_REMEDY = "give the .json file of `python -m ref ber -o`"

Saved: TypeAlias = Mapping[str, Any] | str | os.PathLike[str]


def is_curve(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(512)
    is_json = head.decode(encoding_of(head), errors="replace").lstrip().startswith("{")
    return is_json and f'"{FORMAT}"' in read_text(path, MAX_BYTES)


def read_curve(saved: Saved) -> dict[str, Any]:
    if isinstance(saved, Mapping):
        name = Path("the curve")
        document = parse_stored(json.dumps(saved), name, FORMAT, "give a result of ref.curve")
    else:
        document = read_stored(name := as_path(saved), FORMAT, _REMEDY)
    try:
        for point in document["points"]:
            numbers = [point[axis_of(document)], len(short_label(document, point))]
            for quantity in error_rate_plot.USUAL_QUANTITIES:
                low, high = point[f"{quantity}_interval"]
                numbers += point[quantity], low, high
            sum(numbers)
        # Drawing up the tables looks at every other key.
        [*sections(document)]
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(f"{name}: damaged ({type(error).__name__}: {error}): {_REMEDY}") from None
    if not document["points"]:
        raise InputError(f"{name} has no points: let `python -m ref ber` run for longer")
    return document


def plot_curves(
    curves: Saved | Sequence[Saved],
    axes: Any = None,
    *,
    quantity: str = "fer",
    labels: Sequence[str] | None = None,
) -> Any:
    """Draw results of `ref.curve`, or files of `ref ber -o`, with their intervals and a legend.

    It draws on Matplotlib `axes`, or on those of a new figure, and returns them. `quantity` is
    "ber", "fer", "undetected_rate" or "mean_iterations". `labels` has a name for each curve.
    """
    require_package("matplotlib", "plot")
    several = isinstance(curves, Sequence) and not isinstance(curves, str)
    documents = [*map(read_curve, curves if several else [curves])]  # type: ignore[arg-type]
    if quantity not in error_rate_plot.LABELS:
        known = ", ".join(error_rate_plot.LABELS)
        raise InputError(f"unknown quantity {quantity!r}: choose from {known}")
    if len({*map(axis_of, documents)}) != 1:
        raise InputError("give one or more curves, all against Eb/N0 or all against raw BER")
    found = [(each, points) for each in documents for points in by_decoder(each["points"]).values()]
    if any(quantity not in point for _, points in found for point in points):
        raise InputError(f"a curve of an earlier release has no {quantity}: run `ref ber` again")
    names = [labels] if isinstance(labels, str) else list(labels or _labels(found))
    if len(names) != len(found) or len(set(names)) < len(names):
        raise InputError(
            f"the labels {names} do not suit these {len(found)} curves: give each its own, "
            f"in the order {', '.join(_labels(found))}"
        )
    if axes is None:
        _, (axes,) = error_rate_plot.new_figure(*_SIZE)
        axes.tick_params(which="both", labelsize=8)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_fontsize(9)
    drawn = {name: points for name, (_, points) in zip(names, found, strict=True)}
    error_rate_plot.draw_curves(axes, drawn, quantity, axis_of(documents[0]))
    error_rate_plot.legend(axes, fontsize=7)
    return axes


def write(path: Path, curves: Sequence[Path], quantity: str, labels: Sequence[str] | None) -> None:
    """The figure's metadata holds the commands that measured its curves."""
    figure = plot_curves(curves, quantity=quantity, labels=labels).figure
    commands = [read_curve(curve).get("command") for curve in curves]
    write_atomically(path, error_rate_plot.saved(figure, path.suffix[1:].lower(), FORMAT, commands))


def _labels(found: list[tuple[dict[str, Any], list[dict[str, Any]]]]) -> list[str]:
    """The decoders' names, with whatever else tells the curves apart."""
    names = [short_label(document, points[0]) for document, points in found]
    codes = [document["code"]["name"] for document, _ in found]
    if len(set(codes)) > 1:
        names = [n if n == code else f"{n}, {code}" for n, code in zip(names, codes, strict=True)]
    links = [link_text(document) or "bpsk over awgn" for document, _ in found]
    if len(set(links)) > 1:
        names = [f"{name}, {link}" for name, link in zip(names, links, strict=True)]
    return [f"{n} ({i})" if names.count(n) > 1 else n for i, n in enumerate(names, 1)]
