"""The numbers of the parallel decoder, and the small functions that they define."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from spec.support.errors import require, require_range

SAMPLE_BITS = 4
LARGEST_MAGNITUDE = 7
MAGNITUDE_UNIT = 4  # what one step of a magnitude is worth beside `noise` and `cuts`
NOISE_SOURCES = 64
LARGEST_PUSH = 4
LARGEST_TRUST = 6
# Counting the unsatisfied checks takes the hardware several clocks.
WEIGHT_DELAY = 8
SHAKE_PERIOD = 16

MAX_FIRST_DRAW = 1 << 16
MAX_DEGREE = 32
MAX_CUTS = 7
MAX_NOISE = 24
MAX_CUT = 100
MAX_TERM = 31
MAX_MOMENTUM = 16
MAX_THRESHOLD = 16


@dataclass(frozen=True, kw_only=True)
class NodeRule:
    """The parallel core's parameters for one degree class: all variable nodes of `degree`."""

    degree: int
    noise: int
    cuts: tuple[int, ...]
    terms: tuple[int, ...]
    momentum: int
    threshold: int

    def __post_init__(self) -> None:
        def check(name: str, fits: bool, remedy: str) -> None:
            value = getattr(self, name)
            shown = list(value) if isinstance(value, tuple) else value
            require(fits, f"parallel.nodes.{name}", shown, f"for degree {self.degree}, {remedy}")

        require_range("parallel.nodes.degree", self.degree, 1, MAX_DEGREE)
        check("noise", 0 <= self.noise <= MAX_NOISE, f"use 0 to {MAX_NOISE}")
        check(
            "cuts",
            1 <= len(self.cuts) <= MAX_CUTS and _rises_within(self.cuts, MAX_CUT),
            f"give 1 to {MAX_CUTS} rising numbers from -{MAX_CUT} to {MAX_CUT}",
        )
        check(
            "terms",
            len(self.terms) == len(self.cuts) + 1 and _rises_within(self.terms, MAX_TERM),
            f"give {len(self.cuts) + 1} rising numbers from -{MAX_TERM} to {MAX_TERM}",
        )
        check("momentum", 0 <= self.momentum <= MAX_MOMENTUM, f"use 0 to {MAX_MOMENTUM}")
        fits = abs(self.threshold) <= MAX_THRESHOLD
        check("threshold", fits, f"use -{MAX_THRESHOLD} to {MAX_THRESHOLD}")

    def level(self, magnitude: int, push: int) -> int:
        """The reliability index, into `terms`. `push` is the perturbation plus the bias."""
        return bisect_right(self.cuts, MAGNITUDE_UNIT * magnitude + self.noise * push)

    def flips(self, level: int, dissent: int, just_flipped: int, unsatisfied: int) -> bool:
        """Whether the node flips. `dissent` is 1 if its decision differs from its sample's sign."""
        term = self.terms[level]
        channel = -term - 1 if dissent else term  # +-(term + 1/2), rounded down
        checks = self.degree - 2 * unsatisfied
        return channel + checks + self.momentum * just_flipped < self.threshold


@dataclass(frozen=True, kw_only=True)
class ParallelRule:
    """The parallel core's parameters: the keys of [parallel] in a design file.

    `calibrated_for` and `fingerprint` name the code that these numbers were found for.
    """

    scale: float
    warm_up: tuple[int, ...]
    quiet: int
    busy: int
    shake: int
    restart: int
    first_draw: int = 0
    nodes: tuple[NodeRule, ...]
    calibrated_for: str = ""
    fingerprint: str = ""

    def __post_init__(self) -> None:
        require_range("parallel.scale", self.scale, 0.5, 64)
        require(
            len(self.warm_up) <= SHAKE_PERIOD
            and all(0 <= trust <= LARGEST_TRUST for trust in self.warm_up),
            "parallel.warm_up",
            list(self.warm_up),
            f"give up to {SHAKE_PERIOD} numbers from 0 to {LARGEST_TRUST}",
        )
        require_range("parallel.busy", self.busy, 1, 10**6)
        require_range("parallel.quiet", self.quiet, 0, self.busy)
        require_range("parallel.shake", self.shake, 0, SHAKE_PERIOD)
        require_range("parallel.restart", self.restart, 2 * SHAKE_PERIOD, 4096)
        require_range("parallel.first_draw", self.first_draw, 0, MAX_FIRST_DRAW)
        degrees = [node.degree for node in self.nodes]
        require(len(set(degrees)) == len(degrees), "parallel.nodes", degrees, "give a degree once")

    def node(self, degree: int) -> NodeRule:
        return next(node for node in self.nodes if node.degree == degree)

    def quantize(self, y: float) -> int:
        """Sample s stands for (s + 1/2) / scale, so there is no zero and both signs are alike."""
        magnitude = math.floor(min(abs(y) * self.scale, LARGEST_MAGNITUDE))
        return -magnitude - 1 if y < 0 else magnitude

    def trust(self, t: int, weight: int) -> int:
        """The bias in iteration t, from the syndrome weight of WEIGHT_DELAY iterations earlier.

        A positive bias makes the samples count for more, which stops errors from spreading. A
        negative one helps the decoder to escape when a few checks stay unsatisfied.
        """
        age = t % self.restart
        if age < SHAKE_PERIOD:
            return self.warm_up[age] if age < len(self.warm_up) else 0
        if weight >= self.busy:
            return 1
        return -1 if weight < self.quiet and age % SHAKE_PERIOD < self.shake else 0

    def restarts(self, limit: int) -> range:
        """The iteration counts at which the decisions return to the samples' signs."""
        return range(self.restart, limit - self.restart // 2 + 1, self.restart)


def _rises_within(values: tuple[int, ...], limit: int) -> bool:
    return list(values) == sorted(values) and values[0] >= -limit and values[-1] <= limit
