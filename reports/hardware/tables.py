"""A summary laid out as tables. Each figure is shown with where it comes from."""

import shlex
from collections.abc import Iterable, Iterator
from typing import Any

from reports.hardware import quoted
from reports.hardware.results import STEP_NAMES
from reports.hardware.routing import routing_origin
from reports.hardware.summary import STAGES, Summary
from reports.render import Section
from reports.vendor.tables import RESOURCE_NAMES, amount, share, stale_mark, vendor_section
from spec.support import ecp5

_LUT_USES = {"lut_ram": "in LUT RAM", "shift_registers": "in shift registers"}
_FAILURES_SHOWN = 3
_SPEEDS = {
    "clocks_per_frame": "Clocks\na frame",
    "mbps": "Mb/s",
    "mean_latency_us": "Mean\nlatency\n(us)",
    "worst_latency_us": "Worst\nlatency\n(us)",
}

Table = tuple[list[str], list[list[str]]]  # the header and the rows


def sections(summary: Summary) -> Iterator[Section]:
    if summary["project"]:
        yield _overview(summary)
        if len(summary["project"]["modes"]) > 1:
            yield _modes(summary["project"])
        yield _throughput(summary)
        if summary["board"]:
            yield board_section(summary["board"])
        yield from resource_sections(summary)
    if summary["routing"]:
        yield routing_section(summary)
    yield from map(vendor_section, summary["vendor"])


def resource_sections(summary: Summary) -> Iterator[Section]:
    yield _resources(summary)
    if summary["synthesis"]:
        yield _blocks(summary["synthesis"])


def board_section(board: dict[str, Any]) -> Section:
    """The paper's throughput table, with the mismatches."""

    def cells(figures: dict[str, Any]) -> list[str]:
        return _cells(figures, ("mean_iterations", "mbps", "mean_latency_us"))

    rows, several = [], len({point["mode_name"] for point in board["points"]}) > 1
    for point in board["points"]:
        counts = [f"{point[key]:,}" for key in ("sent", "mismatches")]
        label = point["mode_name"] if several else "this board"
        rows.append([_noise(point), label, *cells(point), *counts])
        if point["paper"]:
            rows.append(["", "paper", *cells(point["paper"]), "128", "-"])
    notes = [
        f"Clocks counted by {board['tool']}, in batches of {board['batch_frames']} frames, seed "
        f"{board['seed']}. Mb/s counts code bits, and assumes the clock that design.json states."
    ]
    if any(point["paper"] for point in board["points"]):
        notes.append(f"The paper's rows are quoted, at {quoted.CLOCK_MHZ:g} MHz, on other frames.")
    cut = " (unfinished)" if board["unfinished"] else ""
    title = f"On the test system at {board['clock_mhz']:.5g} MHz{cut}{stale_mark(board)}"
    header = [
        _noise_heading(board["points"]),
        "",
        "Mean\niterations",
        "Mb/s",
        "Mean\nlatency\n(us)",
    ]
    return Section(title, [*header, "Frames", "Mismatches"], rows, notes, text_columns=2)


def routing_section(summary: Summary) -> Section:
    routing = summary["routing"]
    used, available, path = routing["resources"], routing["available"], routing["critical_path"]
    rows = [
        [name, f"{used[key]:,}", f"{available[key]:,}", share(used[key], available[key])]
        for key, name in ecp5.RESOURCE_NAMES.items()
    ]
    verdict = "met" if routing["fmax_mhz"] >= routing["target_mhz"] else "MISSED"
    title = (
        f"Routed on {routing['part']}: {routing['fmax_mhz']:.2f} MHz; "
        f"the target of {routing['target_mhz']:.5g} MHz is {verdict}{stale_mark(routing)}"
    )
    notes = [
        f"By {routing_origin(routing)}.",
        f"Critical path: {path['delay_ns']:.2f} ns, {path['routing_ns']:.2f} of them in wires, "
        f"from {path['from']} to {path['to']}.",
    ]
    return Section(title, ["", "Used", "Of", "Share"], rows, notes)


