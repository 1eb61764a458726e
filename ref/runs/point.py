"""One point of a curve: what is simulated, when it stops, and how far it has come."""

import hashlib
import json
import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

import spec
from ref.decoders import Decoder, resolve, settings_of
from ref.engines.function import name_of
from ref.link.channel import PLAIN, Link
from ref.link.unsent import unsent_digest
from ref.outcomes import Counts, Outcomes
from ref.runs.iterations import Histogram
from ref.simulator import simulate_frames
from spec import Design, InputError

# Raise this whenever a seed would give other counts, so that old and new ones are never added up.
REVISION = 1
KEPT_FAILURES = 1000
_NOT_OF_THE_DECODER = ("format", "version", "name", "hardware", "code")


@dataclass(frozen=True)
class Point:
    """Its design has one mode."""

    design: Design
    decoder: Decoder
    ebn0_db: float
    seed: int = 0
    all_zero: bool = False
    link: Link = PLAIN

    def simulate(self, first: int, frames: int) -> Outcomes:
        return simulate_frames(
            self.design,
            self.ebn0_db,
            frames,
            seed=self.seed,
            first=first,
            all_zero=self.all_zero,
            decoder=self.decoder,
            link=self.link,
        )

    @property
    def decoder_name(self) -> str:
        return self.decoder if isinstance(self.decoder, str) else name_of(self.decoder)

    @cached_property
    def label(self) -> str:
        """Says what runs. Only the design's own decoder bears the design's name."""
        algorithm = resolve(self.design, self.decoder, self.ebn0_db, self.link)
        if not isinstance(self.decoder, str):
            return f"{self.decoder_name}: {algorithm.title}"
        name = self.design.name if self.decoder.partition(":")[0] == "hars" else self.decoder
        return f"{name}: {algorithm.title}, up to {algorithm.max_iterations:,} iterations"

    @cached_property
    def identity(self) -> dict[str, Any]:
        """All that the counts depend on."""
        design, unsent = spec.to_dict(self.design), unsent_digest(self.design.code)
        return {
            "revision": REVISION,
            "decoder": self.decoder_name.partition(":")[0],
            "settings": settings_of(self.design, self.decoder, self.ebn0_db),
            "ebn0_db": self.ebn0_db,
            "seed": self.seed,
            "all_zero": self.all_zero,
            "matrix_sha256": digest(self.design.code.checks),
            "design": {key: design[key] for key in design if key not in _NOT_OF_THE_DECODER},
            # Left out at their defaults, so that earlier releases' progress keeps its name.
            **({} if self.link.is_plain else {"link": self.link.record()}),
            **({"unsent_sha256": unsent} if unsent else {}),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        # As text, the design travels without its cached tables, and a worker builds it only once.
        rest = (self.decoder, self.ebn0_db, self.seed, self.all_zero, self.link)
        return _received, (REVISION, self._design_text, *rest)

    @cached_property
    def _design_text(self) -> str:
        return json.dumps(spec.to_dict(self.design))


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _received(revision: int, design: str, *rest: Any) -> Point:
    if revision != REVISION:
        raise InputError("the cluster runs another release of hars: install the same everywhere")
    return Point(_design(design), *rest)


@lru_cache(maxsize=4)
def _design(text: str) -> Design:
    return spec.from_dict(json.loads(text))


class Limits(NamedTuple):
    """A point stops at the first of these that it reaches."""

    frames: float = math.inf
    frame_errors: float = math.inf
    seconds: float = math.inf
    undetected_errors: float = math.inf


@dataclass(frozen=True)
class Progress:
    """The outcome of frames 0 to `counts.frames` - 1. `failures` numbers the first wrong ones.

    The histogram lacks any frames that were run by a release which kept none.
    """

    counts: Counts = field(default_factory=Counts)
    seconds: float = 0.0
    failures: tuple[int, ...] = ()
    last_failure: int = -1
    last_undetected: int = -1
    histogram: Histogram = field(default_factory=Histogram)

    def stopped_by(self, limits: Limits) -> str | None:
        if self.counts.frame_errors >= limits.frame_errors:
            return "errors"
        if self.counts.undetected_errors >= limits.undetected_errors:
            return "undetected"
        if self.counts.frames >= limits.frames:
            return "frames"
        return "time" if self.seconds >= limits.seconds and self.counts.frames else None

    def overshoots(self, limits: Limits) -> bool:
        """Whether a fresh run under these limits would have stopped earlier."""
        counts, last = self.counts, max(self.counts.frames - 1, 0)
        return (
            counts.frames > limits.frames
            or counts.frame_errors - (self.last_failure == last) >= limits.frame_errors
            or counts.undetected_errors - (self.last_undetected == last) >= limits.undetected_errors
        )

    def fraction(self, limits: Limits) -> float:
        counts = self.counts
        reached = (counts.frames, counts.frame_errors, self.seconds, counts.undetected_errors)
        return min(max(value / limit for value, limit in zip(reached, limits, strict=True)), 1.0)

    def extended(self, outcomes: Outcomes, n: int, limits: Limits) -> "Progress":
        """With the next frames added, up to the very one that reaches a limit of errors."""
        failed = np.flatnonzero(outcomes.bit_errors)
        undetected = failed[outcomes.syndrome_weight[failed] == 0]
        for found, wanted in (
            (failed, limits.frame_errors - self.counts.frame_errors),
            (undetected, limits.undetected_errors - self.counts.undetected_errors),
        ):
            if len(found) >= wanted:
                outcomes = outcomes[: found[int(wanted) - 1] + 1]
        failures, misses = (
            (self.counts.frames + found[found < len(outcomes)]).tolist()
            for found in (failed, undetected)
        )
        return replace(
            self,
            counts=self.counts + outcomes.counts(n),
            failures=(*self.failures, *failures)[:KEPT_FAILURES],
            last_failure=max(failures, default=self.last_failure),
            last_undetected=max(misses, default=self.last_undetected),
            histogram=self.histogram.extended(outcomes),
        )
