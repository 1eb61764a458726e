"""From the regression's clock counts to throughput, latency and lane occupancy."""

from typing import Any

from spec.support.manifest import Manifest, Mode


def mode_of(point: dict[str, Any], manifest: Manifest) -> Mode:
    """A point names its mode by index. Without one, it is of the first mode."""
    return manifest.modes[int(point.get("mode", 0))]


def channel_of(point: dict[str, Any]) -> dict[str, Any]:
    """A point has a `link` unless that is BPSK over AWGN, and a memory's has a `raw_ber`."""
    others = {key: point[key] for key in ("link", "raw_ber") if point.get(key)}
    return {"ebn0_db": float(point["ebn0_db"]), **others}


def point_figures(point: dict[str, Any], manifest: Manifest, mhz: float) -> dict[str, Any]:
    """One mode and Eb/N0 of verif.json, its batches pooled. Latencies there are in clocks."""
    mode = mode_of(point, manifest)
    # The bits on the channel, so neither punctured nor shortened ones.
    coded_bits = mode.bits if manifest.role == "encoder" else mode.samples
    batches = point["batches"]
    frames, iterations, clocks = (
        sum(batch[key] for batch in batches) for key in ("frames", "iterations", "clocks")
    )
    mean_latency = sum(batch["mean_latency"] * batch["frames"] for batch in batches) / frames
    worst_latency = max(batch["worst_latency"] for batch in batches)
    # A frame's iterations are those of the stage that answered, and the stages' clocks differ.
    has_stages = "stage" in manifest.bare.m_axis.tuser
    return {
        "mode": point.get("mode", 0),
        "mode_name": mode.name,
        **channel_of(point),
        "batches": len(batches),
        "frames": frames,
        "mean_iterations": iterations / frames,
        "clocks_per_frame": clocks / frames,
        "mbps": frames * coded_bits * mhz / clocks,
        "bits_per_clock": frames * coded_bits / clocks,
        "mean_latency_clocks": mean_latency,
        "worst_latency_clocks": worst_latency,
        "mean_latency_us": mean_latency / mhz,
        "worst_latency_us": worst_latency / mhz,
        "occupancy": None if has_stages else mode.iteration_clocks * iterations / clocks,
    }
