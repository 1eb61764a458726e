"""The layered core's tables, each played by a plain model of the logic that reads it."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from codegen.plan.layered import passes
from codegen.plan.layered.core import LAYERED, plan_layered
from codegen.plan.layered.gearbox import KNOWN_ZERO, UNUSED, ZERO, Source, moves_for, runs_of
from codegen.plan.layered.rotator import plan_rotator
from codegen.plan.layered.shapes import Shape, shapes_of
from codegen.plan.layered.sides import plan_loading, plan_unloading
from spec.code import Circulants
from tests.layered_designs import random_design


def with_hardware(name, **sizes):
    design = spec.load(name)
    return replace(design, hardware=replace(design.hardware, **sizes))


@given(st.integers(1, 128), st.sets(st.integers(1, 4), min_size=1), st.data())
def test_one_ring_rotates_every_width_by_every_amount(block, multiples, data):
    widths = {block * n for n in multiples}
    rotator, width = plan_rotator(widths), data.draw(st.sampled_from(sorted(widths)))
    amount = data.draw(st.integers(0, width - 1))
    digits = [rotator.digits[amount] >> 2 * i & 3 for i in range(len(rotator.lanes) + 1)]
    values = list(range(max(widths)))
    for level, (lanes, stride) in enumerate(zip(rotator.lanes, rotator.strides, strict=True)):
        assert digits[level] < rotator.choices[level]
        ring = width if level == 0 else len(values)
        values = [values[(i + digits[level] * stride) % ring] for i in range(lanes)]
    assert (rotator.rings, digits[-1] < rotator.remainders) == (1, True)
    rotated = [values[(i + digits[-1]) % len(values)] for i in range(width)]
    assert rotated == [(i + amount) % width for i in range(width)]


@given(st.integers(1, 9), st.lists(st.sampled_from("sssszk.-"), min_size=1, max_size=60))
def test_a_gearbox_program_builds_the_wanted_granules(size, kinds):
    """s is the stream's next value, and - one that is skipped; z and k are constants."""
    wanted, count = [], 0
    for kind in kinds:
        count += kind in "s-"
        wanted += {"s": [count - 1], "z": [ZERO], "k": [KNOWN_ZERO], ".": [UNUSED], "-": []}[kind]
    granules = [wanted[i : i + size] for i in range(0, len(wanted), size)] or [[ZERO]]
    words = -(-count // size)
    runs = runs_of(moves_for(granules, size, words))
    moves = [run[i % 2] for run in runs for i in range(run.moves)]

    taken, result, given_out = 0, [None] * size, []
    for move in moves:
        taken += move.takes
        for lane in range(move.first_lane, size):
            from_stream = (taken - 1) * size + (lane - move.rotation) % size
            values = {
                Source.STREAM: from_stream,
                Source.ZEROS: ZERO,
                Source.KNOWN_ZEROS: KNOWN_ZERO,
            }
            result[lane] = values.get(move.source, result[lane])
        given_out += [list(result)] * move.gives
    assert (taken, moves[-1].gives) == (words, True)
    for want, got in zip(granules, given_out, strict=True):
        assert all(w in (g, UNUSED) for w, g in zip(want, got, strict=False))


@given(st.integers(1, 12), st.integers(2, 12), st.integers(1, 12))
def test_any_column_is_transposed_with_one_value_from_each_bank(width, parts, size):
    blocks = Circulants(width * parts, 2, (((0, 0), (1, 1)),))
    shape = Shape(spec.Code.from_circulants(blocks), blocks, width)
    in_order = [list(range(blocks.z))]
    by_part = [list(range(part, blocks.z, parts)) for part in range(parts)]
    ways = [
        (plan_loading([shape], size), in_order, by_part),
        (plan_unloading([shape], [range(shape.code.n)], size), by_part, in_order),
    ]
    bank_bits = max((size - 1).bit_length(), 1)
    for side, *orders in ways:
        written, read = (
            [w[i : i + size] for w in o for i in range(0, len(w), size)] for o in orders
        )
        banks = {
            ((lane + side.skews[row]) % size, row): bit
            for row, bits in enumerate(written)
            for lane, bit in enumerate(bits)
        }
        for row, bits in enumerate(read):
            holders = [side.sources[i][row] % (1 << bank_bits) for i in range(len(bits))]
            assert [banks[bank, side.sources[bank][row] >> bank_bits] for bank in holders] == bits


@given(st.integers(0, 10_000))
def test_the_passes_read_each_row_of_the_matrix_once(seed):
    design = random_design(seed)
    for shape in shapes_of(design, design.rule):
        z, found = shape.blocks.z, []
        for row in passes.block_rows(shape):
            found += (sorted(e.column * z + (r + e.shift) % z for e in row) for r in range(z))
        assert sorted(map(tuple, found)) == sorted(shape.code.checks)


@pytest.mark.parametrize(
    ("name", "lanes", "widths"),
    [
        ("wifi", None, {27, 54, 81}),
        ("wifi", 30, {27}),
        ("wifi", 60, {27, 54}),
        ("ccsds-c2", None, {73}),
        ("nr-bg2-384-rows4", 200, {192}),
    ],
)
def test_each_mode_uses_the_largest_divisor_of_its_z_that_fits(name, lanes, widths):
    design = with_hardware(name, lanes=lanes)
    assert {shape.width for shape in shapes_of(design, design.rule)} == widths


@pytest.mark.parametrize(
    ("name", "sizes", "message"),
    [
        ("ccsds-c2", {"lanes": 7}, "updates 73 rows at once.*set rows_at_once = 7"),
        ("wifi", {"lanes": 513}, "up to 512"),
        ("wifi", {"samples_per_beat": 97}, "use 1 to 96"),
    ],
)
def test_sizes_that_cannot_be_built_are_refused_with_a_remedy(name, sizes, message):
    with pytest.raises(spec.InputError, match=message):
        plan_layered(with_hardware(name, **sizes))


def test_smaller_cores_are_estimated_smaller():
    design = spec.load("wimax-layered")
    cores = [plan_layered(each) for each in (design, *LAYERED.smaller(design))]
    assert [core.hardware["lanes"] for core in cores] == [44, 22, 11, 4, 2, 1]
    luts = [core.estimate["lut"] for core in cores[:4]]
    assert luts == sorted(set(luts), reverse=True)
