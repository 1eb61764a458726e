"""Frames for the DMA interface: records on the input, and transfers of many of them."""

from dataclasses import replace
from itertools import dropwhile

import numpy as np

from ref.arrays import Array
from verif.plan.frames import Maker
from verif.plan.interface import record_type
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
        beat, size = self._beat_bytes, self.interface.s_axis.record_bytes
        points = {1, 2, start, start + 1, start + word, beat, beat + 1, size - beat, end - word}
        points |= {end - 1, end, size - 1, *self.rng.integers(1, size, 3).tolist()}
        return sorted(point for point in points if 0 < point < size)

    def cut_at(self, size: int) -> Frame:
        """A transfer's last `size` bytes. Those that it lacks count as zeros, and mark it."""
        fields = self.interface.s_axis.record
        if self.mode and size <= fields["mode"].offset:
            return self.in_mode(0).cut_at(size)
        start, word, end = self._samples_span()
        whole = self.rng.choice(self.library.ordinary)
        samples = np.where(np.arange(len(whole)) < (size - start) // word, whole, 0)
        if size == 1:
            self._ids = dropwhile(lambda frame_id: frame_id > 0xFF, self._ids)
        frame = self.exact(samples, 0, **{"early TLAST": size < end})

        # The bytes behind the cut keep their values: only TKEEP says that they are gone.
        controls = {"id": frame.fields["id"], "mode": self.mode, "max_iterations": 0}
        for name, bits in self.interface.controls.items():
            arrived = 8 * max(size - fields[name].offset, 0)
            controls[name] |= int(self.rng.integers(1 << bits)) >> arrived << arrived
        tdata, keep = self._beats(whole, controls)
        beats = -(-size // self._beat_bytes)
        keep[beats - 1] = (1 << (size - 1) % self._beat_bytes + 1) - 1
        status = frame.fields | {"framing_error": int(size < end)}
        return replace(frame, tdata=tdata[:beats], tuser=keep[:beats], tlast=True, fields=status)

    def empty_beat(self, *, late: bool = False) -> Frame:
        """TLAST with no byte kept. It ends a transfer, and is no frame.

        If it may come too `late` for the transfer's last result, such a beat may end the answer.
        """
        return Frame(
            number=next(self._numbers),
            tdata=[int.from_bytes(self.rng.bytes(self._beat_bytes))],
            tuser=[0],
            tlast=True,
            late=late,
            bits=0,
            bit_count=0,
            answer_beats=0,
            fields={},
            model="the interface",
            marks={"empty last beats": 1},
        )

    def of_unknown_mode(self, mode: int, beats: int) -> Frame:
        """Every record has the same length, so `beats` does not count."""
        frame = super().of_unknown_mode(mode, 1)
        controls = {"id": frame.fields["id"], "mode": mode, "max_iterations": 0}
        tdata, keep = self._beats(self.library.ordinary[0], controls)
        return replace(frame, tdata=tdata, tuser=keep)

    @property
    def _beat_bytes(self) -> int:
        return self.interface.s_axis.tdata_bits // 8

    def _samples_span(self) -> tuple[int, int, int]:
        """In bytes: where they start, the size of one, and where this mode's end."""
        field = self.interface.s_axis.record["samples"]
        word, count = np.dtype(field.type).itemsize, self.interface.info.modes[self.mode].samples
        return field.offset, word, field.offset + word * count

    def _beats(self, samples: Array, controls: dict[str, int]) -> tuple[list[int], list[int]]:
        """Noise fills what no field uses, and samples at full scale go beyond it."""
        layout = record_type(self.interface.s_axis)
        record = np.frombuffer(bytearray(self.rng.bytes(layout.itemsize)), layout)
        for name in self.interface.controls:
            record[name] = controls[name]
        lowest, highest = self.interface.sample_range
        noise = record["samples"][0, : len(samples)]
        beyond = (samples == lowest) & (noise < lowest) | (samples == highest) & (noise > highest)
        noise[:] = np.where(beyond, noise, samples)

        rows = record.view(np.uint8).reshape(self.beats, -1)
        tdata = [int.from_bytes(row.tobytes(), "little") for row in rows]
        return tdata, self._users(controls, self.beats)

    def _users(self, controls: dict[str, int], beats: int) -> list[int]:
        return [(1 << self._beat_bytes) - 1] * beats


def transfer(frames: list[Frame]) -> list[Frame]:
    return frames[:-1] + [replace(frame, tlast=True) for frame in frames[-1:]]
