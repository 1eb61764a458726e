"""Small cascades, on random quasi-cyclic codes."""

import random

import spec
from spec.code import BaseMatrix


def small_code(z=7, rows=3, columns=6, seed=1):
    draw = random.Random(seed)
    shifts = (tuple(draw.randrange(z) for _ in range(columns)) for _ in range(rows))
    return spec.Code.from_base(BaseMatrix(z, tuple(shifts)), "small")


def small_cascade(code=None, **changes):
    sizes = {"max_iterations": 6, "queue": 8, "contexts": 2} | changes
    return spec.load(code or small_code(), architecture="cascade", **sizes)
