"""The paper's decoder as a design's algorithm."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, ClassVar

from spec.algorithm import BitFlipping
from spec.code import Code
from spec.fixed import to_fixed
from spec.lanes.decoder import decode
from spec.lanes.defaults import parameters_for
from spec.parameters import MAPPING_LIMITS, Mapping, Parameters
from spec.result import Result
from spec.support.errors import require

# A mapping is a table, or one number for a constant.
_MAPPING = (dict.fromkeys(("slope", "intercept", "min", "max"), float), float)


class Lanes(BitFlipping[Parameters]):
    name = "lanes"
    summary = "the paper's decoder"
    rule_type = Parameters
    field = "parameters"
    schema: ClassVar[dict[str, Any]] = {
        "parameters": {
            **dict.fromkeys(MAPPING_LIMITS, _MAPPING),
            "theta_0": float,
            "theta_reset": float,
            "calibrated_for": str,
            "fingerprint": str,
            "slopes_scaled": bool,
        }
    }
    own_keys = (
        *(f"decoder.{key}" for key in ("frac_bits", "vote_window", "y_max", "rho_max")),
        "hardware.lanes",
        "hardware.contexts",
    )
    default_iterations = 300

    @classmethod
    def rule_for(cls, modes: Sequence[Code]) -> Parameters:
        return parameters_for(modes[0])

    def carried_to(self, code: Code) -> Parameters:
        return self.rule.scaled(self.design.code.m, code.m)

    def to_tables(self) -> dict[str, Any]:
        return {"parameters": asdict(self.rule)}

    def changed_by(self, tables: dict[str, Any]) -> Parameters:
        table, start = tables.get("parameters", {}), self.rule
        changes = dict(table)
        for name in MAPPING_LIMITS.keys() & table.keys():
            given, limit = table[name], MAPPING_LIMITS[name]
            if isinstance(given, dict):
                changes[name] = replace(getattr(start, name), **given)
            else:
                require(0 <= given <= limit, f"parameters.{name}", given, f"use 0 to {limit}")
                changes[name] = Mapping.constant(given)
        if replace(start, **changes) == start and "calibrated_for" not in table:
            return start
        # Changed numbers are no longer the calibrated ones, unless the file says so.
        origin: dict[str, Any] = {"calibrated_for": "", "fingerprint": "", "slopes_scaled": False}
        return replace(start, **origin | changes)

    def check(self) -> None:
        """Any parameters suit any code."""

    @property
    def sample_bits(self) -> int:
        """A sign, two integer bits and the fraction."""
        return self.design.frac_bits + 3

    @property
    def sample_format(self) -> str:
        return f"Q{self.design.frac_bits}"

    @property
    def sample_unit(self) -> float:
        return 1 << self.design.frac_bits

    @property
    def sample_range(self) -> tuple[int, int]:
        limit = to_fixed(self.design.y_max, self.design.frac_bits)
        return -limit, limit

    def quantize(self, y: float) -> int:
        y_max = self.design.y_max
        return to_fixed(min(max(y, -y_max), y_max), self.design.frac_bits)

    def decode(self, samples: list[int], limit: int) -> Result:
        return decode(self.design, self.whole_frame(samples), limit)

    @property
    def origin(self) -> str:
        scaled = f", with their S0 slopes scaled to {self.design.code.m} checks"
        return super().origin + scaled * self.rule.slopes_scaled
