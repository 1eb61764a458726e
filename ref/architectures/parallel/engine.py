"""The decoder of `spec.parallel`, in NumPy and laid out for the C kernel."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from ref.arrays import Array
from ref.engines import native, numpy_engine
from ref.engines.compiled_engine import Compiled, padded
from ref.engines.graph import TannerGraph, graph_of
from ref.engines.numpy_engine import Iterations, keep
from ref.engines.perturbations import lfsr_perturbations
from ref.outcomes import Decoded
from spec import Design
from spec.parallel.rule import (
    LARGEST_PUSH,
    MAGNITUDE_UNIT,
    MAX_CUTS,
    MAX_FIRST_DRAW,
    NOISE_SOURCES,
    WEIGHT_DELAY,
    ParallelRule,
)


def algorithm(design: Design) -> "Parallel":
    assert design.parallel
    return Parallel(design, design.parallel)


def quantize(design: Design, real: Array) -> Array:
    sizes = np.minimum(np.abs(real) * design.sample_unit, design.sample_limit).astype(np.int16)
    return np.where(real < 0, ~sizes, sizes)


def dequantize(design: Design, samples: Array) -> Array:
    real: Array = (samples + 0.5) / design.sample_unit
    return real


@dataclass(frozen=True)
class Parallel(Compiled):
    design: Design
    rule: ParallelRule

    title = "parallel HARS, 4-bit samples"
    source = Path(__file__).parent / "kernel" / "parallel.c"
    element = "INT8"

    def settings(self) -> native.Structure:
        return _settings(self)

    def decode_slowly(self, samples: Array) -> Decoded:
        return numpy_engine.decode(_iterate, self, samples)

    def perturbations(self) -> Array:
        first, count = self.rule.first_draw, self.max_iterations + NOISE_SOURCES
        return lfsr_perturbations(self.design.noise, 1, MAX_FIRST_DRAW + count).ravel()[first:]

    def biases(self) -> Array:
        """A row per iteration: the bias for a low, a middling and a high syndrome weight."""
        rule, limit = self.rule, self.max_iterations
        weights = (rule.quiet - 1, rule.quiet, rule.busy)
        attempt = [[rule.trust(t, w) for w in weights] for t in range(min(rule.restart, limit))]
        return np.resize(np.array(attempt, np.int8), (limit, len(weights)))


def _iterate(algorithm: Parallel, graph: TannerGraph, y: Array) -> Iterations:
    rule, limit = algorithm.rule, algorithm.max_iterations
    noise, biases = algorithm.perturbations(), algorithm.biases()
    signs = y < 0
    reliabilities = MAGNITUDE_UNIT * np.where(signs, ~y, y)
    inverted, flipped = np.zeros((2, *y.shape), np.bool_)
    weights = np.zeros((1 + WEIGHT_DELAY, y.shape[1]), np.int32)

    for t in range(limit + 1):
        if t in rule.restarts(limit):
            inverted[:] = flipped[:] = False
        bits = signs ^ inverted
        syndrome = graph.syndrome(bits)
        going = yield bits, syndrome
        signs, reliabilities, inverted, flipped, weights, syndrome = keep(
            going, signs, reliabilities, inverted, flipped, weights, syndrome
        )
        weights = np.vstack([weights[1:], syndrome.sum(axis=0)])
        bias = biases[t, np.digitize(weights[0], (rule.quiet, rule.busy))]
        biased = np.minimum(noise[t : t + NOISE_SOURCES, None] + bias, LARGEST_PUSH)
        for members, neighbours in graph.bits:
            node = rule.node(len(neighbours))
            noisy = reliabilities[members] + node.noise * biased[members % NOISE_SOURCES]
            term = np.array(node.terms, np.int16)[sum(noisy >= cut for cut in node.cuts)]
            metric = np.where(inverted[members], ~term, term) + node.degree
            metric -= 2 * syndrome[neighbours].sum(axis=0, dtype=np.int16)
            metric += np.int16(node.momentum) * flipped[members]
            flipped[members] = metric < node.threshold
        inverted = inverted ^ flipped


class Settings(native.Structure):
    _fields_ = native.fields(
        (native.INT, "max_iterations quiet busy class_count most_cuts"),
        (native.ARRAY, "rules degree_class source perturbations biases restarts"),
    )


@lru_cache(maxsize=4)
def _settings(algorithm: Parallel) -> Settings:
    rule, limit, graph = algorithm.rule, algorithm.max_iterations, graph_of(algorithm.code)
    nodes = [rule.node(len(group.neighbours)) for group in graph.bits]
    rules = []
    for node in nodes:
        spare = MAX_CUTS - len(node.cuts)
        cuts, terms = node.cuts + node.cuts[-1:] * spare, node.terms + node.terms[-1:] * spare
        rules.append([node.degree, node.noise, node.threshold, node.momentum, *cuts, *terms])
    classes = np.repeat(np.arange(len(nodes)), [len(group.members) for group in graph.bits])
    padding = (0, padded(len(classes)) - len(classes))
    return Settings(
        max_iterations=limit,
        quiet=rule.quiet,
        busy=rule.busy,
        class_count=len(nodes),
        most_cuts=max(len(node.cuts) for node in nodes),
        rules=np.array(rules, np.int8),
        degree_class=np.pad(classes, padding).astype(np.uint8),
        source=np.pad(graph.bit_order % NOISE_SOURCES, padding).astype(np.uint8),
        perturbations=np.ascontiguousarray(algorithm.perturbations(), np.int8),
        biases=algorithm.biases(),
        restarts=np.isin(np.arange(limit + 1), rule.restarts(limit)),
    )
