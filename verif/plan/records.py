"""Frames for the DMA interface: records on the input, and transfers of many of them."""

from dataclasses import replace
from itertools import dropwhile

import numpy as np

import codegen
from ref.arrays import Array
from verif.plan.frames import Maker
from verif.sim.script import Frame, Send, Step


class RecordMaker(Maker):
    """Its frames carry TKEEP as their `tuser`, and only those that end a transfer have TLAST."""

    tlast = False

    def script(self, steps: list[Step]) -> list[Step]:
        """Each Send ends a transfer."""
        return [
            replace(step, frames=transfer(step.frames)) if isinstance(step, Send) else step
            for step in steps
        ]

    def cut_points(self) -> list[int]:
        """Lengths in bytes at which a transfer may end inside a record, in every part of it."""
        start, word, end = self._samples_span()
        beat, size = self._port["tdata_bits"] // 8, self._port["record_bytes"]
        points = {1, 2, start, start + 1, start + word, beat, beat + 1, size - beat, end - word}
        points |= {end - 1, end, size - 1, *self.rng.integers(1, size, 3).tolist()}
        return sorted(point for point in points if 0 < point < size)

    def cut_at(self, size: int) -> Frame:
        """A transfer's last `size` bytes. Samples that it lacks count as zeros, and mark it."""
        start, word, end = self._samples_span()
        whole = self.library.ordinary[int(self.rng.integers(len(self.library.ordinary)))]
        samples = np.where(np.arange(len(whole)) < (size - start) // word, whole, 0)
        if size == 1:
            self._ids = dropwhile(lambda frame_id: frame_id > 0xFF, self._ids)
        frame = self.exact(samples, **{"early TLAST": size < end})

        # The bytes behind the cut keep their values: only TKEEP says that they are gone.
        width = self._port["tdata_bits"] // 8
        beats = -(-size // width)
        tdata, keep = self._beats(whole, frame.fields["id"] | (0xFF00 if size == 1 else 0))
        keep[beats - 1] = (1 << (size - 1) % width + 1) - 1
        fields = frame.fields | {"framing_error": int(size < end)}
        return replace(frame, tdata=tdata[:beats], tuser=keep[:beats], tlast=True, fields=fields)

    def _samples_span(self) -> tuple[int, int, int]:
        """In bytes: where they start, the size of one, and where they end."""
        field = self._port["record"]["samples"]
        word = np.dtype(field["type"]).itemsize
        return field["offset"], word, field["offset"] + word * field["count"]

    def _beats(self, samples: Array, frame_id: int) -> tuple[list[int], list[int]]:
        """Noise fills what no field uses, and samples at full scale go beyond it."""
        packed = codegen.pack(self.manifest, samples, [frame_id])
        record = np.frombuffer(bytearray(self.rng.bytes(packed.nbytes)), packed.dtype)
        record["id"] = packed["id"]
        lowest, highest = self.sample_range
        noise, words = record["samples"], packed["samples"]
        beyond = (words == lowest) & (noise < lowest) | (words == highest) & (noise > highest)
        record["samples"] = np.where(beyond, noise, words)

        rows = record.view(np.uint8).reshape(self.beats, -1)
        tdata = [int.from_bytes(row.tobytes(), "little") for row in rows]
        return tdata, [(1 << rows.shape[1]) - 1] * self.beats


def transfer(frames: list[Frame]) -> list[Frame]:
    return frames[:-1] + [replace(frame, tlast=True) for frame in frames[-1:]]
