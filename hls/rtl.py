"""Running the open flow on a project, and keeping its Verilog in rtl/."""

import hashlib
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from hls.project import Project, step
from hls.tools.fusesoc import write_file_list
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import sha256, write_atomically

STAMP = "// Written by the hars open flow. SHA-256 of the lines below: "


@step("rtl")
def lower(project: Project) -> dict[str, Any]:
    """Lower the C++ to Verilog; write and return results/rtl.json."""
    for package in ("ziglang", "llvmlite"):
        require_package(package, "rtl")
    from hls import openflow

    inputs = project.hashes(project.design_files)
    lowered = openflow.lower(
        project.sources, project.include_dirs, project.top, project.info.blocks
    )
    files = store(project, lowered.files)
    write_file_list(project.rtl, "rtl", project.top, files)
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("ziglang", "llvmlite"))
    return project.write_result(
        "rtl",
        command=project.command("rtl"),
        tool=f"hars open flow ({versions})",
        passed=True,
        inputs=inputs,
        flow_sha256=_flow_digest(),
        outputs={project.relative(path): sha256(path) for path in files},
        modules=lowered.modules,
        facts=lowered.facts,
    )


@step("rtl")
def ensure(project: Project) -> dict[str, Any]:
    """results/rtl.json, after lowering the C++ if the Verilog is missing or stale."""
    result = project.read_result("rtl") or {}
    fresh = (
        result.get("flow_sha256") == _flow_digest()
        and result.get("inputs") == project.hashes(project.design_files)
        and result.get("outputs")
        and not project.changed(result["outputs"])
    )
    return result if fresh else lower(project)


def store(project: Project, files: Mapping[str, str]) -> list[Path]:
    """Replace the Verilog in rtl/. Only a file that is as the flow wrote it is ever touched."""
    wanted = {project.rtl / name: _stamped(text) for name, text in files.items()}
    present = set(project.rtl.iterdir()) if project.rtl.is_dir() else set()
    ours = {path for path in present if _is_as_written(path)}
    for path in sorted(wanted.keys() & (present - ours)):
        raise InputError(
            f"{project.show(path)}: edited, or not written by the open flow: "
            "move it away or delete it"
        )
    for path, text in wanted.items():
        # An untouched file spares the simulator a rebuild.
        if path not in ours or path.read_bytes() != text.encode():
            write_atomically(path, text)
    for path in ours - wanted.keys():
        path.unlink()
    return list(wanted)


def _stamped(text: str) -> str:
    return f"{STAMP}{hashlib.sha256(text.encode()).hexdigest()}\n{text}"


def _is_as_written(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open(encoding="utf-8", errors="replace") as file:
        stamp = file.readline(200)
        return stamp.startswith(STAMP) and _stamped(file.read()).startswith(stamp)


def _flow_digest() -> str:
    """Changes with the flow itself, so that an upgrade makes earlier Verilog stale."""
    flow = Path(__file__).with_name("openflow")
    files = sorted(path for pattern in ("*.py", "*.h") for path in flow.rglob(pattern))
    return hashlib.sha256("".join(map(sha256, files)).encode()).hexdigest()
