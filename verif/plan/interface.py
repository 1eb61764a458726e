"""The frames and results of each mode, as the ports of a project carry them."""

from typing import Any

import numpy as np

from ref.arrays import Array
from spec import Code
from spec.support.manifest import Manifest, Port
from verif.sim.script import ResultLayout

# Status fields that follow from how a frame was sent. The others are the model's.
_PORT_FIELDS = ("id", "framing_error", "mode", "mode_error")


class Interface:
    """`controls` are the fields that come with a frame, with their widths."""

    def __init__(self, info: Manifest) -> None:
        self.info, self.s_axis, self.m_axis = info, info.s_axis, info.m_axis
        if info.dma:
            inputs, status = (
                {
                    name: (8 * field.offset, 8 * np.dtype(field.type).itemsize)
                    for name, field in port.record.items()
                    if field.count is None
                }
                for port in (info.s_axis, info.m_axis)
            )
            header_bits = 8 * info.m_axis.record["bits"].offset
            self.layout = ResultLayout(status, info.m_axis.tdata_bits, header_bits)
        else:
            inputs, status = (
                {name: (field.lsb, field.bits) for name, field in port.tuser.items()}
                for port in (info.s_axis, info.m_axis)
            )
            self.layout = ResultLayout(status, info.m_axis.bits_per_beat)
        self.controls = {name: bits for name, (_, bits) in inputs.items()}
        self.model_fields = [name for name in status if name not in _PORT_FIELDS]

    @property
    def sample_range(self) -> tuple[int, int]:
        """All that the core's own input can carry."""
        half = 1 << self.s_axis.sample_bits - 1
        return -half, half - 1

    @property
    def unknown_modes(self) -> range:
        """The values of the mode field that name no code."""
        return range(len(self.info.modes), 1 << self.controls.get("mode", 0))

    @property
    def longest(self) -> tuple[int, int]:
        """The most beats of any frame, and of any result."""
        modes = range(len(self.info.modes))
        return max(map(self.input_beats, modes)), max(map(self.output_beats, modes))

    def input_beats(self, mode: int) -> int:
        return self.s_axis.beats if self.info.dma else self.info.modes[mode].input_beats

    def output_beats(self, mode: int) -> int:
        """A mode that the core lacks has a result too, which holds no bits."""
        return self.beats_for(self.bit_count(mode))

    def beats_for(self, bit_count: int) -> int:
        header_bits = self.layout.record_header_bits or 0
        return max(-(-(header_bits + bit_count) // self.layout.bits_per_beat), 1)

    def bit_count(self, mode: int) -> int:
        modes = self.info.modes
        if mode >= len(modes):
            return 0
        # The DMA interface may keep only some of the bits that a core of one mode gives it.
        return self.m_axis.bits if self.info.dma and len(modes) == 1 else modes[mode].bits

    def with_samples(self, tdata: Array, samples: Array) -> Array:
        """TDATA's bytes, by frame and beat, with these samples written over their part of it.

        They are in two's complement, the first lowest.
        """
        width, bits = self.s_axis.sample_bits, np.unpackbits(tdata, axis=2, bitorder="little")
        used = bits[:, :, : self.s_axis.samples_per_beat * width]
        in_a_row = used.reshape(len(bits), -1)
        for bit in range(width):
            in_a_row[:, bit : samples.shape[1] * width : width] = samples >> bit & 1
        used[:] = in_a_row.reshape(used.shape)
        return np.packbits(bits, axis=2, bitorder="little")

    def result_bits(self, mode: int, code: Code, words: Array) -> Array:
        """What leaves the core of the model's words: all bits, or the information bits."""
        if self.bit_count(mode) == words.shape[-1]:
            return words
        return words[..., list(code.information_positions)]


def record_type(port: Port) -> np.dtype[Any]:
    fields = port.record.values()
    kinds = ((np.dtype(f.type).newbyteorder("<"), f.count or ()) for f in fields)
    layout = {"formats": list(kinds), "offsets": [field.offset for field in fields]}
    return np.dtype({"names": list(port.record), **layout, "itemsize": port.record_bytes})  # type: ignore[call-overload, no-any-return]
