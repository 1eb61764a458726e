"""Everything known about a project or a set of vendor reports, as `--json` prints it."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from reports import vendor
from reports.hardware import quoted
from reports.hardware.board import board_entry
from reports.hardware.results import read_results, running_steps, vendor_reports
from reports.hardware.routing import routing_entry, routing_origin
from reports.hardware.throughput import point_figures
from spec.support.errors import InputError
from spec.support.given import AnyPath, as_path, as_paths
from spec.support.locks import locked
from spec.support.manifest import Manifest, read_manifest
from spec.support.parts import capacity

Summary = dict[str, Any]

STAGES = {
    "plan": "estimated from the core's structure",
    "estimate": "estimated before synthesis",
    "unstated": "at a stage that the report does not state",
    "yosys": "measured after synthesis, before routing",
    "synthesis": "measured after synthesis, before routing",
    "placed": "measured after placement",
    "routed": "measured after routing",
}
_STEP_DETAILS = ("quick", "rtl", "rtl_origin", "vitis_command")
# The results that can hold batches. A whole regression is preferred to a part of one.
_TIMED_STEPS = ("verif", "replay", "coverage")
_HARDWARE_KEYS = ("architecture", "title", "lanes", "groups", "contexts", "part", "clock_mhz")
_RESOURCES = ("lut", "ff", "bram36", "dsp")


def summarize_project(folder: AnyPath) -> Summary:
    """An emitted project's results, with the reports that Vitis left in it."""
    summary, folder = _blank(), as_path(folder, "folder")
    try:
        with locked(folder, shared=True):
            _add_project(summary, folder)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, ZeroDivisionError) as error:
        raise InputError(
            f"{folder}: design.json or a file in results/ has a missing or impossible value "
            f"({error!r}): delete results/ and emit the project again"
        ) from None
    return _with_resources(summary)


def summarize_files(files: Iterable[AnyPath] | AnyPath) -> Summary:
    """Reports of Vitis HLS and Vivado."""
    entries = [_vendor_entry(path, stale=False) for path in as_paths(files, "files")]
    return _with_resources(_blank() | {"vendor": entries})


def _blank() -> Summary:
    parts = (
        "project",
        "resources",
        "resources_origin",
        "estimate",
        "synthesis",
        "routing",
        "throughput",
        "board",
        "paper",
    )
    stamp = {"format": "hars-report", "version": 1}
    return {**stamp, **dict.fromkeys(parts), "steps": {}, "running": [], "vendor": []}


def _with_resources(summary: Summary) -> Summary:
    sources = [summary["estimate"] or {}, summary["synthesis"] or {}, *summary["vendor"]]
    if best := _most_final([entry for entry in sources if entry.get("resources")]):
        summary["resources"] = best["resources"]
        summary["resources_origin"] = {key: best[key] for key in ("tool", "stage", "path", "stale")}
        for point in summary["throughput"]["points"] if summary["throughput"] else []:
            bits, luts = point["bits_per_clock"], best["resources"]["lut"]
            point["bits_per_clock_per_klut"] = 1000 * bits / luts if luts else None
    return summary


def _vendor_entry(path: Path, *, stale: bool) -> dict[str, Any]:
    report = vendor.read(path)
    entry = {"path": str(path), "stale": stale, **asdict(report)}
    for stored, violation in zip(entry["violations"], report.violations, strict=True):
        stored["text"] = str(violation)
    return entry


def _most_final(entries: list[dict[str, Any]]) -> dict[str, Any] | None:
    order = list(STAGES)
    return max(entries, key=lambda e: (not e["stale"], order.index(e["stage"])), default=None)


