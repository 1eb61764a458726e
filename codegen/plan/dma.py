"""The DMA interface around any core: its two records, and how they map to the core's beats."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from spec import Design, InputError
from spec.design import DMA_WIDTHS

FRAME_HEADER_BYTES = 4
# Offsets in bytes, and types.
RESULT_HEADER = {
    "id": (0, "uint16"),
    "iterations": (2, "uint16"),
    "syndrome_weight": (4, "uint16"),
    "parity_ok": (6, "uint8"),
    "framing_error": (7, "uint8"),
}
RESULT_HEADER_BYTES = 8
# Loading overlaps decoding, so a record may take this much longer than the core takes to load.
_LOAD_SLACK = 1.25
# The kernel's functions, by the block under which their resources are reported.
BLOCK = "DMA interface"
BLOCKS = dict.fromkeys(("decode_records", "read_frames", "write_results"), BLOCK)


@dataclass(frozen=True, kw_only=True)
class Frames:
    """The input side. The core's beats are cut from a `window` of samples, at `shift_levels`."""

    beat_bits: int
    word_bits: int
    beats: int
    window: int
    shift_levels: range
    last_beat_samples: int
    last_sample_byte: int

    @property
    def header_words(self) -> int:
        return 8 * FRAME_HEADER_BYTES // self.word_bits


@dataclass(frozen=True, kw_only=True)
class Results:
    """The output side. Core beat b gives `grains[b]` grains, rewired by `sources[orders[b]]`."""

    beat_bits: int
    beats: int
    positions: Sequence[int]
    last_word_bits: int
    grain_bits: int
    grains: list[int]
    orders: list[int]
    sources: list[list[int]]
    header_bits: int = 8 * RESULT_HEADER_BYTES


@dataclass(frozen=True)
class Dma:
    frames: Frames
    results: Results
    most_in_flight: int


def plan_dma(design: Design, core: dict[str, Any]) -> Dma | None:
    """`core` is the manifest of the bare core. None if the design keeps the core's own streams."""
    hardware, code = design.hardware, design.code
    if hardware.interface != "dma":
        for name in ("dma_bits", "information_bits"):
            if getattr(hardware, name):
                option = "--" + name.replace("_", "-")
                raise InputError(f"{name} ({option}) is for DMA records: add --interface dma")
        return None
    if hardware.information_bits and not code.k:
        raise InputError(f"{code.name} has no information bits: drop --information-bits")
    positions = code.information_positions if hardware.information_bits else range(code.n)
    # A context may take a new frame while its last is still leaving; the rest is for pipelines.
    in_flight = 2 * frames_in_flight(core) + 16
    frames = _frames(code.n, core, hardware.dma_bits)
    return Dma(frames, _results(positions, core["m_axis"]), in_flight)


def frames_in_flight(core: dict[str, Any]) -> int:
    hardware = core["hardware"]
    return int(hardware.get("frames_in_flight") or hardware["contexts"])


def record_constants(manifest: dict[str, Any]) -> dict[str, int]:
    """What the host's header needs beyond design.json."""

    def padding(port: dict[str, Any], last: str) -> int:
        field = port["record"][last]
        size = field["count"] * (2 if field["type"] == "int16" else 1)
        return int(port["record_bytes"] - field["offset"] - size)

    half = 1 << manifest["s_axis"]["sample_bits"] - 1
    return {
        "sample_min": -half,
        "sample_max": half - 1,
        "frame_padding": padding(manifest["s_axis"], "samples"),
        "result_padding": padding(manifest["m_axis"], "bits"),
    }


