"""The parameters that the search may try, as vectors of ten numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ref.architectures.lanes.rom import fitting_decays
from spec import Design, Mapping, Parameters
from spec.fixed import to_fixed

NEUTRAL = Parameters(
    w=Mapping.constant(1.0),
    alpha=Mapping.constant(0.0),
    decay=Mapping.constant(0.8),
    eta=Mapping.constant(0.5),
    theta_0=-0.5,
    theta_reset=-0.5,
)


class _Axis(NamedTuple):
    """Limits, and steps of a value and of its rise that change the error rate about equally."""

    low: float
    high: float
    unit: float
    rise_unit: float = 0.0

    def clipped(self, value: float) -> float:
        return round(min(max(float(value), self.low), self.high), 4)


_MAPPINGS = {
    "w": _Axis(0.05, 1.99, 0.1, 0.08),
    "alpha": _Axis(0.0, 1.99, 0.35, 0.25),
    # Above one half, a threshold never rounds to zero. The ROM leaves little room for a rise.
    "decay": _Axis(0.51, 0.998, 0.08, 0.02),
    "eta": _Axis(0.0, 1.99, 0.07, 0.06),
}
_THETA_0 = _Axis(-1.99, -0.07, 0.5)
_THETA_RESET = _Axis(-1.0, -0.07, 0.25)


@dataclass(frozen=True)
class Space:
    """A mapping is its value midway between two S0, and half its rise from one to the other.

    It is clipped beyond them, where the search has seen too few frames to say more.
    """

    design: Design
    low_s0: float
    high_s0: float

    def start(self) -> list[float]:
        return self.vector(self.design.parameters)

    def penalty(self, vector: Sequence[float], candidate: Design) -> float:
        """Leads the search back from beyond the hardware's limits, where the cost is flat."""
        return 0.1 * math.dist(vector, self.vector(candidate.parameters)) ** 2

    def vector(self, parameters: Parameters) -> list[float]:
        coordinates = []
        for name, axis in _MAPPINGS.items():
            low, high = (getattr(parameters, name).real(s0) for s0 in (self.low_s0, self.high_s0))
            coordinates += [(high + low) / 2 / axis.unit, (high - low) / 2 / axis.rise_unit]
        coordinates.append(parameters.theta_0 / _THETA_0.unit)
        coordinates.append(parameters.theta_reset / _THETA_RESET.unit)
        return coordinates

    def parameters(self, vector: Sequence[float]) -> Parameters:
        """The parameters nearest to a vector that the hardware holds."""
        coordinates, ends = iter(vector), {}
        for name, axis in _MAPPINGS.items():
            middle, rise = next(coordinates) * axis.unit, next(coordinates) * axis.rise_unit
            ends[name] = axis.clipped(middle - rise), axis.clipped(middle + rise)
        theta_0, theta_reset = (
            axis.clipped(next(coordinates) * axis.unit) for axis in (_THETA_0, _THETA_RESET)
        )
        initial, reset = (to_fixed(t, self.design.frac_bits) for t in (theta_0, theta_reset))
        ends["decay"] = fitting_decays(*ends["decay"], initial, reset)
        w, alpha, decay, eta = (self._mapping(*pair) for pair in ends.values())
        return Parameters(
            w=w, alpha=alpha, decay=decay, eta=eta, theta_0=theta_0, theta_reset=theta_reset
        )

    def candidate(self, vector: Sequence[float]) -> Design:
        return replace(self.design, parameters=self.parameters(vector))

    def _mapping(self, first: float, last: float) -> Mapping:
        first, last = round(first, 4), round(last, 4)
        slope = (last - first) / (self.high_s0 - self.low_s0)
        return Mapping(
            slope=float(f"{slope:.4g}"),
            intercept=round(first - slope * self.low_s0, 4),
            min=min(first, last),
            max=max(first, last),
        )
