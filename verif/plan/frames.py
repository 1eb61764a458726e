"""Turns samples into input beats, each frame with the answer expected for it."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count as counting
from typing import Any, Self

import numpy as np

from codegen.plan.streams import ID_BITS
from ref.arrays import Array
from spec import Design
from verif.plan.interface import Interface
from verif.plan.library import Libraries, Library
from verif.sim.script import Frame, Step


class Maker:
    """Makes the frames of one case, numbered from `first` and with distinct ids.

    Frames from given samples are in the maker's `mode`, whose library and design it shows.
    `ordinary` and `clean` mix the modes. A `limit` is a frame's own iteration limit.
    """

    tlast = True

    def __init__(
        self, libraries: Libraries, interface: Interface, seed: int, *, mode: int, first: int = 0
    ) -> None:
        self.libraries, self.mode = libraries, mode
        self.interface, self.hardware = interface, interface.info.hardware
        self.rng = np.random.default_rng(seed)
        self.contexts = self.hardware.frames_in_flight
        self._numbers = counting(first)
        self._ids: Iterator[int] = iter(self.rng.permutation(1 << ID_BITS).tolist())

    @property
    def library(self) -> Library:
        return self.libraries[self.mode]

    @property
    def design(self) -> Design:
        return self.library.design

    @property
    def beats(self) -> int:
        return self.interface.input_beats(self.mode)

    def in_mode(self, mode: int) -> Self:
        """A maker for another mode, which shares this one's numbers and ids."""
        other = copy.copy(self)
        other.mode = mode
        return other

    def in_any_mode(self) -> Self:
        return self.in_mode(int(self.rng.choice(self.libraries.sampled)))

    def script(self, steps: list[Step]) -> list[Step]:
        """A scenario's steps as this interface needs them."""
        return steps

    def exact(self, samples: Array, limit: int | None = None, **marks: int) -> Frame:
        """A frame whose answer comes from the spec itself."""
        result = self.library.exact(samples, limit)
        status = {name: int(getattr(result, name)) for name in self.interface.model_fields}
        marks["ties"] = getattr(result, "vote_ties", 0)
        frame = self._frame(samples, limit, result.bits, status, marks)
        return replace(frame, model=self.library.exact_name)

    def fast(self, rows: Array, limit: int | None = None, **marks: int) -> list[Frame]:
        """Frames whose answers come from the simulator."""
        results = self.library.fast(rows, limit)
        columns = {name: getattr(results, name) for name in self.interface.model_fields}
        statuses = ({name: int(each[i]) for name, each in columns.items()} for i in counting())
        answered = zip(rows, results.bits, statuses, strict=False)
        return [self._frame(row, limit, bits, status, marks) for row, bits, status in answered]

    def bulk(self, rows: Array, limit: int | None = None, **marks: int) -> list[Frame]:
        """Frames answered by the simulator, except one at random, which the spec answers."""
        chosen = int(self.rng.integers(len(rows)))
        return [
            *self.fast(rows[:chosen], limit, **marks),
            self.exact(rows[chosen], limit, **marks),
            *self.fast(rows[chosen + 1 :], limit, **marks),
        ]

    def ordinary(self, count: int) -> list[Frame]:
        chosen, frames = self.rng.integers(max(count, 1)), []
        for index in range(count):
            make = self.in_any_mode()
            rows = self.rng.choice(make.library.ordinary, 1)
            frames += make.bulk(rows) if index == chosen else make.fast(rows)
        return frames

    def clean(self, count: int) -> list[Frame]:
        makers = [self.in_any_mode() for _ in range(count)]
        return [make.exact(self.rng.choice(make.library.clean)) for make in makers]

    def cut_short(self, beats: int) -> Frame:
        """A frame with TLAST after `beats` beats; the rest of it counts as zeros."""
        samples = self.library.ordinary[0].copy()
        samples[beats * self.interface.s_axis.samples_per_beat :] = 0
        frame = self.exact(samples, None, **{"early TLAST": 1})
        fields = frame.fields | {"framing_error": 1}
        return replace(frame, tdata=frame.tdata[:beats], tuser=frame.tuser[:beats], fields=fields)

    def of_unknown_mode(self, mode: int, beats: int) -> Frame:
        """Noise, which the core must drop up to TLAST, and answer with one beat of zeros."""
        controls = self._controls(None) | {"mode": mode}
        size = self.interface.s_axis.tdata_bits // 8
        return Frame(
            number=next(self._numbers),
            tdata=[int.from_bytes(self.rng.bytes(size)) for _ in range(beats)],
            tuser=self._users(controls, beats),
            tlast=self.tlast,
            bits=0,
            bit_count=0,
            answer_beats=self.interface.output_beats(mode),
            fields=self._status(controls) | {"mode_error": 1},
            model="the interface",
            marks={"unknown mode": 1},
        )

    def _frame(
        self,
        samples: Array,
        limit: int | None,
        word: Any,
        status: dict[str, int],
        marks: dict[str, int],
    ) -> Frame:
        controls, most = self._controls(limit), self.design.max_iterations
        tdata, tuser = self._beats(samples, controls)
        bits = self.interface.result_bits(self.mode, self.design.code, np.asarray(word))
        iterations = status.get("iterations")
        ends = {"zero syndrome": iterations == 0, "limit": iterations == most}
        ends["own limit"] = limit is not None and 0 < limit < most and iterations == limit
        return Frame(
            number=next(self._numbers),
            tdata=tdata,
            tuser=tuser,
            tlast=self.tlast,
            bits=_integer(bits),
            bit_count=len(bits),
            answer_beats=self.interface.output_beats(self.mode),
            fields=self._status(controls) | status,
            model=self.library.fast_name,
            marks=marks | ends,
        )

    def _controls(self, limit: int | None) -> dict[str, int]:
        controls = {"id": next(self._ids), "mode": self.mode}
        if bits := self.interface.controls.get("max_iterations"):
            # All of these mean the design's limit.
            most, any_value = self.design.max_iterations, int(self.rng.integers(1 << bits))
            usual = [n for n in (0, most, max(any_value, most)) if n < 1 << bits]
            controls["max_iterations"] = int(self.rng.choice(usual)) if limit is None else limit
        return {name: controls[name] for name in self.interface.controls}

    def _status(self, controls: dict[str, int]) -> dict[str, int]:
        """The fields that a result echoes, and 0 for the rest."""
        return {name: controls.get(name, 0) for name in self.interface.layout.fields}

    def _beats(self, samples: Array, controls: dict[str, int]) -> tuple[list[int], list[int]]:
        """TDATA, whose padding is noise, and TUSER."""
        size = (1, self.beats, self.interface.s_axis.tdata_bits // 8)
        noise = self.rng.integers(256, size=size, dtype=np.uint8)
        (beats,) = self.interface.with_samples(noise, samples[None])
        tdata = [int.from_bytes(beat.tobytes(), "little") for beat in beats]
        return tdata, self._users(controls, self.beats)

    def _users(self, controls: dict[str, int], beats: int) -> list[int]:
        """Only the first beat's TUSER counts, so the others carry noise."""
        port = self.interface.s_axis
        noise = self.rng.integers(1 << port.tuser_bits, size=beats - 1).tolist()
        return [port.pack_tuser(**controls), *noise]


def beats_in(frames: list[Frame]) -> int:
    return sum(len(frame.tdata) for frame in frames)


def _integer(bits: Sequence[int] | Array) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
