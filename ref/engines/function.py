"""A user's own function as a decoder."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ref.arrays import Array
from ref.engines.algorithm import Algorithm
from ref.engines.graph import graph_of
from ref.outcomes import Decoded
from spec import Design, InputError

DecoderFunction: TypeAlias = Callable[..., Any]


def name_of(function: DecoderFunction) -> str:
    return str(getattr(getattr(function, "func", function), "__name__", type(function).__name__))


def wants_llr_factor(function: DecoderFunction) -> bool:
    try:
        return "llr_factor" in inspect.signature(function).parameters
    except ValueError:  # A compiled function may have no signature.
        return False


@dataclass(frozen=True)
class Function(Algorithm):
    """It gets a row of n real samples per frame, and gives the bits, or (bits, iterations)."""

    design: Design
    function: DecoderFunction
    llr_factor: float | None = None

    takes_integers = False
    # Certain enough, and safe to square or to add up in single precision.
    known = 1e6

    @property
    def title(self) -> str:
        return "a Python function"

    def decode(self, samples: Array) -> Decoded:
        whole, name = self.whole(samples), name_of(self.function)
        decoded, graph = Decoded.empty(*whole.shape), graph_of(self.code)
        decoded.s0[:] = graph.syndrome(whole.T < 0).sum(axis=0)
        options = {"llr_factor": self.llr_factor} if self.llr_factor else {}
        answer = self.function(whole, **options)
        has_iterations = isinstance(answer, tuple) and len(answer) == 2
        bits, iterations = map(np.asarray, answer if has_iterations else (answer, 0))
        if bits.shape != whole.shape or not np.isin(bits, (0, 1)).all():
            raise InputError(
                f"{name} returned {bits.dtype} values of shape {bits.shape}: return decisions, "
                f"each 0 or 1, in the samples' shape {whole.shape}, or (decisions, iterations)"
            )
        counts = iterations.dtype.kind in "iu" and ((iterations >= 0) & (iterations < 65536)).all()
        if iterations.shape not in ((), (len(whole),)) or not counts:
            raise InputError(
                f"{name} returned iterations of type {iterations.dtype} and shape "
                f"{iterations.shape}: return one integer up to 65,535, or one for each frame"
            )
        decoded.bits[:], decoded.iterations[:] = bits, iterations
        decoded.syndrome_weight[:] = graph.syndrome(bits.T != 0).sum(axis=0)
        return decoded
