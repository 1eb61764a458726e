"""What the on-board test system measured, as a summary holds it."""

from typing import Any

from reports.hardware import quoted
from reports.hardware.throughput import channel_of, mode_of, point_figures
from spec.support.manifest import Manifest


def board_entry(result: dict[str, Any], manifest: Manifest) -> dict[str, Any]:
    """From results/serial.json. A batch in which the core hung has no figures."""
    mhz, points = result["clock_mhz"], []
    for point in result["points"]:
        batches = point["batches"]
        timed = [batch for batch in batches if batch["frames"] and not batch["hung"]]
        figures = {"mode_name": mode_of(point, manifest).name, **channel_of(point)}
        if timed:
            figures = point_figures(point | {"batches": timed}, manifest, mhz)
        comparable = manifest.paper_decoder and "link" not in point
        paper = quoted.throughput_at(point["ebn0_db"]) if comparable else None
        sent = len(batches) * int(result["batch_frames"])
        mismatches = sum(len(batch["mismatches"]) for batch in batches)
        points.append({**figures, "sent": sent, "mismatches": mismatches, "paper": paper})
    return {
        "tool": str(result["tool"]),
        "clock_mhz": float(mhz),
        **{key: int(result[key]) for key in ("seed", "batch_frames")},
        "unfinished": bool(result["unfinished"]),
        "stale": bool(result.get("changed")),
        "points": points,
    }
