"""The table of architectures. Each has a folder here, and one in the packages that need it."""

from typing import Any

from spec.algorithm import Algorithm
from spec.cascade.algorithm import Cascade
from spec.lanes.algorithm import Lanes
from spec.layered.algorithm import Layered
from spec.parallel.algorithm import Parallel
from spec.support.errors import SettingError

_TABLE: tuple[type[Algorithm[Any]], ...] = (Lanes, Parallel, Layered, Cascade)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _TABLE}


def algorithm_named(name: str) -> type[Algorithm[Any]]:
    if name not in ALGORITHMS:
        raise SettingError("decoder.architecture", name, f"use {one_of(list(ALGORITHMS))}")
    return ALGORITHMS[name]


def algorithm_of(rule: object) -> type[Algorithm[Any]]:
    for algorithm in _TABLE:
        if isinstance(rule, algorithm.rule_type):
            return algorithm
    known = one_of([algorithm.rule_type.__name__ for algorithm in _TABLE])
    raise SettingError("rule", type(rule).__name__, f"no architecture has this rule: use {known}")


def one_of(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