def describe_dma(dma: Dma, design: Design, core: dict[str, Any]) -> dict[str, Any]:
    """The keys of design.json that differ from the bare core's."""
    frames, results, n = dma.frames, dma.results, design.code.n
    bits = len(results.positions)
    samples = {"offset": FRAME_HEADER_BYTES, "type": f"int{frames.word_bits}", "count": n}
    header = {name: {"offset": at, "type": kind} for name, (at, kind) in RESULT_HEADER.items()}
    packed = {"offset": RESULT_HEADER_BYTES, "type": "uint8", "count": math.ceil(bits / 8)}
    return {
        "interface": "dma",
        "s_axis": _port(frames, id=header["id"], samples=samples)
        | {"sample_bits": core["s_axis"]["sample_bits"]},
        "m_axis": _port(results, **header, bits=packed)
        | {"bits": bits, "positions": list(results.positions) if bits < n else None},
        "core": {port: core[port] for port in ("s_axis", "m_axis")},
        "blocks": core["blocks"] | BLOCKS,
    }


def _port(side: Frames | Results, **fields: dict[str, Any]) -> dict[str, Any]:
    return {
        "tdata_bits": side.beat_bits,
        "beats": side.beats,
        "record_bytes": side.beats * side.beat_bits // 8,
        "record": fields,
    }


def _frames(n: int, core: dict[str, Any], beat_bits: int | None) -> Frames:
    port = core["s_axis"]
    word_bits = 8 if port["sample_bits"] <= 8 else 16
    used_bits = 8 * FRAME_HEADER_BYTES + n * word_bits
    clocks = _LOAD_SLACK * core["hardware"]["load_clocks"]
    ample = (width for width in DMA_WIDTHS if math.ceil(used_bits / width) <= clocks)
    beat_bits = beat_bits or next(ample, DMA_WIDTHS[-1])

    # The unread samples in the window whenever the core is offered a beat.
    per_beat, unread, stocks = port["samples_per_beat"], -8 * FRAME_HEADER_BYTES // word_bits, []
    for first in range(0, n, per_beat):
        wanted = min(per_beat, n - first)
        while unread < wanted:
            unread += beat_bits // word_bits
        stocks.append(unread)
        unread -= wanted
    shifts = [max(stocks) - stock for stock in stocks]
    return Frames(
        beat_bits=beat_bits,
        word_bits=word_bits,
        beats=math.ceil(used_bits / beat_bits),
        window=max(stocks),
        shift_levels=range(_twos(math.gcd(*shifts) or 1), max(shifts).bit_length()),
        last_beat_samples=(n - 1) % per_beat + 1,
        last_sample_byte=(used_bits - 1) % beat_bits // 8,
    )


def _results(positions: Sequence[int], port: dict[str, Any]) -> Results:
    per_beat, header_bits = port["bits_per_beat"], 8 * RESULT_HEADER_BYTES
    most = DMA_WIDTHS[-1] - header_bits
    if per_beat > most:
        raise InputError(
            f"bits_per_beat = {per_beat} is too wide for a DMA's beat: "
            f"give --bits-per-beat, up to {most}"
        )
    beat_bits = next(width for width in DMA_WIDTHS if width >= header_bits + per_beat)

    counts, orders = [], []
    sources: dict[tuple[int, ...], int] = {}
    for first in range(0, port["beats"] * per_beat, per_beat):
        kept = positions[bisect_left(positions, first) : bisect_left(positions, first + per_beat)]
        order = (*(position - first for position in kept), *range(len(kept), per_beat))
        counts.append(len(kept))
        orders.append(sources.setdefault(order, len(sources)))
    # Nothing follows the last decisions, so they need not fill their grain.
    grain_bits = math.gcd(header_bits, *[count for count in counts if count][:-1])
    used_bits = header_bits + len(positions)
    return Results(
        beat_bits=beat_bits,
        beats=math.ceil(used_bits / beat_bits),
        positions=positions,
        last_word_bits=(used_bits - 1) % beat_bits + 1,
        grain_bits=grain_bits,
        grains=[math.ceil(count / grain_bits) for count in counts],
        orders=orders,
        sources=[list(order) for order in sources],
    )


def _twos(number: int) -> int:
    return (number & -number).bit_length() - 1
