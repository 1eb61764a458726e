"""An episode is a core's life from power-up on. Its number and the seed set all of it."""

import json
from collections.abc import Callable
from functools import cache

import numpy as np

from codegen.plan.streams import ID_BITS
from ref.arrays import Array
from verif.plan.interface import Interface
from verif.plan.library import Libraries
from verif.soak.beats import beats_of
from verif.soak.samples import MixOf

EPISODE_FRAMES = 100
_LABEL_BYTES = 256
# Episodes are made in batches, as `ref.decode` is fast only on many frames at once.
_BATCH_SAMPLES, _BATCH_EPISODES = 1 << 22, 32
_MEAN_RUN_OF_A_MODE = 2
_UNKNOWN_MODE_SHARE = 1 / 100
_OWN_LIMIT_SHARE = 1 / 8
# What the results count, from a status field where the core has it.
_COUNTS: dict[str, tuple[str, Callable[[dict[str, Array]], Array]]] = {
    "iterations": ("iterations", lambda status: status["iterations"]),
    "clean": ("iterations", lambda status: (status["iterations"] == 0) & status["parity_ok"]),
    "undecoded": ("syndrome_weight", lambda status: status["syndrome_weight"] != 0),
    "framing_errors": ("framing_error", lambda status: status["framing_error"]),
    "mode_changes": ("mode", lambda status: np.diff(status["mode"], prepend=0) != 0),
    "unknown_modes": ("mode_error", lambda status: status["mode_error"]),
    "second_stage": ("stage", lambda status: status["stage"]),
}


class Episodes:
    """After `patience` clocks with no answer and no pause, the core has hung."""

    def __init__(
        self, libraries: Libraries, interface: Interface, mix: MixOf, *, patience: int, seed: int
    ) -> None:
        self.libraries, self.interface, self._seed = libraries, interface, seed
        self.beats = beats_of(interface)
        self.macros = self.beats.macros | {"EPISODE_FRAMES": EPISODE_FRAMES, "PATIENCE": patience}
        fitting = _BATCH_SAMPLES // (EPISODE_FRAMES * max(mode.n for mode in interface.info.modes))
        self.per_batch = min(max(fitting, 1), _BATCH_EPISODES)
        self._mix = cache(lambda mode: mix(libraries[mode], self.beats.words))
        frames = ("frames", self.beats.frame, (EPISODE_FRAMES,))
        self._layout = np.dtype([("label", f"S{_LABEL_BYTES}"), ("seed", "<u8"), frames])

    def one(self, number: int) -> Array:
        """An array of one `Episode` of bench/episode.h."""
        batch, index = divmod(number, self.per_batch)
        return self.batch(batch)[index : index + 1]

    def batch(self, number: int) -> Array:
        rng, count = np.random.default_rng([self._seed, number]), self.per_batch * EPISODE_FRAMES
        controls = self._controls(rng, count)
        frames = np.zeros(count, self.beats.frame)
        status = {name: np.zeros(count, np.int64) for name in self.interface.layout.fields}
        known = len(self.libraries)
        modes = np.minimum(controls.get("mode", np.zeros(count, int)), known)
        for mode in np.unique(modes).tolist():
            rows = modes == mode
            given = {name: values[rows] for name, values in controls.items()}
            frames[rows], answered = self._frames(rng, mode if mode < known else None, given)
            for name, values in status.items():
                values[rows] = answered[name]

        episodes = np.zeros(self.per_batch, self._layout)
        episodes["seed"] = rng.bit_generator.random_raw(self.per_batch)
        episodes["frames"] = frames.reshape(self.per_batch, -1)
        marks = {name: mark(status) for name, (field, mark) in _COUNTS.items() if field in status}
        sums = {name: mark.reshape(self.per_batch, -1).sum(axis=1) for name, mark in marks.items()}
        for i in range(self.per_batch):
            label = {name: int(counts[i]) for name, counts in sums.items()}
            episodes["label"][i] = json.dumps({"episode": number * self.per_batch + i, **label})
        return episodes

    def _controls(self, rng: np.random.Generator, count: int) -> dict[str, Array]:
        controls = {"id": rng.choice(1 << ID_BITS, count, replace=False)}
        if "mode" in self.interface.controls:
            runs = np.cumsum(rng.random(count) < 1 / _MEAN_RUN_OF_A_MODE) % count
            known = rng.integers(len(self.libraries), size=count)[runs]
            unknown = rng.choice(self.interface.unknown_modes, count)
            controls["mode"] = np.where(rng.random(count) < _UNKNOWN_MODE_SHARE, unknown, known)
        if bits := self.interface.controls.get("max_iterations"):
            # Mostly low, or few frames would reach them; but 0 and those above the design's too.
            limits = rng.integers(1 << rng.integers(1, bits + 1, count))
            controls["max_iterations"] = np.where(rng.random(count) < _OWN_LIMIT_SHARE, limits, 0)
        return controls

    def _frames(
        self, rng: np.random.Generator, mode: int | None, controls: dict[str, Array]
    ) -> tuple[Array, dict[str, Array]]:
        """The frames of one mode or of all unknown ones, and their results' status fields."""
        count = len(controls["id"])
        bits = np.zeros((count, 0), np.uint8)
        samples = bits if mode is None else self._mix(mode).draw(rng, count)
        frames, misframed = self.beats.send(rng, mode, samples, controls)
        status = dict.fromkeys(self.interface.layout.fields, np.zeros(count, int)) | controls
        status |= {"framing_error": misframed, "mode_error": np.full(count, mode is None)}
        if mode is not None:
            library = self.libraries[mode]
            results = library.fast(samples, controls.get("max_iterations"))
            status |= {name: getattr(results, name) for name in self.interface.model_fields}
            bits = self.interface.result_bits(mode, library.design.code, results.bits)
        self.beats.answer(frames, bits, status)
        return frames, status
