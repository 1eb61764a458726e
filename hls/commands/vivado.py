"""`python -m hls vivado`."""

import argparse
from pathlib import Path

import reports
from hls import origin, rtl
from hls.commands import conclude, programming_hint, read_reports, stages
from hls.project import Project, step
from hls.target import Target, target_for
from hls.tools.vivado import SCRIPT, find_vivado, run_script
from reports import cli, render
from reports.hardware.tables import sections
from spec.support.errors import InputError
from spec.support.files import sha256

DESCRIPTION = (
    "Place and route either flow's Verilog with Vivado, and fail if timing is missed. "
    "With an AMD board, write the bitstream."
)

_VERILOG = (".v", ".sv", ".vh", ".dat")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rtl",
        type=Path,
        metavar="FOLDER",
        help="the Verilog that Vitis wrote (default: the open flow's, made if need be)",
    )
    parser.add_argument("--launcher", metavar="PATH", help="vivado, if not the one on PATH")


@step("vivado")
def run(project: Project, arguments: argparse.Namespace) -> int:
    target = target_for(project, "amd")
    if not (project.folder / SCRIPT).is_file():
        raise InputError(f"{project.shown / SCRIPT}: missing: emit the project again")
    vivado = find_vivado(project, arguments.launcher)
    with origin.kept(target.source, arguments.rtl), stages("Vivado") as on_stage:
        on_stage("finding the Verilog")
        folder, behind = _verilog(target, arguments.rtl)
        files = [path for path in sorted(folder.iterdir()) if path.suffix in _VERILOG]
        shell = [*target.shell, target.constraints, project.folder / SCRIPT]
        inputs = project.hashes([*behind, *files, *shell])
        outcome, written = run_script(project, vivado, folder, on_stage)

    found, unreadable = read_reports(written)
    clock = next((report.clock for report in found.values() if report.clock), None)
    failures = [*outcome.failures, *unreadable]
    # The script can be edited, so its verdict alone is not enough.
    if not failures and not clock:
        failures.append("Vivado wrote no timing report")
    if not failures and clock and not clock.met:
        failures.append(f"timing is missed: the worst slack is {clock.wns_ns} ns")
    has_bitstream = target.board is not None and not failures
    products = [*found, *([target.bitstream] if has_bitstream else [])]
    result = project.write_result(
        "vivado",
        command=project.command("vivado", *_options(arguments)),
        tool=next((report.tool for report in found.values()), "Vivado"),
        passed=not failures,
        inputs=inputs,
        failures=failures,
        part=project.info.hardware.part,
        board=target.board.name if target.board else None,
        target_mhz=target.clock_mhz,
        fmax_mhz=round(1000 / clock.achieved_ns, 2) if clock and clock.achieved_ns > 0 else None,
        rtl=project.relative(folder),
        rtl_origin=origin.origin(target.source, folder),
        critical_warnings=outcome.warnings,
        reports=[project.relative(path) for path in found],
        bitstream=project.relative(target.bitstream) if has_bitstream else None,
        outputs={project.relative(path): sha256(path) for path in products},
        log=project.relative(outcome.log),
    )

    for warning in outcome.warnings:
        cli.warn(warning)
    if not arguments.json:
        render.show(sections(reports.summarize_files(map(project.show, found))))
        cli.say(f"\nVivado was given {origin.describe(target.source, folder)}")
        if unused := origin.unused_vitis_verilog(target.source, folder):
            command = project.command("vivado", "--rtl", str(unused))
            cli.say(f"Vitis has written Verilog too. To build that:\n  {command}")
    success = f"{result['tool']} met timing at {target.clock_mhz:.5g} MHz on {result['part']}"
    if has_bitstream:
        success += f"\n{programming_hint(project, result['bitstream'])}"
    return conclude(project, result, arguments, success)


def _verilog(target: Target, given: Path | None) -> tuple[Path, list[Path]]:
    """The folder, and the files that its Verilog was made from, if they are known."""
    source = target.source
    if given is None or given.resolve() == source.rtl:
        return source.rtl, target.files(rtl.ensure(source)["inputs"])
    if not (given / f"{source.top}.v").is_file():
        raise InputError(
            f"--rtl {given}: no {source.top}.v here: "
            f"give the folder of Verilog that `{source.command('vitis')}` names"
        )
    made_from = origin.vitis_inputs(source, given.resolve())
    if changed := source.changed(made_from):
        raise InputError(
            f"--rtl {given}: {changed[0]} has changed since Vitis wrote this Verilog: "
            f"run {source.command('vitis')}"
        )
    return given.resolve(), target.files(made_from)


def _options(arguments: argparse.Namespace) -> list[str]:
    given = {"--rtl": arguments.rtl, "--launcher": arguments.launcher}
    return [word for option, value in given.items() if value for word in (option, str(value))]