def _overview(summary: Summary) -> Section:
    project = summary["project"]
    rows, failures, notes = [], [], [f"Note: {note}." for note in project["notes"]]
    ran_on: dict[str, list[str]] = {}
    for step, result in summary["steps"].items():
        name = _step_name(step, quick=bool(result.get("quick")))
        verdict = "passed" if result["passed"] else "FAILED"
        rows.append([name, verdict + stale_mark(result), result["tool"]])
        found = [text.partition("\n")[0] for text in result["failures"]]
        failures += [f"FAILED, {name}: {text}" for text in found[:_FAILURES_SHOWN]]
        if more := len(found[_FAILURES_SHOWN:]):
            failures.append(f"FAILED, {name}: and {more} more")
        if result.get("rtl"):
            ran_on.setdefault(_verilog(result), []).append(name)
        if command := result.get("vitis_command"):
            notes += ["Vitis's Verilog was NOT tested. Run:", f"  {command}"]
        if result["stale"]:
            first, *others = result["changed"]
            files = f"{first} and {len(others)} more" if others else first
            notes += [f"STALE: {files} changed. Run again:", f"  {result['command']}"]
    where = [f"The {' and the '.join(names)} ran on {place}." for place, names in ran_on.items()]
    if running := summary["running"]:
        where.append(f"Still running: {', '.join(map(_step_name, running))}.")
    modes = len(project["modes"])
    codes = f"{modes} modes" if modes > 1 else f"N = {project['n']}, M = {project['m']}"
    title = f"{project['name']}: {codes}; {project['title']}; {project['part']}"
    return Section(title, ["Step", "Result", "Tool"], rows, failures + where + notes, 3)


def _step_name(step: str, *, quick: bool = False) -> str:
    folder, _, step = step.rpartition("/")
    return "test system's " * bool(folder) + "quick " * quick + STEP_NAMES.get(step, step)


def _modes(project: dict[str, Any]) -> Section:
    encodes = project["role"] == "encoder"
    columns = {"N": "n", "M": "m", "Z": "z"}
    columns |= {"Bits\nin": "k"} if encodes else {"Samples\nin": "samples"}
    columns |= {
        "Bits\nout": "bits",
        "Clocks\n" + ("a frame" if encodes else "an iteration"): "iteration_clocks",
    }
    rows = [
        [str(index), mode["name"], *(f"{mode[k]:,}" if mode[k] else "-" for k in columns.values())]
        for index, mode in enumerate(project["modes"])
    ]
    return Section("Modes", ["Mode", "Code", *columns], rows, text_columns=2)


def _verilog(result: dict[str, Any]) -> str:
    origin = result.get("rtl_origin")
    return f"the Verilog in {result['rtl']}" + (f" (origin: {origin})" if origin else "")


def _throughput(summary: Summary) -> Section:
    throughput, project = summary["throughput"], summary["project"]
    if not throughput or not throughput["points"]:
        hint = f"Not measured. Run: python -m verif {shlex.quote(project['path'])}"
        return Section("Throughput", notes=[hint])
    points, several = throughput["points"], len(project["modes"]) > 1
    encodes = project["role"] == "encoder"
    header, rows = _encoder_table(points) if encodes else _decoder_table(points, several)
    frames = " or ".join(f"{count:,}" for count in sorted({point["frames"] for point in points}))
    busy = "the mode's clocks an iteration" if several else project["modes"][0]["iteration_clocks"]
    has_occupancy = not encodes and points[0]["occupancy"] is not None
    notes = [
        f"Clocks measured by {throughput['tool']} on {_verilog(throughput)}, "
        f"{frames} frames a point, seed {throughput['seed']}. "
        + (f"Occupancy is {busy} x iterations / clocks. " if has_occupancy else "")
        + "Mb/s counts code bits, as sent.",
        f"The clock of {throughput['clock_mhz']:.4g} MHz is from {throughput['clock_origin']}.",
    ]
    if density := points[-1].get("bits_per_clock_per_klut"):
        origin, last = summary["resources_origin"], points[-1]
        noise = f"a raw BER of {_noise(last)}" if "raw_ber" in last else f"{last['ebn0_db']:g} dB"
        where = f"At {noise}" + f" in mode {last['mode']}" * several
        if encodes:
            where = f"For {last['mode_name']}"
        notes.append(
            f"{where} that is {density:.2f} bits a clock per kLUT, "
            f"with LUTs {STAGES[origin['stage']]}{stale_mark(origin)}."
        )
    if any(point["paper"] for point in points):
        notes.append(
            f"The paper's rows are quoted: 128 frames each, at {quoted.CLOCK_MHZ:g} MHz. "
            "Its batches differ from ours, so occupancy is the fair comparison."
        )
    failed = "" if throughput["passed"] else " (the regression FAILED)"
    title = f"Throughput at {throughput['clock_mhz']:.4g} MHz{stale_mark(throughput)}{failed}"
    return Section(title, header, rows, notes, text_columns=2)


def _decoder_table(points: list[dict[str, Any]], several: bool) -> Table:
    def cells(point: dict[str, Any]) -> list[str]:
        occupancy = "-" if point["occupancy"] is None else f"{point['occupancy']:.1%}"
        return [*_cells(point, ["mean_iterations", *_SPEEDS]), occupancy]

    rows = []
    for point in points:
        label = f"mode {point['mode']}" if several else "this core"
        rows.append([_noise(point), label, *cells(point)])
        if point["paper"]:
            rows.append(["", "paper", *cells(point["paper"])])
    header = [_noise_heading(points), "", "Mean\niterations", *_SPEEDS.values(), "Lane\noccupancy"]
    return header, rows


