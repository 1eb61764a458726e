"""The DMA interface around any core: its two records, and how they map to the core's beats."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from spec import Design, InputError
from spec.design import DMA_WIDTHS

# A frame's header is the low four bytes of the core's TUSER.
FRAME_HEADER_BYTES = 4
# Offsets in bytes, and types. A record has the fields that its core's TUSER has.
RESULT_HEADER = {
    "id": (0, "uint16"),
    "iterations": (2, "uint16"),
    "syndrome_weight": (4, "uint16"),
    "parity_ok": (6, "uint8"),
    "framing_error": (7, "uint8"),
    "mode": (8, "uint8"),
    "mode_error": (9, "uint8"),
    "stage": (10, "uint8"),
}
RESULT_HEADER_BYTES = 8
LONG_RESULT_HEADER_BYTES = 12
# Loading overlaps decoding, so a record may take this much longer than the core takes to load.
_LOAD_SLACK = 1.25
# The kernel's functions, by the block under which their resources are reported.
BLOCK = "DMA interface"
BLOCKS = dict.fromkeys(("decode_records", "read_frames", "write_results"), BLOCK)


@dataclass(frozen=True, kw_only=True)
class Frames:
    """The input side. The core's beats are cut from a `window` of samples, at `shift_levels`.

    Every record has room for the longest mode. The lists tell where each mode's own samples end.
    """

    beat_bits: int
    word_bits: int
    beats: int
    samples: int
    core_beats: int
    window: int
    shift_levels: range
    last_beat_samples: int
    last_core_beats: list[int]
    last_sample_beats: list[int]
    last_sample_bytes: list[int]

    @property
    def header_words(self) -> int:
        return 8 * FRAME_HEADER_BYTES // self.word_bits


@dataclass(frozen=True, kw_only=True)
class Results:
    """The output side. Core beat b gives `grains[b]` grains, rewired by `sources[orders[b]]`.

    With modes, all beats count in full, and the lists have one entry. A record then has
    `mode_beats[mode]` beats, or one if the mode is unknown. `positions` are the bits that the
    interface keeps of the core's, unless it keeps all.
    """

    beat_bits: int
    beats: int
    bits: int
    positions: Sequence[int] | None
    last_word_bits: int
    grain_bits: int
    grains: list[int]
    orders: list[int]
    sources: list[list[int]]
    header_bits: int
    mode_beats: list[int]


@dataclass(frozen=True)
class Dma:
    frames: Frames
    results: Results
    most_in_flight: int


def plan_dma(design: Design, core: dict[str, Any]) -> Dma | None:
    """`core` is the manifest of the bare core. None if the design keeps the core's own streams."""
    hardware, code = design.hardware, design.code
    # A core with modes leaves out the parity bits itself.
    has_modes = "mode" in core["m_axis"]["tuser"]
    if hardware.interface != "dma":
        for name in ("dma_bits",) if has_modes else ("dma_bits", "information_bits"):
            if getattr(hardware, name):
                option = "--" + name.replace("_", "-")
                raise InputError(f"{name} ({option}) is for DMA records: add --interface dma")
        return None
    if hardware.information_bits and not code.k:
        raise InputError(f"{code.name} has no information bits: drop --information-bits")
    selects = hardware.information_bits and not has_modes and code.k < core["modes"][0]["bits"]
    # A context may take a new frame while its last is still leaving; the rest is for pipelines.
    in_flight = 2 * frames_in_flight(core) + 16
    results = _results(core, code.information_positions if selects else None)
    return Dma(_frames(core, hardware.dma_bits), results, in_flight)


def largest_limit(design: Design, core: dict[str, Any]) -> int:
    """The largest `max_iterations` that a frame can carry to the core."""
    field = core["s_axis"]["tuser"]["max_iterations"]
    room = 8 * FRAME_HEADER_BYTES - field["lsb"]
    return int((1 << (room if design.hardware.interface == "dma" else field["bits"])) - 1)


def frames_in_flight(core: dict[str, Any]) -> int:
    hardware = core["hardware"]
    return int(hardware.get("frames_in_flight") or hardware["contexts"])


def record_constants(manifest: dict[str, Any]) -> dict[str, Any]:
    """What the kernel's constants and the host's header need beyond design.json."""
    half = 1 << manifest["s_axis"]["sample_bits"] - 1
    record, tuser = manifest["m_axis"]["record"], manifest["core"]["m_axis"]["tuser"]
    return {
        "sample_min": -half,
        "sample_max": half - 1,
        "frame": _members(manifest["s_axis"]),
        "result": _members(manifest["m_axis"]),
        "status_lsbs": [field["lsb"] for field in tuser.values()],
        "status_bits": [field["bits"] for field in tuser.values()],
        "status_offsets": [record[name]["offset"] for name in tuser],
    }


def _members(port: dict[str, Any]) -> list[tuple[str, str, int | None]]:
    """A record as a C struct: each member's type, name and count, with the gaps filled."""
    members: list[tuple[str, str, int | None]] = []
    gaps, end = iter(("reserved", "reserved2", "reserved3")), 0
    for name, field in port["record"].items():
        if (gap := field["offset"] - end) == 2:
            members.append(("uint16", next(gaps), None))
        elif gap:
            members.append(("uint8", next(gaps), gap))
        members.append((field["type"], name, field.get("count")))
        end = field["offset"] + field.get("count", 1) * (2 if field["type"].endswith("16") else 1)
    padding = port["record_bytes"] - end
    return [*members, ("uint8", "padding", padding)] if padding else members


