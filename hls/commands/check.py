"""`python -m hls check`."""

import argparse
from dataclasses import asdict
from importlib import metadata

from hls.commands import conclude, stages
from hls.project import Project, step
from reports import cli
from spec.support.extras import require_package

DESCRIPTION = "Check the C++ for what Vitis HLS would drop, refuse or build wrongly."


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="leave out the three checks that simulate"
    )


@step("check")
def run(project: Project, arguments: argparse.Namespace) -> int:
    for package in ("ziglang", "llvmlite"):
        require_package(package, "rtl")
    from hls.checks import run_checks

    scripts = [project.folder / name for name in ("run_hls.tcl", "hls_config.cfg")]
    files = [*project.design_files, *project.testbench, project.vectors, *scripts]
    inputs = project.hashes(path for path in files if path.exists())
    with stages("checks") as on_stage:
        checks = run_checks(project.folder, on_stage, quick=arguments.quick)
    result = project.write_result(
        "check",
        command=project.command("check", *["--quick"] * arguments.quick),
        tool=f"hars checks (ziglang {metadata.version('ziglang')})",
        passed=all(check.passed for check in checks),
        inputs=inputs,
        failures=[check.name for check in checks if not check.passed],
        quick=arguments.quick,
        checks=[asdict(check) for check in checks],
    )
    for check in () if arguments.json else checks:
        cli.say(f"{'ok' if check.passed else 'FAILED':7}{check.name}: {check.summary}")
        for line in (*check.findings, *check.details):
            cli.say(f"{'':9}{line}")
    ran = "The quick" if arguments.quick else "All"
    return conclude(project, result, arguments, f"{ran} checks passed. Vitis itself was not run.")
