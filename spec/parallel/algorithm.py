"""The parallel decoder as a design's algorithm."""

from collections.abc import Sequence
from typing import Any, ClassVar

from spec.algorithm import BitFlipping, changed_table
from spec.code import Code
from spec.parallel.decoder import decode
from spec.parallel.defaults import ITERATIONS, rule_for, rule_from, rule_table
from spec.parallel.rule import LARGEST_MAGNITUDE, SAMPLE_BITS, ParallelRule
from spec.result import Result
from spec.support.errors import SettingError, require

_NODE = {
    "degree": int,
    "noise": int,
    "cuts": [int],
    "terms": [int],
    "momentum": int,
    "threshold": int,
}


class Parallel(BitFlipping[ParallelRule]):
    name = "parallel"
    summary = "a node for each bit"
    rule_type = ParallelRule
    field = "parallel"
    schema: ClassVar[dict[str, Any]] = {
        "parallel": {
            "scale": float,
            "warm_up": [int],
            **dict.fromkeys(("quiet", "busy", "shake", "restart", "first_draw"), int),
            "nodes": [_NODE],
            "calibrated_for": str,
            "fingerprint": str,
        }
    }
    own_keys = ("hardware.frame_limit",)
    default_iterations = ITERATIONS
    sample_offset = 0.5

    @classmethod
    def rule_for(cls, modes: Sequence[Code]) -> ParallelRule:
        return rule_for(modes[0])

    def carried_to(self, code: Code) -> ParallelRule | None:
        return self.rule if code.bit_degrees == self.design.code.bit_degrees else None

    def to_tables(self) -> dict[str, Any]:
        return {"parallel": rule_table(self.rule)}

    def changed_by(self, tables: dict[str, Any]) -> ParallelRule:
        """A node's keys that the table leaves out keep their values, as do its other keys."""
        table, before = tables.get("parallel", {}), rule_table(self.rule)
        nodes = {node["degree"]: node for node in before["nodes"]}
        degrees = [node.get("degree") for node in table.get("nodes", [])]
        remedy = f"give each node a degree of its own: the code has {', '.join(map(str, nodes))}"
        fits = nodes.keys() >= set(degrees) and len(set(degrees)) == len(degrees)
        require(fits, "parallel.nodes", degrees, remedy)
        for node in table.get("nodes", []):
            nodes[node["degree"]] = nodes[node["degree"]] | node
        return rule_from(changed_table(before, table | {"nodes": list(nodes.values())}))

    def check(self) -> None:
        ruled = [node.degree for node in self.rule.nodes]
        for degree in set(self.design.code.bit_degrees).difference(ruled):
            raise SettingError("parallel.nodes", ruled, f"add a node of degree {degree}")

    @property
    def sample_bits(self) -> int:
        return SAMPLE_BITS

    @property
    def sample_unit(self) -> float:
        return self.rule.scale

    @property
    def sample_range(self) -> tuple[int, int]:
        return -LARGEST_MAGNITUDE - 1, LARGEST_MAGNITUDE

    def quantize(self, y: float) -> int:
        return self.rule.quantize(y)

    def decode(self, samples: list[int], limit: int) -> Result:
        code, noise = self.design.code, self.design.noise
        return Result(*decode(code, self.rule, noise, limit, self.whole_frame(samples)))
