"""The outcome of one check."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    summary: str
    findings: list[str]


def verdict(name: str, summary: str, findings: Iterable[object]) -> Check:
    """A check that passes, with this summary, if it has no findings."""
    distinct = list(dict.fromkeys(map(str, findings)))
    return Check(
        name, not distinct, f"{len(distinct)} finding(s)" if distinct else summary, distinct
    )
