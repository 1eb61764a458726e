"""A whole calibration: the search, and then its verdict."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ref.architectures import method_of
from ref.calibration.journal import Journal
from ref.calibration.meter import Search
from ref.calibration.search import calibrated
from ref.calibration.verdict import compare
from ref.link.channel import PLAIN, Link
from ref.link.points import Values, ebn0_points
from ref.link.reads import raw_ber_at
from ref.runs.workers import available_cores
from spec import Design
from spec.support.given import as_count, as_path

_SEARCH_SHARE = 0.9


class Calibration(NamedTuple):
    """The design found, and for each point how it compares with the one given, on unseen frames."""

    design: Design
    points: list[dict[str, Any]]

    @property
    def passed(self) -> bool:
        """False if the design that was given has a significantly lower BER at any point."""
        return not any(point["worse"] for point in self.points)


def calibrate(
    design: Design,
    ebn0_db: Values = None,
    *,
    raw_ber: Values = None,
    link: Link = PLAIN,
    mode: int | str | None = None,
    effort: float = 1.0,
    iteration_weight: float = 0.5,
    seed: int = 0,
    neutral: bool = False,
    keep_scale: bool = False,
    keep_widths: bool = False,
    jobs: int | None = None,
    progress: str | os.PathLike[str] | None = None,
) -> Calibration:
    """Find the numbers that suit a design's code, as `ref calibrate` does with these options.

    Without points it finds its own. With a `progress` file, a repeated call resumes. In a design
    of several modes only the gains change: that of `mode` or, without one, each in turn.
    """
    search = Search(
        effort=effort,
        iteration_weight=iteration_weight,
        seed=as_count(seed, "seed"),
        link=link,
        keep_scale=keep_scale,
        keep_widths=keep_widths,
    )
    searches = searches_of(design, search, mode, ebn0_db, raw_ber)
    cores = available_cores() if jobs is None else as_count(jobs, "jobs", 1, 1024)
    journal = Journal(None if progress is None else as_path(progress, "progress"), cores)
    return run_searches(design, searches, neutral, journal, lambda share: None)


def searches_of(
    design: Design, search: Search, mode: int | str | None, ebn0_db: Values, raw_ber: Values
) -> dict[int, Search]:
    """By the index of each mode to calibrate."""
    indices = range(len(design.modes)) if mode is None else [design.mode_index(mode)]
    return {
        index: replace(
            search,
            points=tuple(sorted(ebn0_points(design.in_mode(index), search.link, ebn0_db, raw_ber))),
            only_gain=bool(design.other_modes),
        )
        for index in indices
    }


def run_searches(
    design: Design,
    searches: dict[int, Search],
    neutral: bool,
    journal: Journal,
    advance: Callable[[float], None],
) -> Calibration:
    """`advance` gets each step's share of the work."""
    method, result, rows = method_of(design), design, []
    for index, search in searches.items():
        before = design.in_mode(index)
        start = method.neutral(before) if neutral and not search.only_gain else before
        found, points = calibrated(
            start, search, journal, lambda share: advance(_SEARCH_SHARE * share / len(searches))
        )
        for comparison in compare(before, found, points, search, journal):
            raw = {"raw_ber": raw_ber_at(before, comparison.ebn0_db)} if search.link.is_read else {}
            rows.append(comparison.record() | raw | {"mode": before.code.name})
        advance((1 - _SEARCH_SHARE) / len(searches))
        result = _with_gain(result, index, found) if search.only_gain else found
    return Calibration(result, rows)


def _with_gain(design: Design, index: int, found: Design) -> Design:
    """The modes of a core share all their numbers but the gain."""
    rule = design.algorithm.rule
    gain = (*rule.gain[:index], found.sample_unit, *rule.gain[index + 1 :])
    return design.algorithm.with_rule(replace(rule, gain=gain))
