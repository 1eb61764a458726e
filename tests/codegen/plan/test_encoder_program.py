"""The encoder's programs, on a model of its machine, against the spec's encoder."""

import random
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import spec
from codegen.plan.encoder import polynomials as poly
from codegen.plan.encoder.program import compile_programs
from codegen.plan.encoder.schedule import DISTANCE, STORE_DELAY
from codegen.plan.encoder.sizes import Sizes
from spec.code import Circulants, Code


def run(sizes, programs, information, draw):
    """The bits that leave. Whatever the program must not rely on is random."""
    (program,), width, memory, written = programs.of_mode, sizes.lanes, {}, {}
    for row, start in enumerate(range(0, len(information), sizes.input_bits)):
        bits = information[start : start + sizes.input_bits]
        memory[row] = sum(b << i for i, b in enumerate(bits)) | draw.getrandbits(width) << len(bits)
        memory[row] %= 1 << width
    total, sent = draw.getrandbits(width), []
    for time, step in enumerate(program):
        window = 0
        if step.takes:
            for row in (step.low, step.high):
                assert time - written.get(row, -99) >= STORE_DELAY + DISTANCE
            window = (memory[step.low] | memory[step.high] << width) >> step.shift
        mask = (1 << width) - (1 << step.first)
        total = total & ~mask | (total * step.keeps ^ window) & mask
        if step.store is not None:
            assert step.store >= 2 * programs.slot_rows
            memory[step.store], written[step.store] = total, time
        if step.sends:
            sent += (total >> i & 1 for i in range(sizes.output_bits))
    assert program[-1].sends
    return sent


def check(code, width, input_bits=None, output_bits=None):
    sizes = Sizes(width, input_bits or width, output_bits or width, 1)
    programs = compile_programs([code], sizes)
    draw = random.Random(1)
    for _ in range(3):
        information = [draw.getrandbits(1) for _ in range(code.k)]
        expected = code.as_sent(code.encode(information))
        expected += [0] * (-code.sent % sizes.output_bits)
        assert run(sizes, programs, information, draw) == expected
    return len(programs.of_mode[0])


@st.composite
def codes(draw):
    """Mostly of deficient rank, and with bits left out anywhere."""
    z, columns = draw(st.sampled_from([2, 3, 4, 6, 7, 8, 12, 15, 31])), draw(st.integers(1, 6))
    circulant = st.tuples(st.integers(0, columns - 1), st.integers(0, z - 1))
    row = st.sets(circulant, min_size=1, max_size=8).map(sorted).map(tuple)
    rows = draw(st.lists(row, min_size=1, max_size=4))
    code = Code.from_circulants(Circulants(z, columns, tuple(rows)))
    positions = st.sets(st.integers(0, code.n - 1), max_size=min(5, code.n - 1))
    unsent, check = sorted(draw(positions)), draw(positions)
    whole = [k for c in draw(st.sets(st.integers(0, columns - 1))) for k in range(c * z, c * z + z)]
    return replace(
        code,
        punctured=unsent[::2],
        shortened=unsent[1::2],
        fill=draw(st.integers(0, 3)),
        encoder_checks=tuple(tuple(sorted(each)) for each in (check, whole) if each),
    )


@settings(max_examples=300, derandomize=True, deadline=None)
@given(codes(), st.integers(2, 40), st.integers(0, 9), st.integers(0, 9))
def test_any_quasi_cyclic_code_is_encoded_at_any_width(code, width, narrower_in, narrower_out):
    assume(code.k)
    check(code, width, max(width - narrower_in, 1), max(width - narrower_out, 1))


@pytest.mark.parametrize(
    ("name", "width", "most_clocks"),
    [
        ("wifi-1944-r12", 81, 110),
        ("wifi-1296-r23", 81, 170),
        ("ccsds-tc-128", 16, 120),
        ("ccsds-ar4ja-1024-r12", 128, 2048 // 4),
        ("ccsds-c2", 128, 8160 // 4),
        ("nr-bg1-96", 96, 400),
    ],
)
def test_the_standards_get_short_programs(name, width, most_clocks):
    assert check(spec.load(name).code, width) <= most_clocks


@settings(derandomize=True)
@given(st.integers(1, 2**40), st.integers(1, 2**40))
def test_bezout_gives_a_common_divisor_as_a_combination(a, b):
    divisor, u, v = poly.bezout(a, b)
    assert poly.product(u, a) ^ poly.product(v, b) == divisor
    assert poly.divide(a, divisor)[1] == poly.divide(b, divisor)[1] == 0
