"""The outcome of one check."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePath

from hls.openflow.errors import Location


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    summary: str
    findings: list[str]
    details: list[str] = field(default_factory=list)  # further figures, which do not fail the check


def brief(lines: Iterable[Location]) -> str:
    """A line and the calls that led to it, without their folders."""
    return " from ".join(f"{PurePath(where.file).name}:{where.line}" for where in lines)


def verdict(
    name: str, summary: str, findings: Iterable[object], details: Iterable[str] = ()
) -> Check:
    """A check that passes, with this summary, if it has no findings."""
    distinct = list(dict.fromkeys(map(str, findings)))
    summary = f"{len(distinct)} finding(s)" if distinct else summary
    return Check(name, not distinct, summary, distinct, list(dict.fromkeys(details)))
