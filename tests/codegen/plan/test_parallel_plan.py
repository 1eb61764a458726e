"""The parallel core's wiring, tables and limits."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import codegen
import spec
from codegen.plan.parallel import tables, wiring
from tests.parallel_designs import random_design, random_node


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_both_ends_of_the_wires_give_the_matrix(seed):
    code = random_design(seed, most_bits=120).code
    wires = wiring.wire(code)
    bits, numbers = (
        (wires.bit_at_position[p] for p in wires.position_of_edge),
        iter(wires.check_of_edge),
    )
    checks = [
        tuple(next(bits) for _ in range(k.degree)) for k in wires.checks for _ in range(k.members)
    ]
    assert sorted(checks) == sorted(code.checks)
    for group in wires.nodes:
        for bit in wires.bit_at_position[group.first : group.first + group.members]:
            own = sorted(checks[next(numbers)] for _ in range(group.degree))
            assert own == sorted(check for check in code.checks if bit in check)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 32))
def test_a_tolerance_decides_as_the_rule_does(seed, degree):
    node = random_node(random.Random(seed), degree)
    made = tables.node_tables(node)
    planes = tables.planes(made.tolerances, (degree + made.flips_at_tolerance).bit_length())
    for reliability, now, before in product(range(len(node.terms)), (0, 1), (0, 1)):
        index = reliability << 2 | now << 1 | before
        tolerance = sum((plane >> index & 1) << b for b, plane in enumerate(planes))
        for count in range(degree + 1):
            passes = count >= tolerance if made.flips_at_tolerance else count > tolerance
            assert passes == node.flips(reliability, now, now ^ before, count)


def ring(n, width):
    checks = (range(start, start + width) for start in range(0, n, width // 2))
    return spec.Code(n, tuple(tuple(sorted(k % n for k in check)) for check in checks))


@pytest.mark.parametrize(
    ("code", "words"),
    [(ring(4100, 8), "4,100 bits, .* up to 4,096 bits"), (ring(1500, 300), "256 bits in a check")],
)
def test_a_code_beyond_the_limits_is_refused_by_name(tmp_path, code, words):
    with pytest.raises(spec.InputError, match=words):
        codegen.emit(spec.load(code, architecture="parallel"), tmp_path / "core")
    assert not (tmp_path / "core").exists()


def test_a_beat_wider_than_vitis_allows_is_refused(tmp_path):
    with pytest.raises(spec.InputError, match=r"samples-per-beat.*1 to 256"):
        codegen.emit(spec.load("wimax-parallel", samples_per_beat=257), tmp_path)


def test_a_code_without_circulants_is_told_of_the_option(tmp_path):
    with pytest.raises(spec.InputError, match="--architecture parallel"):
        codegen.emit(spec.load("pegreg"), tmp_path / "core")
