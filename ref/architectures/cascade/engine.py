"""The decoder of `spec.cascade`: the parallel engine, then the layered one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ref.architectures.layered import engine as layered
from ref.architectures.parallel import engine as parallel
from ref.architectures.parallel.engine import dequantize, quantize
from ref.arrays import Array
from ref.engines.algorithm import Algorithm, draw_frames
from ref.engines.graph import graph_of
from ref.link.channel import Channel
from ref.outcomes import Decoded, Outcomes
from spec import Design
from spec.cascade.algorithm import Cascade as Stages

__all__ = ["algorithm", "dequantize", "quantize"]

_SAMPLES_PER_BATCH = 1 << 20


def algorithm(design: Design) -> "Cascade":
    return Cascade(design)


@dataclass(frozen=True)
class Cascade(Algorithm):
    design: Design

    slow_engine = "NumPy and the pure-Python spec"

    @cached_property
    def stages(self) -> tuple[Algorithm, Algorithm]:
        designs = Stages(self.design)
        return parallel.algorithm(designs.first), layered.algorithm(designs.second)

    @property
    def title(self) -> str:
        limit = self.stages[1].max_iterations
        return f"layered min-sum of up to {limit} iterations behind parallel HARS"

    @property
    def has_stages(self) -> bool:
        return True

    def prepare(self) -> str:
        self.stages[1].prepare()
        return self.stages[0].prepare()

    def decode(self, samples: Array) -> Decoded:
        decoded = self.stages[0].decode(samples)
        if len(rows := np.flatnonzero(decoded.syndrome_weight)):
            again = self._decode_again(samples[rows])
            for name in ("bits", "iterations", "syndrome_weight"):
                getattr(decoded, name)[rows] = getattr(again, name)
            decoded.stage[rows] = 1
        return decoded

    def simulate(self, channel: Channel, first: int, frames: int) -> Outcomes:
        """A frame's iterations are here those of both stages together."""
        outcomes = self.stages[0].simulate(channel, first, frames)
        unsolved = np.flatnonzero(outcomes.syndrome_weight)
        batch = max(_SAMPLES_PER_BATCH // self.code.n, 32)
        for start in range(0, len(unsolved), batch):
            rows = unsolved[start : start + batch]
            codewords, real = draw_frames(channel, first + rows)
            again = Outcomes.empty(len(rows))
            decoded = self._decode_again(self.from_real(real))
            again.record(decoded, codewords, graph_of(self.code).is_information)
            outcomes.iterations[rows] += again.iterations
            for name in ("syndrome_weight", "bit_errors", "information_bit_errors"):
                getattr(outcomes, name)[rows] = getattr(again, name)
        return outcomes

    def _decode_again(self, samples: Array) -> Decoded:
        rule, (lowest, highest) = self.design.algorithm.rule, self.design.sample_range
        table = np.array([rule.handed_on(s) for s in range(lowest, highest + 1)], np.int16)
        return self.stages[1].decode(table[samples - lowest])
