"""Seeded random codes, formats and sizes through C simulation."""

import os
import random
from dataclasses import replace

import pytest

import codegen
import spec
from hls.project import Project
from hls.tools.csim import simulate
from spec.code import EMPTY, BaseMatrix
from tests import layered_designs, parallel_designs

SEEDS = int(os.environ.get("HARS_RANDOM_CODES", "6"))


def random_design(seed):
    draw = random.Random(seed)

    def divisor(number):
        return draw.choice([d for d in range(1, number + 1) if number % d == 0])

    z, rows = draw.randint(2, 14), draw.randint(2, 7)
    columns, density = rows + draw.randint(1, 6), draw.uniform(0.4, 1)
    shifts = [
        [draw.randrange(z) if draw.random() < density else EMPTY for _ in range(columns)]
        for _ in range(rows)
    ]
    shifts[0][:2] = 0, 1
    code = spec.Code.from_base(BaseMatrix(z, tuple(map(tuple, shifts))))
    max_iterations = draw.choice([1, 2, 7, 16, 40])
    design = spec.load("wimax")
    steep = spec.Mapping(slope=0.3 / code.m, intercept=0.7, min=0.7, max=draw.uniform(0.8, 0.95))
    return replace(
        design,
        name=f"random-{seed}",
        code=code,
        frac_bits=draw.randint(3, 7),
        max_iterations=max_iterations,
        vote_window=draw.randint(1, max_iterations),
        y_max=draw.choice([2.5, 2.0, 3.9]),
        rho_max=draw.choice([1.5, 0.25, 2.0]),
        parameters=replace(
            design.parameters,
            decay=steep,
            alpha=draw.choice([steep, spec.Mapping.constant(0), spec.Mapping.constant(1.999)]),
            w=draw.choice([steep, spec.Mapping.constant(0.1)]),
            eta=draw.choice([steep, steep, spec.Mapping.constant(0)]),
            theta_0=draw.choice([-1, -4, -0.3]),
            theta_reset=draw.choice([-0.5, -2, 0]),
        ),
        hardware=spec.Hardware(
            lanes=z * divisor(columns),
            contexts=draw.randint(1, 5),
            samples_per_beat=divisor(z),
            bits_per_beat=divisor(z),
        ),
    )


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_design_equals_the_spec(seed, tmp_path):
    assert_equals_the_spec(random_design(seed), tmp_path)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_a_random_parallel_design_equals_the_spec(seed, tmp_path):
    design = parallel_designs.random_design(seed, most_bits=150)
    hardware = replace(design.hardware, frame_limit=seed % 2 == 1)
    assert_equals_the_spec(replace(design, hardware=hardware), tmp_path)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_a_random_layered_design_equals_the_spec(seed, tmp_path):
    assert_equals_the_spec(layered_designs.random_design(seed), tmp_path)


def assert_equals_the_spec(design, tmp_path):
    codegen.emit(design, tmp_path)
    result = simulate(Project.open(tmp_path))
    assert result["passed"], result["output"]
    assert result["warnings"] == []


def test_the_bench_notices_a_wrong_result(tmp_path):
    codegen.emit(random_design(1), tmp_path)
    vectors = tmp_path / "tb/vectors.txt"
    vectors.write_text(vectors.read_text().replace("iterations 0", "iterations 1", 1))
    result = simulate(Project.open(tmp_path))
    assert not result["passed"]
    assert any("iterations is 0, expected 1" in line for line in result["output"])
