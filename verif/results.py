"""From the outcomes of cases to the verdict, as JSON and as JUnit XML."""

from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Any
from xml.etree import ElementTree

from hls.project import Project
from spec.support.files import write_atomically
from verif.plan.cases import Case
from verif.sim.script import Outcome

PASSED, FAILED, NOT_REACHED, NOT_APPLICABLE = "passed", "failed", "not reached", "not applicable"
NOT_RUN = "not run"
_SKIPPED = (NOT_APPLICABLE, NOT_RUN)


@dataclass(frozen=True, kw_only=True)
class RegressionRun:
    case: Case
    outcome: Outcome
    excuse: str | None
    lacks_frames: bool = False
    seconds: float
    replay: str
    waves: Path | None = None

    @property
    def count(self) -> int:
        return max(min(self.outcome.tally[name] for name in self.case.scenario.counters), 0)

    @property
    def status(self) -> str:
        if self.outcome.failure:
            return FAILED
        if self.lacks_frames:
            return NOT_RUN
        if self.count >= self.case.scenario.least:
            return PASSED
        return NOT_APPLICABLE if self.excuse else NOT_REACHED

    @property
    def reason(self) -> str | None:
        """Why it neither passed nor failed."""
        if self.status == NOT_RUN:
            return f"the spec gives too few {self.case.scenario.counted}"
        return self.excuse if self.status == NOT_APPLICABLE else None

    def complaint(self, seed: int) -> str | None:
        scenario, failure = self.case.scenario, self.outcome.failure
        if failure:
            what = str(failure)
        elif self.status == NOT_REACHED:
            reached = f"{self.count} {scenario.counted}"
            what = f"{NOT_REACHED}: {reached}, and the plan asks for {scenario.least}"
        else:
            return None
        return f"{self.case.name}, seed {seed}, {what}\n  replay: {self.replay}"


def write(
    project: Project, step: str, runs: list[RegressionRun], *, seed: int, **details: Any
) -> dict[str, Any]:
    junit = project.folder / "results" / f"{step}.xml"
    wrong_roms = details["roms"]["failures"] if details["roms"] else []
    write_atomically(junit, _junit(project.top, runs, seed, wrong_roms))
    failures = [text for run in runs if (text := run.complaint(seed))] + wrong_roms
    scenarios = groupby(runs, lambda run: run.case.scenario.name)
    passed = (run for run in runs if run.status == PASSED)
    return project.write_result(
        step,
        passed=not failures,
        failures=failures,
        seed=seed,
        junit=project.relative(junit),
        waves=[str(run.waves) for run in runs if run.waves],
        scenarios=[_scenario(list(group)) for _, group in scenarios],
        points=[
            point.record() | {"batches": [batch_figures(run.outcome) for run in group]}
            for point, group in groupby(passed, lambda run: run.case.point)
            if point
        ],
        **details,
    )


def _scenario(runs: list[RegressionRun]) -> dict[str, Any]:
    scenario, statuses = runs[0].case.scenario, {run.status for run in runs}
    status = next(s for s in (FAILED, NOT_REACHED, PASSED, *_SKIPPED) if s in statuses)
    return {
        "name": scenario.name,
        "status": status,
        "frames": sum(run.outcome.tally["frames"] for run in runs),
        "reached": sum(run.count for run in runs),
        "counted": scenario.counted,
        "reason": runs[0].reason if status in _SKIPPED else None,
    }


def batch_figures(outcome: Outcome) -> dict[str, float]:
    """Times are in clocks, and count both the first input beat and the last output beat."""
    starts, ends, _ = zip(*outcome.spans, strict=True)
    latencies = [span.end - span.start + 1 for span in outcome.spans]
    return {
        "frames": outcome.tally["frames"],
        "iterations": outcome.tally["iterations"],
        "clocks": max(ends) - min(starts) + 1,
        "mean_latency": fmean(latencies),
        "worst_latency": max(latencies),
    }


def _junit(top: str, runs: list[RegressionRun], seed: int, wrong_roms: list[str]) -> str:
    statuses = [run.status for run in runs] + [FAILED] * len(wrong_roms)
    totals = {
        "tests": str(len(statuses)),
        "failures": str(statuses.count(FAILED) + statuses.count(NOT_REACHED)),
        "errors": "0",
        "skipped": str(sum(map(statuses.count, _SKIPPED))),
        "time": f"{sum(run.seconds for run in runs):.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name=top)
    for run in runs:
        case = ElementTree.SubElement(
            suite, "testcase", classname=top, name=run.case.name, time=f"{run.seconds:.3f}"
        )
        if complaint := run.complaint(seed):
            message = complaint.splitlines()[0]
            ElementTree.SubElement(case, "failure", message=message).text = complaint
        elif run.reason:
            ElementTree.SubElement(case, "skipped", message=f"{run.status}: {run.reason}")
        reached = f"seed {seed}: {run.count} {run.case.scenario.counted}"
        ElementTree.SubElement(case, "system-out").text = reached
    for complaint in wrong_roms:
        case = ElementTree.SubElement(suite, "testcase", classname=top, name="rom")
        ElementTree.SubElement(case, "failure", message=complaint)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
