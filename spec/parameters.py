"""The calibrated numbers of HARS: four mappings of S0, and two thresholds."""

from dataclasses import dataclass, replace
from functools import cached_property

from spec.fixed import PARAMETER_BITS, SLOPE_BITS, clip, round_away, to_fixed
from spec.support.errors import require, require_range

# The paper's formats hold w, alpha and eta in 11 bits and lambda in 10.
MAPPING_LIMITS = {"w": 1.999, "alpha": 1.999, "decay": 0.999, "eta": 1.999}
LOWEST_THRESHOLD = -4.0
MAX_SLOPE = 2


@dataclass(frozen=True, kw_only=True)
class Mapping:
    """A function of the initial syndrome weight: clip(slope * S0 + intercept, [min, max])."""

    slope: float
    intercept: float
    min: float
    max: float

    @staticmethod
    def constant(value: float) -> "Mapping":
        return Mapping(slope=0.0, intercept=value, min=value, max=value)

    def real(self, s0: float) -> float:
        return min(max(self.slope * s0 + self.intercept, self.min), self.max)

    def q10(self, s0: int) -> int:
        slope, intercept, low, high = self.codes
        return clip(round_away(slope * s0, 1 << SLOPE_BITS - PARAMETER_BITS) + intercept, low, high)

    @cached_property
    def codes(self) -> tuple[int, ...]:
        """The slope in Q20; intercept, min and max in Q10."""
        others = (to_fixed(x, PARAMETER_BITS) for x in (self.intercept, self.min, self.max))
        return (to_fixed(self.slope, SLOPE_BITS), *others)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The parameters of the paper's decoder: four mappings from S0, and two flip thresholds.

    `decay` is the paper's lambda. `calibrated_for` names the code that these numbers suit, and
    `fingerprint`, if it is not empty, identifies that code's matrix.
    """

    w: Mapping
    alpha: Mapping
    decay: Mapping
    eta: Mapping
    theta_0: float
    theta_reset: float
    calibrated_for: str = ""
    fingerprint: str = ""
    slopes_scaled: bool = False

    def __post_init__(self) -> None:
        for name, limit in MAPPING_LIMITS.items():
            mapping: Mapping = getattr(self, name)
            key = f"parameters.{name}"
            require_range(f"{key}.slope", mapping.slope, -MAX_SLOPE, MAX_SLOPE)
            require_range(f"{key}.intercept", mapping.intercept, -1000, 1000)
            require_range(f"{key}.min", mapping.min, 0, limit)
            require_range(f"{key}.max", mapping.max, mapping.min, limit)
        for name in ("theta_0", "theta_reset"):
            theta = getattr(self, name)
            remedy = f"thresholds are negative: use a value from {LOWEST_THRESHOLD} to 0"
            require(LOWEST_THRESHOLD <= theta <= 0, f"parameters.{name}", theta, remedy)

    def scaled(self, old_checks: int, new_checks: int) -> "Parameters":
        """For a code with another number of checks, to which S0 is proportional."""
        if old_checks == new_checks:
            return self

        def stretched(mapping: Mapping) -> Mapping:
            slope = mapping.slope * old_checks / new_checks
            return replace(mapping, slope=min(max(slope, -MAX_SLOPE), MAX_SLOPE))

        w, alpha, decay, eta = map(stretched, (self.w, self.alpha, self.decay, self.eta))
        return replace(self, w=w, alpha=alpha, decay=decay, eta=eta, slopes_scaled=True)
