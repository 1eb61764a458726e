"""Samples into what a core reads, and what it writes into results, as design.json lays them out.

A DMA project gets a copy of this file. It needs only Python 3.8 and NumPy 1.20, as on PYNQ 2.7.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

try:
    from spec.support.errors import InputError
except ImportError:
    InputError = ValueError  # type: ignore[assignment, misc]

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from numpy.typing import ArrayLike, NDArray

    Manifest = Mapping[str, Any]
    Array = NDArray[Any]

_FLAGS = ("parity_ok", "framing_error", "mode_error")


class Results(NamedTuple):
    """An entry for each frame, in the order of arrival. `bits` has a row of 0 and 1 for each."""

    id: Array
    bits: Array
    iterations: Array
    syndrome_weight: Array
    parity_ok: Array
    framing_error: Array


class ExtendedResults(NamedTuple):
    """The `Results` of a core with modes or two stages. A field that the core lacks is 0.

    The rows of `bits` have the length of the longest mode, and end in zeros for the others.
    """

    id: Array
    bits: Array
    iterations: Array
    syndrome_weight: Array
    parity_ok: Array
    framing_error: Array
    mode: Array
    mode_error: Array
    stage: Array


def pack(
    manifest: Manifest,
    samples: ArrayLike | Sequence[ArrayLike],
    ids: ArrayLike | None = None,
    *,
    modes: int | str | Sequence[int | str] | Array = 0,
    max_iterations: ArrayLike = 0,
) -> Array:
    """A core's input for rows of integer samples, which saturate. Ids count from 0 by default.

    For an encoder, the rows hold information bits, 0 or 1.

    `modes` (by index or name) and `max_iterations` (0 for the design's limit) are each one value
    for all frames, or one for each. With a mode for each, the rows may differ in length.

    For the DMA interface, a record for each frame: the array's memory is the transfer. For the
    stream interface, beats with `tdata` (bytes, lowest first), `tuser` and `tlast`: a row of them
    for each frame or, with a mode for each frame, all in one row.
    """
    port, known = manifest["s_axis"], _modes(manifest)
    mixed = np.ndim(modes) > 0
    given: Any = modes if mixed else [modes]
    chosen = np.array([_mode_index(known, mode) for mode in given], int)
    encodes = manifest.get("role") == "encoder"
    lengths = np.array([mode["k" if encodes else "samples"] for mode in known])[chosen]
    rows = _mixed_rows(samples, lengths) if mixed else _rows(samples, lengths[0])
    if encodes:
        rows, lengths = _as_samples(rows, port["sample_bits"]), -(-lengths // port["sample_bits"])
    half = 1 << port["sample_bits"] - 1
    rows = np.clip(rows, -half, half - 1)
    control = {
        "id": _ids(np.arange(len(rows)) if ids is None else ids, len(rows)),
        "mode": np.broadcast_to(chosen, len(rows)),
        "max_iterations": _limits(port, max_iterations, len(rows)),
    }

    if "record" in port:
        records = np.zeros(len(rows), _record(port))
        records["samples"][:, : rows.shape[1]] = rows
        for name in control.keys() & port["record"].keys():
            records[name] = control[name]
        return records
    per_beat = port["samples_per_beat"]
    counts, most = -(-lengths[:, None] // per_beat), -(-rows.shape[1] // per_beat)
    slots = np.zeros((len(rows), most * per_beat), np.int16)
    slots[:, : rows.shape[1]] = rows
    beats = np.zeros((len(rows), most), _beat(port))
    beats["tdata"] = _squeezed(slots.reshape(*beats.shape, per_beat), port)
    beats["tuser"] = sum(control[name][:, None] << f["lsb"] for name, f in port["tuser"].items())
    beats["tlast"] = np.arange(most) == counts - 1
    return beats[np.arange(most) < counts] if mixed else beats


def unpack(manifest: Manifest, output: Any) -> Results | ExtendedResults:
    """The results in a core's output, which must hold whole frames.

    For the DMA interface, give the bytes or the array that the DMA wrote. For the stream interface,
    give the beats' `output["tdata"]` and `output["tuser"]`, each as integers.
    """
    port = manifest["m_axis"]
    if "record" in port:
        data = output.tobytes() if isinstance(output, np.ndarray) else bytes(output)
        fields, bits = _from_records(port, data)
    else:
        fields, bits = _from_beats(port, _modes(manifest), output["tdata"], output["tuser"])
    kind = Results if fields.keys() <= set(Results._fields) else ExtendedResults
    absent = np.zeros(len(bits), int)
    typed = {
        name: fields.get(name, absent).astype(bool if name in _FLAGS else int)
        for name in kind._fields
        if name != "bits"
    }
    return kind(bits=bits, **typed)


def _modes(manifest: Manifest) -> Sequence[Manifest]:
    """The first releases did not list their only mode."""
    n, beats = manifest["code"]["n"], manifest["m_axis"]["beats"]
    only = {"name": manifest["name"], "samples": n, "bits": n, "output_beats": beats}
    return manifest.get("modes") or [only]


def _mode_index(known: Sequence[Manifest], mode: Any) -> int:
    names = [entry["name"] for entry in known]
    if mode in names:
        return names.index(mode)
    if isinstance(mode, (int, np.integer)) and 0 <= mode < len(names):
        return int(mode)
    raise InputError(
        f"the core has no mode {mode}: use an index from 0 to {len(names) - 1}, "
        f"or a name such as {names[0]}"
    )


def _rows(samples: Any, length: int) -> Array:
    rows = _integers(samples, "samples", "pass real samples through ref.quantize first")
    if rows.ndim not in (1, 2) or rows.shape[-1] != length:
        raise InputError(f"samples have the shape {rows.shape}: give rows of {length}, one a frame")
    return rows.reshape(-1, length)


def _mixed_rows(samples: Any, lengths: Array) -> Array:
    """Each filled with zeros to the length of the longest."""
    if len(samples) != len(lengths):
        raise InputError(f"got {len(lengths)} modes for {len(samples)} frames: give one for each")
    rows = np.zeros((len(lengths), max(lengths, default=1)), np.int64)
    for i, length in enumerate(lengths):
        if np.shape(samples[i]) != (length,):
            raise InputError(
                f"frame {i} has the shape {np.shape(samples[i])}: its mode takes {length} samples"
            )
        rows[i, :length] = _rows(samples[i], length)
    return rows


def _as_samples(bits: Array, width: int) -> Array:
    """An encoder's samples are `width` information bits each, in two's complement."""
    stray = bits[(bits < 0) | (bits > 1)]
    if len(stray):
        raise InputError(f"an information bit is {stray[0]}: use 0 or 1")
    count = -(-bits.shape[1] // width)
    filled = np.pad(bits, ((0, 0), (0, count * width - bits.shape[1])))
    weights = [*(1 << i for i in range(width - 1)), -(1 << width - 1)]
    samples: Array = filled.reshape(len(bits), count, width) @ np.array(weights)
    return samples


def _limits(port: Manifest, given: ArrayLike, frames: int) -> Array:
    limits = _integers(given, "max_iterations", "use whole numbers")
    if limits.shape not in ((), (frames,)):
        raise InputError(f"got {limits.size} limits for {frames} frames: give one, or one for each")
    field = port.get("record", port.get("tuser")).get("max_iterations")
    if field is None and limits.any():
        raise InputError("this core's frames bring no max_iterations: emit it with --frame-limit")
    most = field and (np.iinfo(field["type"]).max if "type" in field else 2 ** field["bits"] - 1)
    stray = limits[(limits < 0) | (limits > (most or 0))]
    if len(stray):
        raise InputError(f"max_iterations = {stray[0]}: use 1 to {most}, or 0 for the design's")
    return np.broadcast_to(limits, frames)


def _squeezed(samples: Array, port: Manifest) -> Array:
    """The bytes of each beat. Eight samples fill whole bytes, so every eighth lies alike."""
    width, count = port["sample_bits"], samples.shape[-1]
    data = np.zeros((*samples.shape[:-1], (count + 7) // 8 * width), np.uint8)
    for first in range(min(count, 8)):
        start, shift = divmod(first * width, 8)
        fields = (samples[..., first::8].astype(np.uint32) & (1 << width) - 1) << shift
        for byte in range((shift + width + 7) // 8):
            target = data[..., start + byte :: width][..., : fields.shape[-1]]
            target |= (fields >> 8 * byte).astype(np.uint8)
    return data[..., : port["tdata_bits"] // 8]


def _from_records(port: Manifest, data: bytes) -> tuple[dict[str, Array], Array]:
    size, layout = port["record_bytes"], port["record"]
    if "mode" in layout:
        sizes, error_size = port["mode_record_bytes"], port["error_record_bytes"]
        spans = _spans(data, layout["mode"]["offset"], sizes, error_size, "bytes")
        data = b"".join(data[span].ljust(size, b"\0") for span in spans)
    _require_whole(len(data), size, "bytes")
    records = np.frombuffer(data, _record(port))
    fields = {name: records[name] for name in layout}
    return fields, np.unpackbits(fields.pop("bits"), axis=1, count=port["bits"], bitorder="little")


def _from_beats(
    port: Manifest, modes: Sequence[Manifest], tdata: Any, tuser: Any
) -> tuple[dict[str, Array], Array]:
    if len(tdata) != len(tuser):
        raise InputError(f"got {len(tdata)} of tdata and {len(tuser)} of tuser: give both a beat")
    size, width = port["tdata_bits"] // 8, port["bits_per_beat"]
    try:
        data = b"".join(int(word).to_bytes(size, "little") for word in tdata)
    except OverflowError:
        raise InputError(f"tdata does not fit {8 * size} bits: is it of another design?") from None
    words = np.frombuffer(data, np.uint8).reshape(-1, size)
    decisions = np.unpackbits(words, axis=1, count=width, bitorder="little")
    users = np.array([int(word) for word in tuser], np.uint64).astype(np.int64)
    fields = {name: users >> f["lsb"] & (1 << f["bits"]) - 1 for name, f in port["tuser"].items()}

    beats = [mode["output_beats"] for mode in modes]
    spans = _spans(fields.get("mode", np.zeros_like(users)), 0, beats, 1, "beats")
    bits = np.zeros((len(spans), max(beats), width), np.uint8)
    for i, span in enumerate(spans):
        bits[i, : span.stop - span.start] = decisions[span]
    firsts, longest = [span.start for span in spans], max(mode["bits"] for mode in modes)
    rows = bits.reshape(len(spans), max(beats) * width)[:, :longest]
    return {name: field[firsts] for name, field in fields.items()}, rows


def _spans(units: Any, mode_at: int, sizes: list[int], error_size: int, unit: str) -> list[slice]:
    """Where each result lies in a row of bytes or beats. Its mode tells its length."""
    spans, first = [], 0
    while first < len(units):
        left = len(units) - first
        mode = units[first + mode_at] if left > mode_at else 0
        size = sizes[mode] if mode < len(sizes) else error_size
        if left < size:
            raise InputError(f"a result has {left} of {size} {unit}: give whole results only")
        spans.append(slice(first, first + size))
        first += size
    return spans


def _record(port: Manifest) -> np.dtype[Any]:
    def layout(field: Manifest) -> Any:
        kind = np.dtype(field["type"]).newbyteorder("<")
        return (kind, (field["count"],)) if "count" in field else kind

    fields = port["record"]
    return np.dtype(
        {
            "names": list(fields),
            "formats": [layout(field) for field in fields.values()],
            "offsets": [field["offset"] for field in fields.values()],
            "itemsize": port["record_bytes"],
        }
    )


def _beat(port: Manifest) -> np.dtype[Any]:
    return np.dtype([("tdata", "u1", (port["tdata_bits"] // 8,)), ("tuser", "<u8"), ("tlast", "?")])


def _integers(values: ArrayLike, what: str, remedy: str) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows of {what} differ in length: give each the same") from None
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{what} must be integers, not {array.dtype}: {remedy}")
    return (np.minimum(array, 1 << 62) if array.dtype == np.uint64 else array).astype(np.int64)


def _ids(given: ArrayLike, frames: int) -> Array:
    ids = _integers(given, "ids", "use 0 to 65535").reshape(-1)
    if len(ids) != frames:
        raise InputError(f"got {len(ids)} ids for {frames} frames: give one for each")
    stray = ids[(ids < 0) | (ids > 0xFFFF)]
    if len(stray):
        raise InputError(f"the id {stray[0]} does not fit 16 bits: give ids from 0 to 65535")
    return ids


def _require_whole(count: int, each: int, unit: str) -> None:
    if count % each:
        raise InputError(f"got {count} {unit}, and a result has {each}: give whole results only")
