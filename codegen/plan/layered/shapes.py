"""How each code is cut into words for the lanes."""

from dataclasses import dataclass

from spec import Code, Design, InputError
from spec.code import Circulants
from spec.layered.layers import largest_divisor
from spec.layered.rule import LayeredRule

MAX_LANES = 512
# Such a core takes about 10,000 LUTs.
USUAL_LANES = 96


@dataclass(frozen=True)
class Shape:
    """A code whose block columns are `parts` words of `width` bits each."""

    code: Code
    blocks: Circulants
    width: int

    @property
    def parts(self) -> int:
        return self.blocks.z // self.width

    @property
    def words(self) -> int:
        return self.blocks.columns * self.parts

    @property
    def visits(self) -> int:
        """The words that an iteration reads, which are its clocks."""
        return sum(map(len, self.blocks.rows)) * self.parts


def shapes_of(design: Design, rule: LayeredRule) -> list[Shape]:
    lanes = design.hardware.lanes
    if lanes and lanes > MAX_LANES:
        raise InputError(f"lanes = {lanes} (--lanes): the layered core has up to {MAX_LANES}")
    return [_shape(code, rule, lanes) for code in design.modes]


def _shape(code: Code, rule: LayeredRule, lanes: int | None) -> Shape:
    blocks = code.circulants
    assert blocks
    if not blocks.has_sums:
        return Shape(code, blocks, largest_divisor(blocks.z, lanes or USUAL_LANES))
    width = largest_divisor(blocks.z, rule.rows_at_once)
    if width > (lanes or MAX_LANES):
        raise InputError(
            f"{code.name} has sums of circulants, so its rule updates {width} rows at once, and "
            f"the core needs as many lanes. For {lanes or MAX_LANES} lanes, set rows_at_once = "
            f"{lanes or MAX_LANES} under [layered] in a design file; that changes the decoded bits"
        )
    return Shape(code, blocks, width)
