"""Layered min-sum as a design's algorithm."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, ClassVar

from spec.algorithm import Algorithm, changed_table
from spec.circulants import why_no_base
from spec.code import Code
from spec.layered.decoder import decode
from spec.layered.defaults import ITERATIONS, rule_for
from spec.layered.rule import MAX_BITS, MAX_MODES, MAX_Z, LayeredRule
from spec.result import Result
from spec.support.errors import InputError, require

_WHOLE_KEYS = ("sample_bits", "message_bits", "sum_bits", "offset", "rows_at_once")


class Layered(Algorithm[LayeredRule]):
    name = "layered"
    summary = "min-sum, for several codes and for punctured ones"
    rule_type = LayeredRule
    schema: ClassVar[dict[str, Any]] = {
        "layered": {
            "gain": ([float], float),
            **dict.fromkeys(_WHOLE_KEYS, int),
            "scale": float,
            "calibrated_for": str,
            "fingerprint": str,
        }
    }
    own_keys = ("hardware.lanes", "hardware.contexts", "hardware.frame_limit")
    default_iterations = ITERATIONS
    max_modes = MAX_MODES

    @classmethod
    def rule_for(cls, modes: Sequence[Code]) -> LayeredRule:
        return rule_for(modes)

    def rule_of_mode(self, index: int) -> LayeredRule:
        return replace(self.rule, gain=(self.rule.gain[index],))

    def carried_to(self, code: Code) -> LayeredRule:
        return (
            replace(self.rule, gain=rule_for([code]).gain) if self.design.other_modes else self.rule
        )

    def to_tables(self) -> dict[str, Any]:
        return {"layered": asdict(self.rule) | {"gain": list(self.rule.gain)}}

    def changed_by(self, tables: dict[str, Any]) -> LayeredRule:
        before, given = self.to_tables()["layered"], dict(tables.get("layered", {}))
        if "gain" not in given:
            # The samples keep their range of amplitudes when they get more or fewer bits.
            extra_bits = (
                min(max(given.get("sample_bits", self.sample_bits), 2), 8) - self.sample_bits
            )
            given["gain"] = [max(gain * 2.0**extra_bits, 0.25) for gain in self.rule.gain]
        elif not isinstance(given["gain"], list):
            given["gain"] = [given["gain"]] * len(self.design.modes)
        after = changed_table(before, given)
        return LayeredRule(gain=tuple(after.pop("gain")), **after)

    def check(self) -> None:
        modes, gain = self.design.modes, list(self.rule.gain)
        remedy = f"give one number, or one for each of the {len(modes)} modes"
        require(len(gain) == len(modes), "layered.gain", gain, remedy)
        for code in modes:
            if reason := why_not(code):
                raise InputError(
                    f"{code.name} gets no layered decoder: {reason}. That takes up to {MAX_MODES} "
                    f"quasi-cyclic codes, with Z up to {MAX_Z:,}, N up to {MAX_BITS:,}, and two "
                    "bits or more in each check; `python -m ref ber --decoder layered-min-sum` "
                    "simulates any code"
                )

    @property
    def sample_bits(self) -> int:
        return self.rule.sample_bits

    @property
    def sample_unit(self) -> float:
        return self.rule.gain[0]

    @property
    def sample_range(self) -> tuple[int, int]:
        return -self.rule.largest_sample, self.rule.largest_sample

    def quantize(self, y: float) -> int:
        return self.rule.quantize(y)

    def decode(self, samples: list[int], limit: int) -> Result:
        return decode(self.design.code, self.rule, limit, samples)

    @property
    def notes(self) -> list[str]:
        """Unlike bit flipping, min-sum does well on a new code with its default numbers."""
        return super().notes if self.rule.calibrated_for and not self.design.other_modes else []


def why_not(code: Code) -> str | None:
    """What keeps a code from the layered decoder, if anything does."""
    if code.n > MAX_BITS:
        return f"it has {code.n:,} bits"
    if not code.circulants:
        return f"it is not quasi-cyclic: {why_no_base(code)}"
    if code.circulants.z > MAX_Z:
        return f"it has circulants of size {code.circulants.z:,}"
    single = any(len(row) == 1 for row in code.circulants.rows)
    return "it has a check of one bit" if single else None
