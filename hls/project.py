"""An emitted project: its manifest, its files, and the results that tools leave in it."""

import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from spec.support.command import command_line
from spec.support.errors import InputError
from spec.support.files import changed, sha256
from spec.support.locks import working_on
from spec.support.manifest import Manifest, parse_manifest
from spec.support.stored import read_stored, write_json

VERSION = 1
MANIFEST = "design.json"
_PATH_LISTS = ("sources", "include_dirs", "testbench")


@dataclass(frozen=True)
class Project:
    """`folder` is absolute; `shown` is the same folder as the user spelt it."""

    folder: Path
    shown: Path
    manifest: dict[str, Any]

    @classmethod
    def open(cls, folder: str | Path) -> "Project":
        shown = Path(folder)
        path = shown / MANIFEST
        if not path.is_file():
            raise InputError(
                f"{shown}: no {MANIFEST} here: give a folder that `python -m codegen DESIGN` wrote"
            )
        manifest = read_stored(path, "hars-design", "emit the project again")
        _validate(manifest, path)
        return cls(shown.resolve(), shown, manifest)

    @cached_property
    def info(self) -> Manifest:
        """`manifest`, checked, with attributes for its keys."""
        return parse_manifest(self.manifest, self.shown / MANIFEST)

    def busy(self, step: str) -> AbstractContextManager[None]:
        """Hold this while a step runs: a second such step, or an emission, then waits."""
        return working_on(self.shown if self.shown.resolve() == self.folder else self.folder, step)

    @property
    def top(self) -> str:
        return str(self.manifest["top"])

    @property
    def sources(self) -> list[Path]:
        return self._paths("sources")

    @property
    def include_dirs(self) -> list[Path]:
        return self._paths("include_dirs")

    @property
    def testbench(self) -> list[Path]:
        return self._paths("testbench")

    @property
    def vectors(self) -> Path:
        return self.folder / str(self.manifest["vectors"])

    @property
    def design_files(self) -> list[Path]:
        """The sources and every header that they can include."""
        headers = (path for folder in self.include_dirs for path in sorted(folder.rglob("*.h")))
        return [*self.sources, *headers]

    @property
    def rtl(self) -> Path:
        return self.folder / "rtl"

    def work(self, step: str) -> Path:
        """A step's folder for scratch files and logs, made if need be."""
        folder = self.folder / "work" / step
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def relative(self, path: Path) -> str:
        """A path as results store it: relative to the project, unless it lies outside."""
        path = path.absolute()
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()

    def show(self, path: Path) -> Path:
        """A path as the user would type it."""
        return self.shown / self.relative(path)

    def command(self, step: str, *options: str) -> str:
        return command_line("hls", step, self.shown, *options)

    def hashes(self, files: Iterable[Path]) -> dict[str, str]:
        """A result's `inputs`. Take them before the tool runs, so that a later edit shows."""
        return {self.relative(path): sha256(path) for path in (self.folder / MANIFEST, *files)}

    def changed(self, hashes: Mapping[str, str]) -> list[str]:
        """Which of these files are gone or different now."""
        return changed(self.folder, hashes)

    def write_result(
        self,
        step: str,
        *,
        command: str,
        tool: str,
        passed: bool,
        inputs: Mapping[str, str],
        **details: object,
    ) -> dict[str, Any]:
        result = {
            "format": f"hars-{step}",
            "version": VERSION,
            "command": command,
            "tool": tool,
            "passed": passed,
            **details,
            "inputs": dict(inputs),
        }
        write_json(self._result_path(step), result)
        return result

    def read_result(self, step: str) -> dict[str, Any] | None:
        path = self._result_path(step)
        if not path.exists():
            return None
        return read_stored(path, f"hars-{step}", "delete it and run the step again")

    def _result_path(self, step: str) -> Path:
        return self.folder / "results" / f"{step}.json"

    def _paths(self, key: str) -> list[Path]:
        return [self.folder / name for name in self.manifest[key]]


def _validate(manifest: dict[str, Any], path: Path) -> None:
    def require(condition: object, key: str, problem: str) -> None:
        if not condition:
            value = manifest.get(key)
            raise InputError(f"{path}: {key} = {value!r} {problem}: emit the project again")

    top = manifest.get("top")
    require(isinstance(top, str) and re.fullmatch(r"[A-Za-z_]\w*", top), "top", "is no C++ name")
    for key in ("hardware", "blocks"):
        require(isinstance(manifest.get(key), dict), key, "is not a table")
    for key in (*_PATH_LISTS, "vectors"):
        names: Any = [manifest.get(key)] if key == "vectors" else manifest.get(key)
        require(isinstance(names, list) and names, key, "is not a list of paths")
        for name in names:
            require(isinstance(name, str), key, "is not a path")
            parts = PurePosixPath(name)
            inside = not parts.is_absolute() and ".." not in parts.parts
            # A test system shares the sources of the core, in whose folder it lies.
            shared = "tester_of" in manifest and name == "../src"
            require(inside or shared, key, "leaves the project")
            require((path.parent / name).exists(), key, f"names {name}, which is missing")
