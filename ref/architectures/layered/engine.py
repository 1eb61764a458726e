"""The decoder of `spec.layered`, laid out for the C kernel."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ref.arrays import Array, nearest
from ref.engines import native
from ref.engines.compiled_engine import Compiled, SlowEngineWarning
from ref.engines.graph import graph_of
from ref.outcomes import Decoded
from spec import Code, Design
from spec.layered.layers import layers
from spec.layered.rule import SCALE_UNIT, LayeredRule

# A byte holds a sum of this width with two messages added, and counts the turns of this period.
_WIDEST_SUM_IN_BYTES, _LONGEST_PERIOD_IN_BYTES = 7, 64


def algorithm(design: Design) -> "Layered":
    assert isinstance(design.rule, LayeredRule)
    return Layered(design, design.rule)


def quantize(design: Design, real: Array) -> Array:
    with np.errstate(over="ignore"):
        return nearest(
            np.clip(real * design.sample_unit, -design.sample_limit, design.sample_limit)
        )


def dequantize(design: Design, samples: Array) -> Array:
    real: Array = samples / design.sample_unit
    return real


@dataclass(frozen=True)
class Layered(Compiled):
    design: Design
    rule: LayeredRule

    source = Path(__file__).parent / "kernel" / "layered.c"
    slow_engine = "the pure-Python spec"

    @property
    def title(self) -> str:
        return f"layered min-sum, {self.rule.sample_bits}-bit samples"

    @property
    def element(self) -> str:
        period = _schedule(self.code, self.rule.rows_at_once)["longest_period"]
        narrow = self.rule.sum_bits <= _WIDEST_SUM_IN_BYTES and period <= _LONGEST_PERIOD_IN_BYTES
        return "INT8" if narrow else "INT16"

    @property
    def known(self) -> float:
        return self.rule.sum_range[1]

    def settings(self) -> native.Structure:
        rule = self.rule
        return Settings(
            max_iterations=self.max_iterations,
            highest_sum=rule.sum_range[1],
            largest_message=rule.largest_message,
            sixteenths=int(rule.scale * SCALE_UNIT),
            offset=rule.offset,
            **_schedule(self.code, rule.rows_at_once),
        )

    def decode_slowly(self, samples: Array) -> Decoded:
        warnings.warn(
            "without a C compiler, layered min-sum runs on the pure-Python spec: install gcc",
            SlowEngineWarning,
            stacklevel=1,
        )
        decoded = Decoded.empty(len(samples), self.code.n)
        decoded.s0[:] = graph_of(self.code).syndrome(self.whole(samples).T < 0).sum(axis=0)
        for row, frame in enumerate(samples.tolist()):
            result = self.design.algorithm.decode(frame, self.max_iterations)
            decoded.bits[row], decoded.iterations[row] = result.bits, result.iterations
            decoded.syndrome_weight[row] = result.syndrome_weight
        return decoded


class Settings(native.Structure):
    _fields_ = native.fields(
        (native.INT, "max_iterations highest_sum largest_message sixteenths offset"),
        (native.INT, "layer_count edge_count most_edges most_rows longest_period"),
        (native.ARRAY, "layers turns bits"),
    )


@lru_cache(maxsize=16)
def _schedule(code: Code, rows_at_once: int) -> dict[str, Any]:
    assert code.circulants
    z, rank = code.circulants.z, graph_of(code).bit_rank
    shapes, turns, bits = [], [], [np.empty(0, np.intp)]
    for rows, edges in layers(code.circulants, rows_at_once):
        columns, shifts, turn, period = np.array([edge[:4] for edge in edges]).T
        bits.append(rank[columns * z + (np.array(rows)[:, None] + shifts) % z].ravel())
        turns += (period + turn).tolist()
        shapes.append((len(rows), len(edges), period.max()))
    table = np.array(shapes, np.int32).reshape(-1, 3)
    most_rows, most_edges, longest_period = table.max(axis=0, initial=1).tolist()
    return {
        "layer_count": len(shapes),
        "edge_count": code.edges,
        "most_rows": most_rows,
        "most_edges": most_edges,
        "longest_period": longest_period,
        "layers": table,
        "turns": np.array(turns, np.int32),
        "bits": np.concatenate(bits).astype(np.int32),
    }
