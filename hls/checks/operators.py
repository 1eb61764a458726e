"""What Vitis charges for each operation, in nanoseconds on a 7-series part of speed grade 2.

Most figures are from published schedule reports; docs/vitis.md gives each one's origin.
"""

import re
from math import ceil, log2

from hls.openflow.logic.netlist import Memory
from hls.openflow.logic.wiring import Node

# A phi takes 1.32 ns on an xc7a200t-2 and 1.59 ns on an xc7z020-1.
_PHI = 1.32
_GRADE_1 = 1.59 / _PHI

GATE = 0.97 / _GRADE_1
LUT_INPUTS = 6
_NARROW_SELECT, _WIDE_SELECT = 1.24 / _GRADE_1, 0.72
_STREAM = 1.00 / _GRADE_1
_LUT_RAM, _BLOCK_RAM = 2.32 / _GRADE_1, 3.25 / _GRADE_1
_MULTIPLIER = 4.17 / _GRADE_1
_WIDEST_FABRIC_PRODUCT = 16
_DSP_CLOCKS = 3

# The scheduler keeps 27% of the period for uncertainty.
USABLE_PERIOD = 0.73


def slowdown(part: str) -> float:
    """The factor on all delays. Faster families and grades get those of the 7 series, grade 2."""
    return _GRADE_1 if re.match(r"x[acq]7.*-1", part, re.IGNORECASE) else 1.0


def kind(node: Node) -> str:
    """The operation that a node is to Vitis. "and", "or", "xor", "not" and "select" are LUTs."""
    op, args = node.op, node.args
    if op == "not" and args[0].op in ("equal", "less") and kind(args[0]) == "compare":
        return "wire"  # the opposite comparison
    if op in ("equal", "less"):
        one_bit = max(arg.width for arg in args) == 1
        return ("xor" if op == "equal" else "and") if one_bit else "compare"
    if op == "mul" and args[1].constant:
        return "scale"
    return "wire" if op == "result" else op


def delay(node: Node) -> float:
    match kind(node):
        case "and" | "or" | "xor" | "not":
            return GATE
        case "select":
            return GATE if node.width == 1 else _NARROW_SELECT if node.width <= 8 else _WIDE_SELECT
        case "phi":
            return _PHI
        case "add" | "sub" | "div" | "rem":
            return _carry_chain(node.width)
        case "scale":
            terms = abs(node.args[1].lo).bit_count()
            return _carry_chain(node.width) * max(ceil(log2(terms)), 1)
        case "compare":
            return _carry_chain(max(arg.width for arg in node.args))
        case "index" | "shl" | "shr":
            return _PHI * _levels_of_four(node.detail)
        case "bit_select":
            # AMD's clang writes word[i] as (word & 1 << i) != 0, at the word's full width.
            return _PHI * _levels_of_four(node.detail) + GATE + _carry_chain(node.detail)
        case "parity":
            return GATE * lut_levels(node.args[0].width)
        case "mul":
            return _MULTIPLIER
        case "read":
            return port_delay(node.detail)
        case "read_nb":
            return _STREAM
    return 0.0


def clocks(node: Node, *, on_dsp: bool) -> int:
    """The registers inside an operation. Its delay counts before them, and again after them."""
    match kind(node):
        case "read":
            return 1
        case "mul" if on_dsp or node.width > _WIDEST_FABRIC_PRODUCT:
            return _DSP_CLOCKS
        case "div" | "rem":
            return node.args[0].width
    return 0


def port_delay(memory: Memory) -> float:
    return _BLOCK_RAM if memory.block else _LUT_RAM


def lut_levels(inputs: int) -> int:
    """In a balanced tree of two-input gates, once it is packed into LUTs."""
    return 1 if inputs <= LUT_INPUTS else _levels_of_four(inputs)


def _levels_of_four(inputs: int) -> int:
    return max(ceil(log2(max(inputs, 1)) / 2), 1)


def _carry_chain(width: int) -> float:
    return 1.47 + 0.0225 * width
