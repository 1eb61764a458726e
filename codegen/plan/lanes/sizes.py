"""The size of a core: what the design asks for, checked, and defaults for the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from codegen.plan.core import unsent_bits
from spec import Code, Design, InputError
from spec.circulants import why_no_base
from spec.code import EMPTY, BaseMatrix

# Vitis holds 1024 bits in an ap_uint. One word has a bit of every lane; another, up to twelve
# bits for each sample of a beat.
MAX_LANES = 1024
MAX_SAMPLES_PER_BEAT = 1024 // 12
MAX_BITS = 16384
MAX_CHECKS = 6144
MAX_BLOCK_COLUMNS = 256
MAX_COLUMN_WEIGHT = 24

# The defaults keep the paper's proportions.
USUAL_GROUPS = 8
USUAL_BEATS_PER_GROUP = 6
MOST_DEFAULT_LANES = 384


@dataclass(frozen=True)
class Sizes:
    z: int
    lanes: int
    groups: int
    contexts: int
    samples_per_beat: int
    bits_per_beat: int

    @property
    def lane_blocks(self) -> int:
        return self.lanes // self.z

    @property
    def phases(self) -> int:
        """Slices in a block column, and input beats too."""
        return self.z // self.samples_per_beat


def obstacle(code: Code) -> str | None:
    """Why the lanes cannot be built for this code, if they cannot."""
    if reason := unsent_bits(code):
        return reason
    if code.base is None:
        return f"its wiring needs a quasi-cyclic code, and {why_no_base(code)}"
    columns = list(zip(*code.base.shifts, strict=True))
    weight = max(len(column) - column.count(EMPTY) for column in columns)
    for what, count, limit in (
        ("bits", code.n, MAX_BITS),
        ("checks", code.m, MAX_CHECKS),
        ("bits in a circulant", code.base.z, MAX_LANES),
        ("block columns", len(columns), MAX_BLOCK_COLUMNS),
        ("checks on one bit", weight, MAX_COLUMN_WEIGHT),
    ):
        if count > limit:
            return f"it has {count:,} {what}, and the limit is {limit:,}"
    return None


def base_matrix(code: Code) -> BaseMatrix:
    """The code's circulants, without empty block rows."""
    if (reason := obstacle(code)) or code.base is None:
        raise InputError(f"{code.name} gets no lanes core: {reason}")
    rows = tuple(row for row in code.base.shifts if any(shift != EMPTY for shift in row))
    return BaseMatrix(code.base.z, rows)


def lane_choices(code: Code) -> list[int]:
    z = base_matrix(code).z
    return [z * blocks for blocks in _divisors(code.n // z) if z * blocks <= MAX_LANES]


def resolve_sizes(design: Design) -> Sizes:
    asked, n = design.hardware, design.code.n
    z = base_matrix(design.code).z

    choices = lane_choices(design.code)
    modest = [lanes for lanes in choices if lanes <= MOST_DEFAULT_LANES] or choices[:1]
    lanes = asked.lanes or min(modest, key=lambda lanes: abs(n // lanes - USUAL_GROUPS))
    rule = f"a multiple of Z = {z} that divides N = {n}, up to {MAX_LANES}"
    _require_choice("lanes", lanes, choices, rule)

    widths = [width for width in _divisors(z) if width <= MAX_SAMPLES_PER_BEAT]
    ample = [width for width in widths if width * USUAL_BEATS_PER_GROUP >= lanes]
    samples = asked.samples_per_beat or min(ample, default=widths[-1])
    rule = f"a divisor of Z = {z}, up to {MAX_SAMPLES_PER_BEAT}"
    _require_choice("samples_per_beat", samples, widths, rule)

    bits = asked.bits_per_beat or z
    _require_choice("bits_per_beat", bits, _divisors(z), f"a divisor of Z = {z}")

    # Short passes need more frames to cover the pipeline's latency; long ones make memories deep.
    groups = n // lanes
    contexts = asked.contexts or (8 if groups < 6 else 4 if groups <= 16 else 2)
    return Sizes(z, lanes, groups, contexts, samples, bits)


def smaller(design: Design) -> Iterator[Design]:
    """With fewer lanes than usual, if the design leaves their number open."""
    if design.hardware.lanes is None:
        usual = resolve_sizes(design).lanes
        for lanes in reversed(lane_choices(design.code)):
            if lanes < usual:
                yield replace(design, hardware=replace(design.hardware, lanes=lanes))


def _divisors(number: int) -> list[int]:
    return [divisor for divisor in range(1, number + 1) if number % divisor == 0]


def _require_choice(key: str, value: int, choices: Sequence[int], rule: str) -> None:
    if value not in choices:
        nearest = [c for c in choices if c < value][-1:] + [c for c in choices if c > value][:1]
        raise InputError(
            f"{key} = {value} (--{key.replace('_', '-')}) must be {rule}: "
            f"use {' or '.join(map(str, nearest))} (all: {', '.join(map(str, choices))})"
        )
