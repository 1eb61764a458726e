"""Frames and their answers as the bench holds them: the structs of bench/episode.h."""

from typing import Any

import numpy as np

from ref.arrays import Array
from spec.support.manifest import Port
from verif.plan.interface import Interface, record_type
from verif.soak.samples import random_bytes

_CUT_SHARE = 1 / 250
_MISSING_TLAST_SHARE = 1 / 100
_TRANSFER_END_SHARE = 1 / 16


class StreamBeats:
    """The stream interface. Every frame has room for the beats of the longest mode."""

    def __init__(self, interface: Interface) -> None:
        self.interface, self.s_axis, self.m_axis = interface, interface.s_axis, interface.m_axis
        self.input, self.output = _beat(self.s_axis), _beat(self.m_axis)
        beats_in, beats_out = interface.longest
        self.frame = np.dtype(
            [
                ("beats", "<u4"),
                ("tlast", "<u4"),
                ("answer_beats", "<u8"),
                ("input", self.input, (beats_in,)),
                ("answer", self.output, (beats_out,)),
            ]
        )

    @property
    def macros(self) -> dict[str, object]:
        """For pins.sv and the C++."""
        macros: dict[str, object] = {"IN_ORDER": int(self.interface.info.hardware.in_order)}
        sides = (("IN", self.s_axis, self.input), ("OUT", self.m_axis, self.output))
        for (side, port, beat), longest in zip(sides, self.interface.longest, strict=True):
            macros[f"{side}_DATA"] = port.tdata_bits // 8
            macros[f"{side}_USER_BITS"] = port.tuser_bits or 1
            macros[f"{side}_WORDS"] = beat.itemsize // 8
            macros[f"{side}_BEATS"] = longest
        return macros

    @property
    def words(self) -> tuple[int, int]:
        """The lowest and the highest sample that the input can carry."""
        return self.interface.sample_range

    def send(
        self, rng: np.random.Generator, mode: int | None, samples: Array, controls: dict[str, Array]
    ) -> tuple[Array, Array]:
        """Frames of one mode, or of unknown ones, and which of them have a framing error.

        Samples that are cut off become 0. Whatever the core must ignore is noise.
        """
        count, longest = len(samples), self.interface.longest[0]
        frames = random_bytes(rng, count * self.frame.itemsize).view(self.frame)
        fields = self.s_axis.tuser.items()
        frames["input"]["tuser"][:, 0] = sum(controls[name] << field.lsb for name, field in fields)
        if mode is None:
            frames["beats"], frames["tlast"] = rng.integers(1, longest + 1, count), 1
            return frames, np.zeros(count, bool)

        beats = self.interface.input_beats(mode)
        data = frames["input"]["tdata"][:, :beats]
        data[:] = self.interface.with_samples(data, samples)
        cut = rng.random(count) < _CUT_SHARE * (beats > 1)
        frames["beats"] = np.where(cut, rng.integers(1, max(beats, 2), count), beats)
        frames["tlast"] = cut | (rng.random(count) >= _MISSING_TLAST_SHARE)
        for i in np.flatnonzero(cut):
            samples[i, frames["beats"][i] * self.s_axis.samples_per_beat :] = 0
        return frames, cut | (frames["tlast"] == 0)

    def answer(self, frames: Array, bits: Array, status: dict[str, Array]) -> None:
        """Give these frames their answers, which are all of one length."""
        layout, count = self.interface.layout, len(frames)
        start, width = layout.record_header_bits or 0, layout.bits_per_beat
        length = self.interface.beats_for(bits.shape[1])
        frames["answer_beats"], frames["answer"] = length, np.zeros(1, self.output)
        beats = frames["answer"][:, :length]
        beats["tkeep"] = beats["tstrb"] = _mask(*[self.m_axis.tdata_bits // 8] * 2)

        payload = np.zeros((count, length * width), np.uint8)
        payload[:, start : start + bits.shape[1]] = bits
        for name, (lsb, size) in layout.fields.items():
            values = status[name].astype(np.uint64)[:, None]
            if start:
                payload[:, lsb : lsb + size] = values >> np.arange(size, dtype=np.uint64) & 1
            else:
                beats["tuser"] |= values << np.uint64(lsb)
        beats["tdata"] = np.packbits(payload.reshape(count, length, -1), axis=2, bitorder="little")

    def read(self, beats: Array, bit_count: int = 0) -> tuple[dict[str, int], int]:
        """The status fields and the bits in the beats of one answer."""
        layout = self.interface.layout
        start, width = layout.record_header_bits or 0, layout.bits_per_beat
        words = (int.from_bytes(row.tobytes(), "little") % (1 << width) for row in beats["tdata"])
        payload = sum(word << n * width for n, word in enumerate(words))
        status = layout.read(payload if start else int(beats["tuser"][0]))
        return status, payload >> start & (1 << bit_count) - 1


class RecordBeats(StreamBeats):
    """The DMA interface. A frame with TLAST ends a transfer."""

    @property
    def macros(self) -> dict[str, object]:
        return super().macros | {"DMA": 1}

    @property
    def words(self) -> tuple[int, int]:
        limits = np.iinfo(self.s_axis.record["samples"].type)
        return limits.min, limits.max

    def send(
        self, rng: np.random.Generator, mode: int | None, samples: Array, controls: dict[str, Array]
    ) -> tuple[Array, Array]:
        count, size, width = len(samples), self.s_axis.record_bytes, self.input["tdata"].itemsize
        records = random_bytes(rng, count * size).view(record_type(self.s_axis))
        records["samples"][:, : samples.shape[1]] = samples
        for name, values in controls.items():
            records[name] = values
        frames = np.zeros(count, self.frame)
        frames["beats"], beats = self.s_axis.beats, frames["input"]
        beats["tdata"] = records.view(np.uint8).reshape(*beats.shape, width)
        beats["tkeep"] = _mask(width, width)

        cut = rng.random(count) < _CUT_SHARE * (mode is not None)
        frames["tlast"] = cut | (rng.random(count) < _TRANSFER_END_SHARE)
        field, lacking = self.s_axis.record["samples"], np.zeros(count, bool)
        for i in np.flatnonzero(cut):
            # The id and the controls stay whole. The bytes behind the cut keep their values.
            length = int(rng.integers(sum(self.interface.controls.values()) // 8, size))
            last, kept = divmod(length - 1, width)
            frames["beats"][i], beats["tkeep"][i, last] = last + 1, _mask(kept + 1, width)
            arrived = max(length - field.offset, 0) // np.dtype(field.type).itemsize
            samples[i, arrived:], lacking[i] = 0, arrived < samples.shape[1]
        beats["tstrb"] = beats["tkeep"]
        return frames, lacking


def beats_of(interface: Interface) -> StreamBeats:
    return (RecordBeats if interface.info.dma else StreamBeats)(interface)


def _beat(port: Port) -> np.dtype[Any]:
    width = port.tdata_bits // 8
    sizes = {"tdata": width, "tkeep": -(-width // 8), "tstrb": -(-width // 8)}
    sizes["spare"] = -sum(sizes.values()) % 8
    return np.dtype([("tuser", "<u8"), *((name, "u1", (size,)) for name, size in sizes.items())])


def _mask(kept: int, width: int) -> Array:
    return np.packbits(np.arange(width) < kept, bitorder="little")
