"""Whose Verilog a folder holds, so that a verdict on one flow is never taken for the other's."""

import re
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from hls.project import Project
from hls.rtl import STAMP
from spec.support.locks import locked

OPEN_FLOW, VITIS, UNKNOWN = "open flow", "Vitis HLS", "unknown"

_PHRASES = {
    OPEN_FLOW: "the open flow's Verilog",
    VITIS: "Vitis's Verilog",
    UNKNOWN: "the Verilog of unknown origin",
}
# Where run_hls.tcl and hls_config.cfg have Vitis write.
_VITIS_FOLDERS = ("work/vitis/project/solution/syn/verilog", "work/vitis-cfg/hls/syn/verilog")
_VITIS_BANNER = re.compile(r"^//.*\bVitis HLS\b", re.MULTILINE)
_HEAD_CHARACTERS = 1000


def origin(project: Project, folder: Path) -> str:
    """Which flow wrote this Verilog, judged by the top module's first lines, or by its path."""
    head, top = "", folder / f"{project.top}.v"
    if top.is_file():
        with top.open(encoding="utf-8", errors="replace") as file:
            head = file.read(_HEAD_CHARACTERS)
    if head.startswith(STAMP):
        return OPEN_FLOW
    if _VITIS_BANNER.search(head) or folder.resolve() in _vitis_folders(project):
        return VITIS
    return UNKNOWN


def describe(project: Project, folder: Path) -> str:
    """For a verdict, such as "Vitis's Verilog in FOLDER"."""
    return f"{_PHRASES[origin(project, folder)]} in {project.show(folder)}"


def unused_vitis_verilog(project: Project, used: Path) -> Path | None:
    """The newest Verilog that Vitis left in the project, unless that is the one in use."""
    folders = _vitis_folders(project)
    newest = max(folders, key=lambda f: (f / f"{project.top}.v").stat().st_mtime, default=None)
    return project.show(newest) if newest and newest != used.resolve() else None


def vitis_inputs(project: Project, folder: Path) -> dict[str, str]:
    """The hashes of the files that `hls vitis` made this folder from, if it did."""
    result = project.read_result("vitis") or {}
    if not result.get("verilog") or (project.folder / result["verilog"]).resolve() != folder:
        return {}
    return dict(result["inputs"])


def changed_since_vitis(project: Project, folder: Path) -> list[str]:
    return project.changed(vitis_inputs(project, folder))


def kept(project: Project, folder: Path | None) -> AbstractContextManager[None]:
    """Hold this while reading a folder of Verilog, which `hls vitis` would replace."""
    work = project.folder / "work" / "vitis"
    inside = folder is not None and folder.resolve().is_relative_to(work.resolve())
    return locked(work, shared=True) if inside else nullcontext()


def _vitis_folders(project: Project) -> list[Path]:
    folders = (project.folder / name for name in _VITIS_FOLDERS)
    return [folder.resolve() for folder in folders if (folder / f"{project.top}.v").is_file()]
