"""Writing many files so that a failure, such as a full disk, leaves none of them changed.

All are first written to a staging folder on the same disk, and then renamed into place.
"""

import os
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

STAGING = ".emitting"
NEW, OLD = "new", "old"


def create_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    staging = folder.with_name(f".{folder.name}.{os.getpid()}.partial")
    try:
        _stage(staging, files, folder)
        staging.rename(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def change_folder(folder: Path, changes: Mapping[str, bytes | None]) -> None:
    """None removes a file. The last change, which must be a new content, completes them all."""
    new, old = (folder / STAGING / part for part in (NEW, OLD))
    *others, last = changes
    shutil.rmtree(folder / STAGING, ignore_errors=True)
    try:
        _stage(new, {path: data for path, data in changes.items() if data is not None}, folder)
        with ExitStack() as undo:
            for path in others:
                if (folder / path).is_file():
                    _move(folder / path, old / path, undo)
                if changes[path] is not None:
                    _move(new / path, folder / path, undo)
            (new / last).replace(folder / last)
            undo.pop_all()
    finally:
        shutil.rmtree(folder / STAGING, ignore_errors=True)
        for path in others:
            _remove_empty_folders(folder, Path(path))


def _stage(staging: Path, files: Mapping[str, bytes], folder: Path) -> None:
    for path, content in files.items():
        try:
            (staging / path).parent.mkdir(parents=True, exist_ok=True)
            (staging / path).write_bytes(content)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(folder / path)) from None


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    undo.callback(target.replace, source)


def _remove_empty_folders(folder: Path, path: Path) -> None:
    with suppress(OSError):
        for parent in path.parents[:-1]:
            (folder / parent).rmdir()
