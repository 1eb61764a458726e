"""An episode is a core's life from power-up on. Its number and the seed set all of it."""

import json
from typing import Any

import numpy as np

import ref
from codegen.plan.streams import ID_BITS
from codegen.vectors import patience
from ref.arrays import Array
from verif.plan.library import Library
from verif.soak.beats import beats_of
from verif.soak.samples import Mix

EPISODE_FRAMES = 100
_LABEL_BYTES = 128
# Episodes are made in batches, as `ref.decode` is fast only on many frames at once.
_BATCH_SAMPLES, _BATCH_EPISODES = 1 << 22, 32


class Episodes:
    def __init__(self, library: Library, manifest: dict[str, Any], seed: int) -> None:
        self.design, self.beats, self._seed = library.design, beats_of(manifest), seed
        self.macros = self.beats.macros | {
            "EPISODE_FRAMES": EPISODE_FRAMES,
            "PATIENCE": patience(self.design, manifest),
        }
        fitting = _BATCH_SAMPLES // (EPISODE_FRAMES * self.design.code.n)
        self.per_batch = min(max(fitting, 1), _BATCH_EPISODES)
        self._mix = Mix(self.design, library.points, self.beats.words)
        frames = ("frames", self.beats.frame, (EPISODE_FRAMES,))
        self._layout = np.dtype([("label", f"S{_LABEL_BYTES}"), ("seed", "<u8"), frames])

    def one(self, number: int) -> Array:
        """An array of one `Episode` of bench/episode.h."""
        batch, index = divmod(number, self.per_batch)
        return self.batch(batch)[index : index + 1]

    def batch(self, number: int) -> Array:
        rng, count = np.random.default_rng([self._seed, number]), self.per_batch * EPISODE_FRAMES
        samples = self._mix.draw(rng, count)
        ids = rng.choice(1 << ID_BITS, count, replace=False)
        frames, misframed = self.beats.send(rng, samples, ids)
        decoded = ref.decode(self.design, samples)
        fields = {
            "id": ids,
            "iterations": decoded.iterations,
            "syndrome_weight": decoded.syndrome_weight,
            "parity_ok": decoded.parity_ok,
            "framing_error": misframed,
        }
        frames["answer"] = self.beats.answers(decoded.bits, fields)

        episodes = np.zeros(self.per_batch, self._layout)
        episodes["seed"] = rng.bit_generator.random_raw(self.per_batch)
        episodes["frames"] = frames.reshape(self.per_batch, -1)
        marks = {
            "iterations": decoded.iterations,
            "clean": decoded.iterations == 0,
            "undecoded": ~decoded.parity_ok,
            "framing_errors": misframed,
        }
        sums = {name: mark.reshape(self.per_batch, -1).sum(axis=1) for name, mark in marks.items()}
        for i in range(self.per_batch):
            label = {name: int(counts[i]) for name, counts in sums.items()}
            episodes["label"][i] = json.dumps({"episode": number * self.per_batch + i, **label})
        return episodes
