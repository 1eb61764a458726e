"""CMA-ES over the error rate of the bit-exact decoder, in rounds of growing precision."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import ModuleType

import numpy as np

from ref.architectures import method_of
from ref.calibration.journal import Journal
from ref.calibration.meter import Meter, Search
from ref.calibration.method import Round, Vector
from spec import Design
from spec.support.extras import require_package


def optimizer() -> ModuleType:
    require_package("cma", "calibrate")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # cma warns where matplotlib is missing.
        return import_module("cma")


def calibrated(
    design: Design, search: Search, journal: Journal, advance: Callable[[float], None]
) -> tuple[Design, tuple[float, ...]]:
    """The design, and the last round's points. `advance` gets each step's share of the work."""
    method = method_of(design)
    if any(plan.step for plan in method.ROUNDS):
        optimizer()
    meter, rng = Meter(search, journal, method.errors), np.random.default_rng(search.seed)
    total_work = sum(plan.work for plan in method.ROUNDS)

    def advance_in(plan: Round, share: float) -> None:
        advance(share * plan.work / total_work)

    def descend(
        plan: Round, start: list[float], costs: Callable[[list[Vector]], list[float]]
    ) -> list[Vector]:
        options = {
            "popsize": max(round(plan.population * math.sqrt(search.effort)), 6),
            "verbose": -9,
            # Without these, cma would seed and draw from NumPy's global generator.
            "seed": np.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
            "CMA_mirrors": 0,
        }
        strategy = optimizer().CMAEvolutionStrategy(start, plan.step, options)
        means = []
        for _ in range(plan.generations):
            vectors = strategy.ask()
            strategy.tell(vectors, costs(vectors))
            means.append(strategy.mean.copy())
            meter.advance(1 / plan.generations)
        return means

    for plan in method.ROUNDS:
        meter.advance = partial(advance_in, plan)
        points = search.points if plan is method.ROUNDS[-1] else search.points[: plan.points]
        points = points or method.default_points(design, plan.points, meter)
        design = method.improved(design, points, plan.frames, meter, partial(descend, plan))
    return method.labelled(design), points
