"""Writing a project to disk without losing anything that a user made."""

import json
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from codegen.board import Board
from codegen.manifest import FORMAT, VERSION
from codegen.render import MANIFEST, digest, render
from spec import Design, InputError
from spec.support.files import write_atomically
from spec.support.stored import NewerVersionError, read_stored

EDITED = "edited"


@dataclass(frozen=True)
class Emitted:
    """`manifest` is design.json; `kept` lists where files that the user had edited now are."""

    folder: Path
    manifest: dict[str, Any]
    kept: list[Path]


def emit(
    design: Design,
    folder: str | os.PathLike[str],
    *,
    board: Board | None = None,
    encoder: bool = False,
) -> Emitted:
    """Write the HLS project of a design into a new or empty folder, or over an earlier one.

    A `board` adds the test system and its shell. With `encoder`, the project is the design's
    encoder, in place of its decoder.
    """
    folder = Path(folder)
    earlier = _earlier_files(folder)
    files = render(design, board, encoder=encoder)
    kept = []
    if folder.exists():
        kept = _update(folder, files, earlier)
    else:
        _create(folder, files)
    return Emitted(folder, json.loads(files[MANIFEST]), kept)


def _earlier_files(folder: Path) -> dict[str, str]:
    """The digests of the files that an earlier run wrote here."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return {}
    try:
        files = dict(read_stored(folder / MANIFEST, FORMAT, "", VERSION)["files"])
    except NewerVersionError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder} exists and is not an emitted project (its {MANIFEST} is missing, damaged "
            "or not from hars): name a new or empty folder with -o"
        ) from None
    inside = folder.resolve()
    return {p: sha for p, sha in files.items() if (folder / p).resolve().is_relative_to(inside)}


def _create(folder: Path, files: dict[str, str]) -> None:
    for parent in folder.parents:
        if parent.is_file():
            raise InputError(f"{parent} is a file, so {folder} cannot be made: change -o")
    staging = folder.with_name(f".{folder.name}.{os.getpid()}.partial")
    try:
        for path, text in files.items():
            write_atomically(staging / path, text)
        staging.rename(folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _update(folder: Path, files: dict[str, str], earlier: dict[str, str]) -> list[Path]:
    kept = []
    for path in sorted((files.keys() | earlier.keys()) - {MANIFEST}):
        file = folder / path
        if not file.is_file():
            continue
        content = file.read_bytes()
        if digest(content) != earlier.get(path) and content != files.get(path, "").encode():
            kept.append(_set_aside(folder, path, content))
        if path not in files:
            file.unlink()
            with suppress(OSError):  # a kernel's folder goes with its last file
                file.parent.rmdir()
    for path, text in files.items():
        # An unchanged file keeps its time stamp, which spares make and Vitis a rebuild.
        if not (folder / path).is_file() or (folder / path).read_bytes() != text.encode():
            write_atomically(folder / path, text)
    return kept


def _set_aside(folder: Path, path: str, content: bytes) -> Path:
    copies = (folder / EDITED / str(number) / path for number in count(1))
    copy = next(copy for copy in copies if not copy.exists())
    write_atomically(copy, content)
    return copy
