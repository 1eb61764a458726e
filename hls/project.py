"""An emitted project: its manifest, its files, and the results that tools leave in it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from spec.support.command import command_line
from spec.support.errors import InputError
from spec.support.files import changed, sha256
from spec.support.given import AnyPath, as_path
from spec.support.locks import locked, working_on
from spec.support.manifest import FORMAT, Manifest, parse_manifest
from spec.support.manifest import MANIFEST as MANIFEST
from spec.support.stored import read_stored, write_json

VERSION = 1
_REMEDY = "emit the project again"
_P = ParamSpec("_P")
_T = TypeVar("_T")


@dataclass(frozen=True)
class Project:
    """An emitted project. `folder` is absolute; `shown` is the same folder as the user spelt it.

    `manifest` is design.json as stored, and `info` is the same with attributes for its keys.
    """

    folder: Path
    shown: Path
    manifest: dict[str, Any]

    @classmethod
    def open(cls, folder: AnyPath) -> "Project":
        """The project in this folder."""
        shown = as_path(folder, "folder")
        path = shown / MANIFEST
        with locked(shown, shared=True):
            if not path.is_file():
                raise InputError(
                    f"{shown}: no {MANIFEST} here: "
                    "give a folder that `python -m codegen DESIGN` wrote"
                )
            project = cls(shown.resolve(), shown, read_stored(path, FORMAT, _REMEDY))
            info = project.info
            for name in (*info.sources, *info.include_dirs, *info.testbench, info.vectors):
                if not (shown / name).exists():
                    raise InputError(f"{path}: it names {name}, which is missing: {_REMEDY}")
        return project

    @cached_property
    def info(self) -> Manifest:
        return parse_manifest(self.manifest, self.shown / MANIFEST)

    @contextmanager
    def busy(self, step: str) -> Iterator[None]:
        """Hold this while a step runs: a second such step, or an emission, then waits."""
        folder = self.shown if self.shown.resolve() == self.folder else self.folder
        with ExitStack() as locks:
            if self.info.tester_of:
                locks.enter_context(locked(self.folder.parent, shared=True))
            locks.enter_context(working_on(folder, step))
            emitted = read_stored(self.folder / MANIFEST, FORMAT, _REMEDY).get("files")
            if emitted != self.manifest.get("files"):
                raise InputError(f"{self.shown} was emitted anew after it was opened: start again")
            yield

    @property
    def top(self) -> str:
        return self.info.top

    @property
    def sources(self) -> list[Path]:
        return [self.folder / name for name in self.info.sources]

    @property
    def include_dirs(self) -> list[Path]:
        return [self.folder / name for name in self.info.include_dirs]

    @property
    def testbench(self) -> list[Path]:
        return [self.folder / name for name in self.info.testbench]

    @property
    def vectors(self) -> Path:
        return self.folder / self.info.vectors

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

    def relative(self, path: AnyPath) -> str:
        """A path as results store it: relative to the project, unless it lies outside."""
        path = as_path(path).absolute()
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()

    def show(self, path: AnyPath) -> Path:
        """A path as the user would type it."""
        return self.shown / self.relative(path)

    def command(self, step: str, *options: str) -> str:
        return command_line("hls", step, self.shown, *options)

    def hashes(self, files: Iterable[AnyPath]) -> dict[str, str]:
        """A result's `inputs`. Take them before the tool runs, so that a later edit shows."""
        paths = (self.folder / MANIFEST, *map(as_path, files))
        return {self.relative(path): sha256(path) for path in paths}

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


def step(
    name: str,
) -> Callable[[Callable[Concatenate[Project, _P], _T]], Callable[Concatenate[Project, _P], _T]]:
    """Decorates a function of a project: it holds this step's lock, and accepts a folder too."""

    def decorate(
        function: Callable[Concatenate[Project, _P], _T],
    ) -> Callable[Concatenate[Project, _P], _T]:
        @wraps(function)
        def run(project: Project, *values: _P.args, **options: _P.kwargs) -> _T:
            if not isinstance(project, Project):
                project = Project.open(project)
            with project.busy(name):
                return function(project, *values, **options)

        return cast(Callable[Concatenate[Project, _P], _T], run)

    return decorate