def _add_project(summary: Summary, folder: Path) -> None:
    manifest, results = read_manifest(folder), read_results(folder)
    hardware, summary["running"] = manifest.hardware, running_steps(folder)
    found = vendor_reports(folder, results, manifest.board, summary["running"])
    summary["vendor"] = [_vendor_entry(path, stale=stale) for path, stale in found]
    own = (e["available"] for e in summary["vendor"] if e["available"] and not e["stale"])
    summary["project"] = {
        "path": str(folder),
        "name": manifest.name,
        "role": manifest.role,
        "n": manifest.code.n,
        "m": manifest.code.m,
        **{key: getattr(hardware, key) for key in _HARDWARE_KEYS},
        "shrink_by": list(hardware.shrink_by),
        "modes": [asdict(mode) for mode in manifest.modes],
        "available": capacity(hardware.part) or next(own, None),
        "notes": list(manifest.notes),
    }
    if manifest.paper_decoder:
        summary["paper"] = {"origin": quoted.ORIGIN, "resources": quoted.RESOURCES}
    if manifest.estimate:
        summary["estimate"] = {
            "tool": manifest.generator,
            "stage": "plan",
            "path": str(folder / "design.json"),
            "stale": False,
            "resources": _counts(manifest.estimate),
        }
    steps = dict(results)
    if tester := manifest.tester:
        steps |= {f"tester/{s}": r for s, r in read_results(folder / tester.folder).items()}
    failures_first = sorted(steps.items(), key=lambda step: step[1]["passed"])
    summary["steps"] = {step: _step(result) for step, result in failures_first}
    if "resources" in results.get("synth", {}):
        summary["synthesis"] = _synthesis(results["synth"], folder)
    if results.get("route", {}).get("fmax_mhz"):
        summary["routing"] = routing_entry(results["route"])
    timed = [results[step] for step in _TIMED_STEPS if results.get(step, {}).get("points")]
    if timed := [result for result in timed if _knows_modes(result, manifest)]:
        freshest = min(timed, key=lambda result: bool(result["changed"]))
        summary["throughput"] = _throughput(freshest, summary, manifest)
    if "serial" in results and _knows_modes(results["serial"], manifest):
        summary["board"] = board_entry(results["serial"], manifest)


def _knows_modes(result: dict[str, Any], manifest: Manifest) -> bool:
    """A stale result may name modes that the project no longer has."""
    return all(point.get("mode", 0) < len(manifest.modes) for point in result["points"])


def _step(result: dict[str, Any]) -> dict[str, Any]:
    return {
        "passed": result["passed"],
        "stale": bool(result["changed"]),
        "changed": result["changed"],
        "failures": [str(failure) for failure in result.get("failures", ())],
        "tool": str(result["tool"]),
        "command": str(result["command"]),
        **{key: result[key] for key in _STEP_DETAILS if key in result},
    }


def _counts(resources: dict[str, Any]) -> dict[str, Any]:
    return {k: (float if k == "bram36" else int)(resources[k]) for k in _RESOURCES}


def _synthesis(result: dict[str, Any], folder: Path) -> dict[str, Any]:
    path = result["longest_path"]
    return {
        "tool": str(result["tool"]),
        "stage": "yosys",
        "path": str(folder / "results" / "synth.json"),
        "stale": bool(result["changed"]),
        "resources": _counts(result["resources"]),
        "lut_kinds": {kind: int(luts) for kind, luts in result["lut_kinds"].items()},
        "blocks": {block: _counts(used) for block, used in result["blocks"].items()},
        "longest_path": {
            "delay_ns": float(path["delay_ns"]),
            "from": path["from"],
            "to": path["to"],
        },
    }


def _throughput(result: dict[str, Any], summary: Summary, manifest: Manifest) -> dict[str, Any]:
    mhz, origin = _clock(summary, result["rtl"])
    points = [point_figures(point, manifest, mhz) for point in result["points"] if point["batches"]]
    for point in points:
        comparable = summary["paper"] and "link" not in point
        point["paper"] = quoted.throughput_at(point["ebn0_db"]) if comparable else None
    return {
        "tool": str(result["tool"]),
        "rtl": result["rtl"],
        "rtl_origin": result.get("rtl_origin"),
        "seed": result["seed"],
        "passed": result["passed"],
        "stale": bool(result["changed"]),
        "clock_mhz": mhz,
        "clock_origin": origin,
        "points": sorted(points, key=lambda point: (point["mode"], point["ebn0_db"])),
    }


def _clock(summary: Summary, rtl: str) -> tuple[float, str]:
    """The best-founded clock of this very design, whose Verilog in `rtl` was simulated."""
    target = summary["project"]["clock_mhz"]
    fresh = [entry for entry in summary["vendor"] if not entry["stale"]]
    if any(entry["pipeline"] and entry["pipeline"]["ii"] != 1 for entry in fresh):
        return target, "the design's target; Vitis's core is slower than this, as its II is not 1"
    best = _most_final([e for e in fresh if e["clock"] and e["clock"]["achieved_ns"] > 0])
    routing = summary["routing"]
    # nextpnr routes the open flow's Verilog, and says nothing of Vitis's.
    on_ecp5 = routing and not routing["stale"] and rtl == "rtl"
    if on_ecp5 and not (best and best["stage"] == "routed"):
        return routing["fmax_mhz"], routing_origin(routing)
    if best is None:
        return target, "the design's target, not a routed result"
    origin = f"{best['tool']}, {STAGES[best['stage']]} for {summary['project']['part']}"
    return 1000 / best["clock"]["achieved_ns"], origin