def describe_dma(dma: Dma, core: dict[str, Any]) -> dict[str, Any]:
    """The keys of design.json that differ from the bare core's."""
    frames, results = dma.frames, dma.results
    sample_bits, control = core["s_axis"]["sample_bits"], {}
    for name, field in core["s_axis"]["tuser"].items():
        bits = min(field["bits"], 8 * FRAME_HEADER_BYTES - field["lsb"])
        control[name] = {"offset": field["lsb"] // 8, "type": f"uint{bits}"}
    status = {
        name: dict(zip(("offset", "type"), RESULT_HEADER[name], strict=True))
        for name in core["m_axis"]["tuser"]
    }
    word = f"int{frames.word_bits}"
    samples = {"offset": FRAME_HEADER_BYTES, "type": word, "count": frames.samples}
    packed = {"offset": results.header_bits // 8, "type": "uint8", "count": -(-results.bits // 8)}
    m_axis = _port(results, **status, bits=packed)
    m_axis |= {"bits": results.bits, "positions": results.positions and list(results.positions)}
    if results.mode_beats:
        beat_bytes = results.beat_bits // 8
        m_axis["mode_record_bytes"] = [beats * beat_bytes for beats in results.mode_beats]
        m_axis["error_record_bytes"] = beat_bytes
    return {
        "interface": "dma",
        "s_axis": _port(frames, **control, samples=samples) | {"sample_bits": sample_bits},
        "m_axis": m_axis,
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


def _frames(core: dict[str, Any], beat_bits: int | None) -> Frames:
    port, modes = core["s_axis"], core["modes"]
    n = max(mode["samples"] for mode in modes)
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
    # The kernel also looks up the mode of a frame that names none.
    modes = modes + modes[:1] * ((1 << (len(modes) - 1).bit_length()) - len(modes))
    last_bits = [8 * FRAME_HEADER_BYTES + mode["samples"] * word_bits - 1 for mode in modes]
    return Frames(
        beat_bits=beat_bits,
        word_bits=word_bits,
        beats=math.ceil(used_bits / beat_bits),
        samples=n,
        core_beats=len(stocks),
        window=max(stocks),
        shift_levels=range(_twos(math.gcd(*shifts) or 1), max(shifts).bit_length()),
        last_beat_samples=(n - 1) % per_beat + 1,
        last_core_beats=[mode["input_beats"] - 1 for mode in modes],
        last_sample_beats=[bit // beat_bits for bit in last_bits],
        last_sample_bytes=[bit % beat_bits // 8 for bit in last_bits],
    )


def _results(core: dict[str, Any], positions: Sequence[int] | None) -> Results:
    port, modes = core["m_axis"], core["modes"]
    plain = all(RESULT_HEADER[name][0] < RESULT_HEADER_BYTES for name in port["tuser"])
    header_bits = 8 * (RESULT_HEADER_BYTES if plain else LONG_RESULT_HEADER_BYTES)
    per_beat, most = port["bits_per_beat"], DMA_WIDTHS[-1] - header_bits
    if per_beat > most:
        raise InputError(
            f"bits_per_beat = {per_beat} is too wide for a DMA's beat: "
            f"give --bits-per-beat, up to {most}"
        )
    if (checks := max(mode["m"] for mode in modes)) > 0xFFFF:
        raise InputError(
            f"a DMA record counts up to 65,535 unsatisfied checks, and a code has {checks:,}: "
            "use --interface stream"
        )
    beat_bits = next(width for width in DMA_WIDTHS if width >= header_bits + per_beat)

    bits = len(positions) if positions else max(mode["bits"] for mode in modes)
    if "mode" in port["tuser"]:
        used = [header_bits + mode["output_beats"] * per_beat for mode in modes]
        mode_beats = [math.ceil(used_bits / beat_bits) for used_bits in used]
        counts, orders, sources = _gather(range(per_beat), per_beat, 1)
        whole_counts, used_bits = counts, max(mode_beats) * beat_bits
    else:
        counts, orders, sources = _gather(positions or range(bits), per_beat, port["beats"])
        # Nothing follows the last decisions, so they need not fill their grain.
        whole_counts = [count for count in counts if count][:-1]
        mode_beats, used_bits = [], header_bits + bits
    grain_bits = math.gcd(header_bits, beat_bits, *whole_counts)
    return Results(
        beat_bits=beat_bits,
        beats=math.ceil(used_bits / beat_bits),
        bits=bits,
        positions=positions,
        last_word_bits=(used_bits - 1) % beat_bits + 1,
        grain_bits=grain_bits,
        grains=[math.ceil(count / grain_bits) for count in counts],
        orders=orders,
        sources=sources,
        header_bits=header_bits,
        mode_beats=mode_beats,
    )


def _gather(
    positions: Sequence[int], per_beat: int, beats: int
) -> tuple[list[int], list[int], list[list[int]]]:
    """For each beat, how many bits are kept and which wiring gathers them; then the wirings."""
    counts, orders = [], []
    sources: dict[tuple[int, ...], int] = {}
    for first in range(0, beats * per_beat, per_beat):
        kept = positions[bisect_left(positions, first) : bisect_left(positions, first + per_beat)]
        order = (*(position - first for position in kept), *range(len(kept), per_beat))
        counts.append(len(kept))
        orders.append(sources.setdefault(order, len(sources)))
    return counts, orders, [list(order) for order in sources]


def _twos(number: int) -> int:
    return (number & -number).bit_length() - 1
