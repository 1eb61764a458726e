"""Runs a decoder that is written in NumPy, for machines without a C compiler.

Every array has a column per frame, and loses it when that frame finishes.
"""

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar

import numpy as np

from ref.arrays import Array
from ref.engines.algorithm import Algorithm
from ref.engines.graph import TannerGraph, graph_of
from ref.outcomes import Decoded

SAMPLES_PER_BATCH = 1 << 18

# Yields the decisions and their syndrome; is sent which frames go on.
Iterations: TypeAlias = Generator[tuple[Array, Array], Array, None]
A = TypeVar("A", bound=Algorithm)


def decode(
    iterate: Callable[[A, TannerGraph, Array], Iterations], algorithm: A, samples: Array
) -> Decoded:
    samples = algorithm.whole(samples)
    decoded, graph = Decoded.empty(*samples.shape), graph_of(algorithm.code)
    batch = max(SAMPLES_PER_BATCH // algorithm.code.n, 8)
    for start in range(0, len(samples), batch):
        y = np.ascontiguousarray(samples[start : start + batch].T)
        rows = start + np.arange(y.shape[1])
        _run(iterate(algorithm, graph, y), algorithm.max_iterations, rows, decoded)
    return decoded


def _run(iterations: Iterations, limit: int, rows: Array, decoded: Decoded) -> None:
    bits, syndrome = next(iterations)
    decoded.s0[rows] = syndrome.sum(axis=0)
    for t in range(limit + 1):
        going: Array = np.logical_and(syndrome.any(axis=0), t < limit)
        done = rows[~going]
        decoded.bits[done] = bits[:, ~going].T
        decoded.iterations[done] = t
        decoded.syndrome_weight[done] = syndrome[:, ~going].sum(axis=0)
        rows = rows[going]
        if not len(rows):
            return
        bits, syndrome = iterations.send(going)


def keep(going: Array, *arrays: Array) -> tuple[Array, ...]:
    """The columns of the frames that go on."""
    return arrays if going.all() else tuple(array.compress(going, axis=-1) for array in arrays)
