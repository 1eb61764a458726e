"""`python -m hls vitis`."""

import argparse
import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

import reports
from hls.commands import conclude, read_reports, stages
from hls.project import Project, step
from hls.tools.fusesoc import write_file_list
from hls.tools.vitis import SCRIPT, SOLUTION, find_launcher, run_script
from reports import cli, render, vendor
from reports.hardware.tables import sections
from spec.support.files import sha256
from spec.support.numbers import whole

DESCRIPTION = "Run Vitis HLS, and fail where II is not 1 or the clock is missed."

_REPORTS_OF_STEP = {"csynth": "csynth.xml", "impl": "export_impl.xml", "cosim": "_cosim.rpt"}


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-csim", action="store_true", help="skip Vitis's C simulation")
    packaging = parser.add_mutually_exclusive_group()
    packaging.add_argument("--no-export", action="store_true", help="do not package the IP")
    packaging.add_argument("--impl", action="store_true", help="also place and route with Vivado")
    parser.add_argument("--cosim", action="store_true", help="also run Vitis's co-simulation")
    parser.add_argument(
        "--cosim-timeout",
        type=whole(1, 999_999_999),
        default=1800,
        metavar="SECONDS",
        help="end co-simulation after this long (default: %(default)s)",
    )
    parser.add_argument(
        "--launcher", metavar="PATH", help="vitis-run or vitis_hls, if not the one on PATH"
    )


@step("vitis")
def run(project: Project, arguments: argparse.Namespace) -> int:
    launcher = find_launcher(project, arguments.launcher)
    if re.search(r"[\s$\[\]]", str(project.folder)):
        cli.warn(f"Vitis may refuse a path with spaces, $ or brackets: {project.folder}")
    wanted = {
        "csim": not arguments.no_csim,
        "csynth": True,
        "export": not arguments.no_export,
        "impl": arguments.impl,
        "cosim": arguments.cosim,
    }
    steps = [name for name, on in wanted.items() if on]
    files = [*project.design_files, *project.testbench, project.vectors, project.folder / SCRIPT]
    inputs = project.hashes(files)
    with stages("Vitis HLS") as on_stage:
        outcome = run_script(project, launcher, steps, arguments.cosim_timeout, on_stage)

    found, unreadable = read_reports(vendor.find_reports(project.folder / SOLUTION))
    verilog = project.folder / SOLUTION / "syn" / "verilog"
    has_verilog = (verilog / f"{project.top}.v").is_file()
    if has_verilog:
        write_file_list(verilog, "vitis", project.top, verilog.iterdir())
    failures = [*outcome.failures, *unreadable, *_misses(list(found.values()))]
    if not failures:
        failures = [*_missing_reports(steps, list(found))]
        failures += [] if has_verilog else [f"Vitis wrote no {project.top}.v"]
    result = project.write_result(
        "vitis",
        command=project.command("vitis", *_options(arguments)),
        tool=next((r.tool for r in found.values() if r.kind == "csynth"), Path(launcher[0]).stem),
        passed=not failures,
        inputs=inputs,
        failures=failures,
        steps=steps,
        ignored_pragmas=outcome.warnings,
        log=project.relative(outcome.log),
        reports=[project.relative(path) for path in found],
        outputs={project.relative(path): sha256(path) for path in found},
        verilog=project.relative(verilog) if has_verilog else None,
    )

    for warning in outcome.warnings:
        cli.warn(warning)
    if found and not arguments.json:
        render.show(sections(reports.summarize_files(map(project.show, found))))
        cli.say("")
    success = f"{result['tool']} met II = 1 and the clock. The log is {project.show(outcome.log)}"
    status = conclude(project, result, arguments, success)
    if has_verilog and not arguments.json:
        regression = ["python", "-m", "verif", project.shown, "--rtl", project.show(verilog)]
        cli.say(f"Run the regression on Vitis's Verilog:\n  {shlex.join(map(str, regression))}")
    return status


def _misses(found: Sequence[vendor.Report]) -> Iterator[str]:
    """A missed II or clock, for which Vitis itself only warns."""
    for report in found:
        if report.pipeline and report.pipeline.ii != 1:
            ii = report.pipeline.ii
            yield (
                f"II is {ii}, not 1" if ii else "the top function is not pipelined, so II is not 1"
            )
        yield from (str(v) for v in report.violations if "Timing" not in v.issue)
        if report.cosim and not report.cosim.passed:
            yield "co-simulation failed"
    # Reports come in the order of the steps, so routing overrules HLS's estimate.
    clocks = [(report.stage, report.clock) for report in found if report.clock]
    for stage, clock in clocks[-1:]:
        if not clock.met:
            allowed = clock.target_ns - (clock.uncertainty_ns or 0)
            yield (
                f"the clock is missed ({stage}): {clock.achieved_ns:.3f} ns, "
                f"where {allowed:.2f} ns is allowed; emit the project with a lower --clock-mhz"
                + (", or let routing decide with --impl" if stage == "estimate" else "")
            )


def _missing_reports(steps: Sequence[str], found: Sequence[Path]) -> Iterator[str]:
    for name, ending in _REPORTS_OF_STEP.items():
        if name in steps and not any(path.name.endswith(ending) for path in found):
            yield f"Vitis wrote no report for {name} (*{ending})"


def _options(arguments: argparse.Namespace) -> list[str]:
    flags = [name for name in ("no_csim", "no_export", "impl", "cosim") if getattr(arguments, name)]
    options = [f"--{name.replace('_', '-')}" for name in flags]
    options += ["--cosim-timeout", str(arguments.cosim_timeout)] if arguments.cosim else []
    return options + (["--launcher", arguments.launcher] if arguments.launcher else [])