def _noise(point: dict[str, Any]) -> str:
    return f"{point['raw_ber']:g}" if "raw_ber" in point else f"{point['ebn0_db']:.2f}"


def _noise_heading(points: list[dict[str, Any]]) -> str:
    """All points of one run are on the same link."""
    link = points[0].get("link") if points else None
    if not link:
        return "Eb/N0\n(dB)"
    if "raw_ber" not in points[0]:
        return f"Eb/N0 (dB),\n{link['modulation']},\n{link['channel']}"
    return f"Raw BER,\n{link['channel']}" + (
        f",\n{link['read_bits']} bits" if "read_bits" in link else ""
    )


def _encoder_table(points: list[dict[str, Any]]) -> Table:
    rows = [[str(point["mode"]), point["mode_name"], *_cells(point, _SPEEDS)] for point in points]
    return ["Mode", "Code", *_SPEEDS.values()], rows


def _cells(point: dict[str, Any], keys: Iterable[str]) -> list[str]:
    return [f"{point[key]:,.1f}" if key in point else "-" for key in keys]


def _resources(summary: Summary) -> Section:
    project, synthesis, paper = summary["project"], summary["synthesis"], summary["paper"]
    columns: dict[str, dict[str, Any]] = {}
    notes = []
    measure = f"Run: python -m hls synth {shlex.quote(project['path'])}"
    if summary["estimate"] and summary["resources_origin"]["stage"] == "plan":
        columns["Estimate"] = summary["estimate"]["resources"]
        notes += [f"Not measured: {STAGES['plan']}, for the 7 series.", measure]
    if synthesis:
        columns[f"Yosys{stale_mark(synthesis)}"] = synthesis["resources"]
        notes.append(f"{synthesis['tool']} for the 7 series, {STAGES['yosys']}.")
    for stage in STAGES:
        entries = [e for e in summary["vendor"] if e["stage"] == stage and e["resources"]]
        if entries:
            entry = min(entries, key=lambda entry: entry["stale"])
            name = "Vitis HLS" if stage == "estimate" else "Vivado"
            columns[f"{name}\n{stage}{stale_mark(entry)}"] = entry["resources"]
    if not columns:
        return Section("Resources", notes=[f"Not measured. {measure}"])

    header = ["", *columns]
    rows = [
        [name, *(amount(column[key]) for column in columns.values())]
        for key, name in RESOURCE_NAMES.items()
    ]
    if available := project["available"]:
        header.append("Share of\nthe part")
        for row, key in zip(rows, RESOURCE_NAMES, strict=True):
            row.append(share(summary["resources"][key], available[key]))
        if len(columns) > 1:
            origin = summary["resources_origin"]
            notes.append(f"The share is by {origin['tool']}, {STAGES[origin['stage']]}.")
        if any(summary["resources"][key] > available[key] for key in RESOURCE_NAMES):
            options = " or ".join(key.replace("_", " ") for key in project["shrink_by"])
            remedy = f"fewer {options}" if options else "a larger part"
            notes.append(f"The core does not fit {project['part']}: use {remedy}.")
    else:
        notes.append(f"The size of {project['part']} is not known until Vitis reports it.")
    if paper:
        header.append("Paper")
        for row, key in zip(rows, RESOURCE_NAMES, strict=True):
            row.append(amount(paper["resources"][key]))
        notes.append(f"Paper: {paper['origin']}.")
    if synthesis:
        path = synthesis["longest_path"]
        notes.append(
            f"Longest path by Yosys: {path['delay_ns']:.2f} ns in cells, without wires, "
            f"from {path['from']} to {path['to']}."
        )
    return Section("Resources", header, rows, notes)


def _blocks(synthesis: dict[str, Any]) -> Section:
    total = synthesis["resources"]["lut"]
    rows = [
        [block, *(amount(used[key]) for key in RESOURCE_NAMES), share(used["lut"], total)]
        for block, used in sorted(synthesis["blocks"].items(), key=lambda item: -item[1]["lut"])
    ]
    kinds = ", ".join(
        f"{luts:,} {_LUT_USES.get(kind, kind)}" for kind, luts in synthesis["lut_kinds"].items()
    )
    title = f"Resources by block, from Yosys{stale_mark(synthesis)}"
    header = ["Block", *RESOURCE_NAMES.values(), "Share of LUTs"]
    return Section(title, header, rows, [f"LUTs by use: {kinds}."])
