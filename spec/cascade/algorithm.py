"""The cascade as a design's algorithm. Each stage is the design of another architecture."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from spec.algorithm import BitFlipping
from spec.cascade.rule import CascadeRule
from spec.code import Code
from spec.layered.algorithm import Layered
from spec.parallel.algorithm import Parallel
from spec.result import Result

if TYPE_CHECKING:
    from spec.design import Design


class Cascade(BitFlipping[CascadeRule]):
    name = "cascade"
    summary = "parallel, then layered for the frames that are left"
    rule_type = CascadeRule
    schema: ClassVar[dict[str, Any]] = {
        **Parallel.schema,
        **Layered.schema,
        "cascade": {"second_limit": int},
    }
    own_keys = ("hardware.lanes", "hardware.contexts", "hardware.queue")
    default_iterations = 160
    sample_offset = Parallel.sample_offset

    @classmethod
    def rule_for(cls, modes: Sequence[Code]) -> CascadeRule:
        return CascadeRule(first=Parallel.rule_for(modes), second=Layered.rule_for(modes))

    @cached_property
    def first(self) -> "Design":
        return replace(self.design, rule=None, parallel=self.rule.first)

    @cached_property
    def second(self) -> "Design":
        limit = self.rule.second_limit
        return replace(self.design, rule=self.rule.second, max_iterations=limit, vote_window=1)

    def carried_to(self, code: Code) -> CascadeRule | None:
        return self.rule if self.first.algorithm.carried_to(code) else None

    def to_tables(self) -> dict[str, Any]:
        own = {"cascade": {"second_limit": self.rule.second_limit}}
        return own | self.first.algorithm.to_tables() | self.second.algorithm.to_tables()

    def changed_by(self, tables: dict[str, Any]) -> CascadeRule:
        first, second = (stage.algorithm.changed_by(tables) for stage in (self.first, self.second))
        return replace(self.rule, first=first, second=second, **tables.get("cascade", {}))

    def check(self) -> None:
        for stage in (self.first, self.second):
            stage.algorithm.check()

    @property
    def most_iterations(self) -> int:
        return max(self.design.max_iterations, self.rule.second_limit)

    @property
    def sample_bits(self) -> int:
        return self.first.sample_bits

    @property
    def sample_unit(self) -> float:
        return self.first.sample_unit

    @property
    def sample_range(self) -> tuple[int, int]:
        return self.first.sample_range

    def quantize(self, y: float) -> int:
        return self.rule.first.quantize(y)

    def decode(self, samples: list[int], limit: int) -> Result:
        result = self.first.algorithm.decode(samples, limit)
        if result.parity_ok:
            return result
        samples = [self.rule.handed_on(sample) for sample in samples]
        return replace(self.second.algorithm.decode(samples, self.rule.second_limit), stage=1)
