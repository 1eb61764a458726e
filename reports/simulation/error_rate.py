"""Error-rate results as a live table, a final table and CSV."""

import csv
import io
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from reports import cli, render

AXES = {"ebn0_db": "Eb/N0", "raw_ber": "Raw BER"}
_RATES = ("Frames", "Failed", "Undet.", "BER", "95%", "FER", "95%", "Iter.", "Fr./s")
_LEGEND = (
    "95%: confidence interval. Undet.: failed, yet all checks satisfied. "
    "BER counts all n bits. Fr./s: frames simulated a second. "
    "50% to Max: the iterations that this share of the frames stays within. "
    "FER@T: with a limit of T iterations."
)
_LONG_LISTS = ("iteration_histogram", "fer_by_limit")


def scientific(value: float, digits: int = 2) -> str:
    if not value:
        return "0"
    mantissa, exponent = f"{value:.{digits}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def axis_of(document: dict[str, Any]) -> str:
    """The key of a point that tells its noise."""
    return "raw_ber" if document.get("axis") == "raw_ber" else "ebn0_db"


def axis_text(point: dict[str, Any], axis: str) -> str:
    return f"raw BER {point[axis]:.4g}" if axis == "raw_ber" else f"{point[axis]:.4g} dB"


def link_text(document: dict[str, Any]) -> str:
    """Empty for BPSK over AWGN, which is all that the first release had."""
    if not (link := document.get("link")) or not link["level"]:
        return ""
    reads = {"bsc": "hard reads", "flash": "reads of {read_bits} bits"}
    text = reads.get(link["channel"], "{modulation} over {channel}") + ", LLR level {level:g}"
    return text.format(**link)


def title(document: dict[str, Any]) -> str:
    """It names no design, as other decoders may run on the design's code."""
    code = document["code"]
    sent = code.get("sent", code["n"])
    parts = (
        f"{code['name']} ({sent},{code['k']})" + f" from {code['n']} bits" * (sent != code["n"]),
        "the all-zero word" if document["all_zero"] else "random codewords",
        link_text(document),
        f"seed {document['seed']}",
    )
    return ", ".join(filter(None, parts))


def short_label(document: dict[str, Any], point: dict[str, Any]) -> str:
    """Only the design's own decoder bears the design's name."""
    name, colon, settings = point["decoder"].partition(":")
    return str(
        document["design"]["name"] + colon + settings if name == "hars" else point["decoder"]
    )


