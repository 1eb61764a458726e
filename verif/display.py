"""The results of `python -m verif` on a terminal."""

from pathlib import Path
from typing import Any

from hls import origin
from hls.project import Project
from reports import cli, render
from reports.hardware.tables import board_section
from verif.board.session import result_path
from verif.proof.frames import BOUNDED, FAILED
from verif.results import NOT_RUN

COVERAGE_KINDS = {
    "lines": "Lines and branches",
    "register_bits": "Register bits",
    "wire_bits": "Wire bits",
}
_SOAK_COUNTS = {
    "episodes": "Power-ups",
    "clocks": "Clocks",
    "iterations": "Iterations",
    "clean": "Frames of no iteration",
    "undecoded": "Frames that stay undecoded",
    "framing_errors": "Framing errors",
    "mode_changes": "Changes of mode",
    "unknown_modes": "Frames of an unknown mode",
    "second_stage": "Frames of the second stage",
    "overtakes": "Overtakes",
    "gaps": "Clocks of input gaps",
    "stalls": "Stalled clocks",
    "resets": "Resets",
    "dropped": "Frames dropped by a reset",
}
_FAILURES_SHOWN = 10


def regression(project: Project, result: dict[str, Any]) -> None:
    scenarios = result["scenarios"]
    rows = [
        (
            s["name"],
            s["status"].upper() if s["status"] in ("failed", "not reached") else s["status"],
            s["reason"] or f"{s['reached']:,} {s['counted']}",
            f"{s['frames']:,}",
        )
        for s in scenarios
    ]
    title = f"Regression of {project.top}, seed {result['seed']} ({result['tool']})"
    header = ("Scenario", "Result", "Reached", "Frames")
    coverage = [_coverage_section(result["coverage"], project.top)] if result["coverage"] else []
    render.show([render.Section(title, header, rows, text_columns=3), *coverage])
    if (roms := result["roms"]) and roms["words"] and not roms["failures"]:
        cli.say(f"All {roms['words']:,} words of {len(roms['checked'])} ROMs equal the spec.")
    for path in roms["unknown"] if roms else ():
        cli.warn(f"{path} matches no table of this design, so its words were not compared")
    _failures(result)
    passed = f"all {sum(s['frames'] for s in scenarios):,} frames equal the spec, bit for bit"
    if not_run := [s["name"] for s in scenarios if s["status"] == NOT_RUN]:
        passed += f" ({', '.join(not_run)}: not run)"
    conclude(project, result, passed)
    junit = project.shown / result["junit"]
    cli.say(f"Results: {junit.with_suffix('.json')} and {junit}")


def board(project: Project, result: dict[str, Any]) -> None:
    render.show([board_section(result["throughput"])])
    if result["resumed"]:
        cli.say(f"{result['resumed']} of these batches are from the run that was cut off.")
    if result["retries"]:
        cli.say(f"{result['retries']} message(s) were damaged or lost, and sent again.")
    failures = result["failures"]
    for failure in failures[:_FAILURES_SHOWN]:
        cli.say(f"FAILED: {failure}")
    if len(failures) > _FAILURES_SHOWN:
        cli.say(f"... and {len(failures) - _FAILURES_SHOWN:,} more")
    if "cut_off" in result:
        cli.complain(result["cut_off"])
    if result["passed"]:
        frames = sum(point["sent"] for point in result["throughput"]["points"])
        cli.say(
            f"Passed: all {frames:,} frames equal the spec, bit for bit, on the bitstream with the "
            f"fingerprint {result['fingerprint']}, whichever flow made its Verilog."
        )
    cli.say(f"Results: {result_path(project)}")


def soak(project: Project, result: dict[str, Any]) -> None:
    title = f"Soak of {project.top}, seed {result['seed']} ({result['tool']})"
    render.show([render.Section(title, ("In episodes that passed", "Count"), soak_rows(result))])
    if result["resumed_frames"]:
        cli.say(f"{result['resumed_frames']:,} of these frames are from earlier runs.")
    _failures(result)
    conclude(
        project, result, f"all {result['frames']:,} frames equal {result['model']}, bit for bit"
    )
    if result["passed"] and result["waves"]:
        cli.say("If it failed in the soak, it needs that power-up: repeat it without --waves.")
    step = result["format"].removeprefix("hars-")
    cli.say(f"Results: {project.shown / 'results' / f'{step}.json'}")


def proof(project: Project, result: dict[str, Any]) -> None:
    def verdict(row: dict[str, Any]) -> str:
        words = {BOUNDED: f"bounded, depth {row.get('depth')}", FAILED: "FAILED"}
        return str(words.get(row["status"], row["status"]))

    rows = [
        (row["name"], row["statement"], verdict(row), f"{row['reached_at'] or 'never'}")
        for row in result["properties"]
    ]
    title = f"Proof of {project.top} ({result['tool']})"
    header: tuple[str, ...] = ("Property", "Statement", "Result", "Reached at clock")
    sections = [render.Section(title, header, rows, text_columns=3)]
    if lemmas := [(row["name"], row["statement"], verdict(row)) for row in result["lemmas"]]:
        header = ("Lemma", "Statement", "Result")
        sections.append(render.Section(title, header, lemmas, text_columns=3))
    render.show(sections)
    _failures(result)
    dropped = ", ".join(result["invariants"]["dropped"])
    if dropped and not (result["passed"] or result["waves"]):
        cli.say(f"No fault was found, but these invariants do not fit this Verilog: {dropped}.")
    conclude(project, result, "every property holds without bound")
    cli.say(f"Results: {project.shown / 'results' / 'prove.json'}")


def soak_rows(result: dict[str, Any]) -> list[tuple[str, str]]:
    counted = result["counts"]
    counts = ((label, counted[name]) for name, label in _SOAK_COUNTS.items() if name in counted)
    rows = [(label, f"{count:,}") for label, count in (("Frames", result["frames"]), *counts)]
    return [*rows, ("Verilog's fingerprint", result["rtl_fingerprint"])]


def coverage_cells(shares: dict[str, Any]) -> list[str]:
    def cell(hit: int, total: int) -> str:
        # Rounded down, so that 100% means all.
        return f"{1000 * hit // total / 10:g}% of {total:,}" if total else ""

    return [cell(**shares[kind]) for kind in COVERAGE_KINDS]


def conclude(project: Project, result: dict[str, Any], passed: str) -> None:
    """The verdict, with the Verilog that it is about."""
    folder = project.folder / result["rtl"]
    tested = origin.describe(project, folder)
    cli.say(f"Passed: {passed}, on {tested}." if result["passed"] else f"FAILED on {tested}.")
    if changed := origin.changed_since_vitis(project, folder):
        cli.warn(f"{changed[0]} has changed since Vitis wrote it: run {project.command('vitis')}")
    if command := result["vitis_command"]:
        cli.say(f"Vitis's latest Verilog was NOT tested. To test it:\n  {command}")


def _coverage_section(coverage: dict[str, Any], top: str) -> render.Section:
    files = (entry for entry in coverage["files"] if entry["missed"])
    short = [(Path(entry["file"]).stem.removeprefix(f"{top}_"), entry) for entry in files]
    rows = [(name, *coverage_cells(shares)) for name, shares in (*short, ("All files", coverage))]
    note = "Files that are wholly covered are left out. The results list every missed point."
    return render.Section("Coverage", ("File", *COVERAGE_KINDS.values()), rows, [note])


def _failures(result: dict[str, Any]) -> None:
    for failure in result["failures"]:
        cli.say(f"FAILED: {failure}")
    for path in result["waves"]:
        cli.say(f"Waveform: {path}")
