"""C simulation: the emitted C++ and its bench, built by g++ against AMD's own ap_int.h."""

import signal
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hls.project import Project, step
from hls.tools import gxx
from hls.tools.process import run_logged
from spec.support.extras import require_package
from spec.support.given import AnyPath, as_path

_STAND_IN = Path(__file__).with_name("csim_include")
_FLAGS = (
    # Any more optimization would drop the pattern of _TRAPS.
    *("-std=c++14", "-Og", "-Wall", "-Wextra"),
    # Pragmas and loop labels are for the HLS tool.
    *("-Wno-unknown-pragmas", "-Wno-unused-label"),
    # AMD's constructors mask a word before they set it, so every ap_int would draw these.
    *("-Wno-uninitialized", "-Wno-maybe-uninitialized"),
)
# Vitis gives undefined behaviour another meaning than g++ does, so it must not pass by luck: an
# unset variable gets a pattern, and an index out of range ends the run. Older compilers lack these.
_TRAPS = (("-ftrivial-auto-var-init=pattern",), ("-fsanitize=bounds", "-fno-sanitize-recover=all"))
_KEPT_LINES = 20


@step("csim")
def simulate(
    project: Project,
    vectors: AnyPath | None = None,
    on_stage: Callable[[str], None] = lambda stage: None,
) -> dict[str, Any]:
    """Build and run the bench; write and return results/csim.json."""
    options = ["--vectors", str(vectors)] if vectors else []
    vectors = as_path(vectors, "vectors").resolve() if vectors else project.vectors
    compiler = gxx.find_compiler()
    inputs = project.hashes([*project.design_files, *project.testbench, vectors])
    work = project.work("csim")
    program, log = work / "bench", work / "build.log"

    on_stage("compiling")
    lines: list[str] = []
    traps = [flag for flags in _TRAPS if gxx.accepts(compiler, flags, work) for flag in flags]
    build = [*compiler, *_FLAGS, *traps, *include_flags(project), "-o", project.relative(program)]
    build += map(project.relative, [*project.sources, *project.testbench])
    status = run_logged(build, log, cwd=project.folder, on_line=lines.append)
    warnings = [line for line in lines if "warning:" in line]

    if status:
        failure = "the C++ does not compile"
        output = ([line for line in lines if "error" in line] or lines)[:_KEPT_LINES]
    else:
        on_stage("simulating")
        lines, log = [], work / "run.log"
        status = run_logged([program, vectors], log, cwd=work, on_line=lines.append)
        failure, output = _failure(status), lines[-_KEPT_LINES:]

    return project.write_result(
        "csim",
        command=project.command("csim", *options),
        tool=gxx.version(compiler),
        passed=not status,
        inputs=inputs,
        failures=[failure] if status else [],
        output=output,
        warnings=warnings,
        log=project.relative(log),
    )


def include_flags(project: Project) -> list[str]:
    amd_headers = require_package("hls4ml", "csim") / "templates" / "vivado" / "ap_types"
    own = [f"-I{project.relative(folder)}" for folder in project.include_dirs]
    return [*own, f"-I{_STAND_IN}", "-isystem", str(amd_headers)]


def _failure(status: int) -> str:
    if status < 0:
        return f"the bench crashed ({signal.strsignal(-status)})"
    return f"the bench failed (exit status {status})"