def by_decoder(points: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    curves: dict[str, list[dict[str, Any]]] = {}
    for point in points:
        curves.setdefault(point["decoder"], []).append(point)
    return curves


def sections(document: dict[str, Any]) -> Iterator[render.Section]:
    axis = axis_of(document)
    heading, *tables = _sections(document, document["points"])
    yield heading
    for table, (decoder, points) in zip(
        tables, by_decoder(document["points"]).items(), strict=True
    ):
        yield table
        crossings = [each for each in document.get("crossings", []) if each["decoder"] == decoder]
        if "fer_by_limit" in points[0]:
            yield _iterations(points, axis, [_crossing(each, axis) for each in crossings])


def show(document: dict[str, Any]) -> None:
    render.show(sections(document))
    cli.console().print(f"\n{_LEGEND}")


@contextmanager
def live(document: dict[str, Any]) -> Iterator[Callable[[list[dict[str, Any]], float], None]]:
    """Gives a function that redraws the last points and the share done, on a terminal."""
    room = max(cli.console(stderr=True).height - 3 - 4 * len(document["decoders"]), 1)
    with render.live() as draw:
        yield lambda points, share: draw(
            _sections(document, [point for point in points if point["frames"]][-room:]), share
        )


def _sections(document: dict[str, Any], points: list[dict[str, Any]]) -> Iterator[render.Section]:
    yield render.Section(title(document))
    axis = axis_of(document)
    for curve in by_decoder(points).values():
        label = curve[0].get("label") or short_label(document, curve[0])
        rows = [_row(point, axis) for point in curve]
        yield render.Section(label, (AXES[axis], *_RATES), rows, text_columns=0)


def _iterations(points: list[dict[str, Any]], axis: str, notes: list[str]) -> render.Section:
    most = max(len(point["fer_by_limit"]) for point in points) - 1
    limits = sorted({most // 4, most // 2, 3 * most // 4} - {0, -1})
    shares = ["Max" if key == "100" else f"{key}%" for key in points[0]["iteration_percentiles"]]
    header = (AXES[axis], *shares, *(f"FER@{limit}" for limit in limits), "Undet.", "95%")
    rows = []
    for point in points:
        rates = point["fer_by_limit"]
        rows.append(
            [
                _noise(point, axis),
                *(
                    "-" if each is None else str(each)
                    for each in point["iteration_percentiles"].values()
                ),
                *(scientific(rates[: limit + 1][-1], 1) if rates else "-" for limit in limits),
                *_rate(point["undetected_rate"], *point["undetected_rate_interval"]),
            ]
        )
    return render.Section("Iterations and undetected errors", header, rows, notes, text_columns=0)


def _crossing(crossing: dict[str, Any], axis: str) -> str:
    target = f"{crossing['quantity'].upper()} {scientific(crossing['target']).replace('.00', '')}"
    if crossing[axis] is None:
        return f"{target}: not found: it needs a point with errors on either side"
    form = "{:.3g}" if axis == "raw_ber" else "{:.2f}"
    low, high = ("?" if end is None else form.format(end) for end in crossing[f"{axis}_interval"])
    value = form.format(crossing[axis])
    where = f"raw BER {value}" if axis == "raw_ber" else f"Eb/N0 = {value} dB"
    return f"{target} at {where} (95%: {low} to {high})"


def _noise(point: dict[str, Any], axis: str) -> str:
    value = point[axis]
    return f"{value:.2f}" if axis == "ebn0_db" and round(value, 2) == value else f"{value:g}"


def _row(point: dict[str, Any], axis: str) -> list[str]:
    speed = point["frames_per_second"]
    return [
        _noise(point, axis),
        *(f"{point[key]:,}" for key in ("frames", "frame_errors", "undetected_errors")),
        *_rate(point["ber"], *point["ber_interval"]),
        *_rate(point["fer"], *point["fer_interval"]),
        f"{point['mean_iterations']:.1f}",
        f"{speed / 1000:.0f}k" if speed >= 10_000 else f"{speed:.0f}",
    ]


def _rate(value: float, low: float, high: float) -> tuple[str, str]:
    if not value:
        return "0", f"<{scientific(high, 1)}"
    return scientific(value), f"-{100 * (1 - low / value):.0f}/+{high / value - 1:.0%}"


def csv_text(document: dict[str, Any]) -> str:
    """A row per point. Each row repeats the settings, so that files can be joined and sorted."""
    design = {key: value for key, value in document["design"].items() if key != "code"}
    shared = {key: document[key] for key in ("seed", "all_zero", "limits", "generator", "command")}
    shared |= {"code": document["code"], "design": design, "link": document.get("link")}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for index, point in enumerate(document["points"]):
        row = {}
        for key, value in point.items():
            if key.endswith("_interval"):
                name = key.removesuffix("_interval")
                row[f"{name}_low"], row[f"{name}_high"] = value
            elif key == "iteration_percentiles":
                row |= {f"iterations_p{percent}": each for percent, each in value.items()}
            elif key not in _LONG_LISTS:
                row[key] = value
            # Columns of later releases follow these, so that none moves.
            if key == "settings":
                row |= {"format": document["format"], "version": document["version"], **shared}
        if not index:
            writer.writerow(row)
        # No cell is taken for a formula, as a design's name starts with a letter or a digit.
        writer.writerow(json.dumps(v) if isinstance(v, dict) else v for v in row.values())
    return text.getvalue()
