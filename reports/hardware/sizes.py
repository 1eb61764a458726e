"""A sweep over sizes: throughput against LUTs."""

from typing import Any

from reports.render import Section
from reports.simulation.error_rate_plot import COLOURS, new_figure, rendered

_ORIGINS = "measured by cocotb and by Yosys on the open flow's Verilog"


def table(sweep: dict[str, Any]) -> Section:
    header = ("Lanes", "Contexts", "Samples a beat", "Clocks a frame", "Mb/s", "LUTs")
    rows = []
    for point in sweep["points"]:
        speed, area = (
            "~" * (point[f"{key}_origin"] != "measured") for key in ("throughput", "lut")
        )
        row = (
            *(str(point[key]) for key in ("lanes", "contexts", "samples_per_beat")),
            f"{speed}{point['clocks_per_frame']:.1f}",
            f"{speed}{point['mbps']:,.0f}",
            f"{area}{point['lut']:,}",
            f"{speed or area}{1000 * point['mbps'] / point['lut']:.1f}",
        )
        rows.append(row)
    note = f"~ marks an estimate; other figures are {_ORIGINS}."
    return Section(_title(sweep), (*header, "Mb/s per 1,000 LUTs"), rows, [note], text_columns=0)


def image(sweep: dict[str, Any]) -> bytes:
    figure, (axes,) = new_figure(7, 4.6)
    kinds: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
    for point in sweep["points"]:
        position = (point["lut"] / 1000, point["mbps"])
        kinds[point["throughput_origin"] == point["lut_origin"] == "measured"].append(position)
        label = f"{point['lanes']}/{point['contexts']}"
        axes.annotate(label, position, xytext=(6, -9), textcoords="offset points", fontsize=8)
    for measured, label in ((True, _ORIGINS), (False, "estimated")):
        if kinds[measured]:
            x, y = zip(*kinds[measured], strict=True)
            face = COLOURS[0] if measured else "none"
            axes.plot(x, y, "o", color=COLOURS[0], markerfacecolor=face, label=label)
    axes.margins(0.1)
    axes.set(xlabel="Thousands of LUTs", ylabel="Coded Mb/s", xlim=(0, None), ylim=(0, None))
    axes.set_title(_title(sweep), parse_math=False, fontsize=11)
    axes.legend(title="Labels are lanes/contexts", fontsize=8, title_fontsize=8, loc="upper left")
    return rendered(figure, "png", sweep, sweep)


def _title(sweep: dict[str, Any]) -> str:
    mode = f" in mode {sweep['mode']}" if sweep.get("mode") else ""
    return (
        f"{sweep['design']}{mode}: {sweep['frames']:,} frames at {sweep['ebn0_db']:g} dB, "
        f"assuming {sweep['clock_mhz']:g} MHz"
    )
