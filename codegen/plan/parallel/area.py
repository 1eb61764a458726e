"""An estimate of a parallel core's resources, counted as Yosys maps its parts."""

from math import ceil

from codegen.plan.parallel.tables import NodeTables
from codegen.plan.parallel.wiring import Wiring
from spec import Code
from spec.parallel.rule import SAMPLE_BITS

# The noise, the schedule and the status.
_FIXED_LUTS, _FIXED_FLIP_FLOPS = 300, 750


def estimate(
    code: Code, wires: Wiring, nodes: list[NodeTables], samples_per_beat: int, bits_per_beat: int
) -> dict[str, float]:
    classes = zip(wires.nodes, nodes, strict=True)
    luts = sum(group.members * _node_luts(node) for group, node in classes)
    luts += sum(group.members * ceil((group.degree - 1) / 5) for group in wires.checks)
    ports = 7 * samples_per_beat + 2 * bits_per_beat + code.n / 2.4
    # Two samples, two decisions and two dissents for each bit; two beats in each port.
    held = code.n * (2 * SAMPLE_BITS + 4) + 2 * (SAMPLE_BITS * samples_per_beat + bits_per_beat)
    return {
        "lut": round(luts + 1.4 * code.m + ports + _FIXED_LUTS, -2),
        "ff": round(held + 1.85 * code.m + _FIXED_FLIP_FLOPS, -2),
        "bram36": 0,
        "dsp": 0,
    }


def _node_luts(node: NodeTables) -> int:
    """One for the decision, one for each bit of the reliability index, and those that flip."""
    degree = node.rule.degree
    flipping = {1: 1, 2: 1, 3: 3, 4: 5, 5: 5, 6: 5}.get(degree, 7 * ceil(degree / 6))
    return 1 + node.reliability_bits + flipping
