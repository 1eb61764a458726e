"""The reference decoders that pass messages, in floating point. They have no hardware."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ref.arrays import Array
from ref.engines import compiler, native, numpy_engine
from ref.engines.algorithm import MESSAGE_LIMIT
from ref.engines.box_plus import box_plus
from ref.engines.compiled_engine import Compiled
from ref.engines.graph import TannerGraph, by_degree, graph_of
from ref.engines.numpy_engine import Iterations, keep
from ref.outcomes import Decoded
from spec import Design


@dataclass(frozen=True)
class MessagePassing(Compiled):
    """Min-sum or sum-product, flooding or layered by rows, on unclipped samples.

    The samples are first multiplied by `llr_factor`. `scale` and `offset` correct min-sum.
    """

    design: Design
    layered: bool
    sum_product: bool = False
    scale: float = 1.0
    offset: float = 0.0
    llr_factor: float = 1.0

    takes_integers = False
    source = compiler.SOURCES / "message_passing.c"
    element = "FLOAT"

    @property
    def title(self) -> str:
        rule = "sum-product" if self.sum_product else "offset " * bool(self.offset) + "min-sum"
        return f"{'layered' if self.layered else 'flooding'} {rule}, floating point"

    def settings(self) -> native.Structure:
        return _settings(self)

    def decode_slowly(self, samples: Array) -> Decoded:
        return numpy_engine.decode(_iterate, self, samples)


def _iterate(algorithm: MessagePassing, graph: TannerGraph, y: Array) -> Iterations:
    groups = _runs_of_disjoint_checks(algorithm)
    messages = [np.zeros((*bits.shape, y.shape[1]), np.float32) for bits in groups]
    y = y * np.float32(algorithm.llr_factor)
    beliefs = y.copy()
    while True:
        going = yield beliefs < 0, graph.syndrome(beliefs < 0)
        y, beliefs, *messages = keep(going, y, beliefs, *messages)
        following = beliefs if algorithm.layered else y.copy()
        for bits, message in zip(groups, messages, strict=True):
            extrinsic = beliefs[bits] - message
            sizes, negative = np.abs(extrinsic), extrinsic < 0
            size = box_plus(sizes) if algorithm.sum_product else _least_other(algorithm, sizes)
            message[:] = np.where(negative ^ np.logical_xor.reduce(negative), -size, size)
            following[bits] = (extrinsic if algorithm.layered else following[bits]) + message
        beliefs = following


def _least_other(algorithm: MessagePassing, sizes: Array) -> Array:
    padded = np.concatenate([sizes, np.full((2, *sizes.shape[1:]), MESSAGE_LIMIT, sizes.dtype)])
    ranked = np.partition(padded, 1, axis=0)
    other: Array = np.where(sizes == ranked[0], ranked[1], ranked[0])
    corrected: Array = np.maximum(other * algorithm.scale - algorithm.offset, 0)
    return corrected


def _runs_of_disjoint_checks(algorithm: MessagePassing) -> list[Array]:
    """The checks in order, joined where they share no bit and so can be updated at once."""
    runs: list[list[tuple[int, ...]]] = [[]]
    touched: set[int] = set()
    for check in algorithm.code.checks:
        if not touched.isdisjoint(check):
            runs.append([])
            touched.clear()
        runs[-1].append(check)
        touched.update(check)
    return [group.neighbours for run in runs for group in by_degree(run)]


class Settings(native.Structure):
    _fields_ = native.fields(
        (native.INT, "max_iterations layered sum_product most_edges"),
        (native.REAL, "llr_factor scale offset message_limit"),
        (native.ARRAY, "check_starts check_bits"),
    )


@lru_cache(maxsize=4)
def _settings(algorithm: MessagePassing) -> Settings:
    checks, rank = algorithm.code.checks, graph_of(algorithm.code).bit_rank
    return Settings(
        max_iterations=algorithm.max_iterations,
        layered=algorithm.layered,
        sum_product=algorithm.sum_product,
        most_edges=max(map(len, checks)),
        llr_factor=algorithm.llr_factor,
        scale=algorithm.scale,
        offset=algorithm.offset,
        message_limit=MESSAGE_LIMIT,
        check_starts=np.cumsum([0, *map(len, checks)], dtype=np.int32),
        check_bits=rank[[k for check in checks for k in check]].astype(np.int32),
    )
