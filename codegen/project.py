"""Writing a project to disk without losing anything that a user made."""

import json
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from codegen.board import Board, load_board
from codegen.manifest import FORMAT, VERSION
from codegen.render import MANIFEST, digest, render
from codegen.transaction import NEW, STAGING, change_folder, create_folder
from spec import Design, InputError
from spec.support.given import AnyPath, as_path
from spec.support.locks import locked
from spec.support.stored import NewerVersionError, read_stored

EDITED = "edited"


@dataclass(frozen=True)
class Emitted:
    """`manifest` is design.json; `kept` lists where files that the user had edited now are."""

    folder: Path
    manifest: dict[str, Any]
    kept: list[Path]


def emit(
    design: Design, folder: AnyPath, *, board: Board | AnyPath | None = None, encoder: bool = False
) -> Emitted:
    """Write the HLS project of a design into a new or empty folder, or over an earlier one.

    A `board`, or the name or file of one, adds the test system and its shell. With `encoder`, the
    project is the design's encoder, in place of its decoder. If writing fails, the folder stays as
    it was.
    """
    folder = as_path(folder, "folder")
    if not isinstance(design, Design):
        raise InputError(f"design = {design!r:.80}: give a Design, as spec.load returns it")
    if not isinstance(board, Board | None):
        board = load_board(board)
    files = render(design, board, encoder=encoder)
    kept = []
    with locked(folder):
        if folder.exists():
            kept = _update(folder, files, _earlier_files(folder))
        else:
            _create(folder, files)
    return Emitted(folder, json.loads(files[MANIFEST]), kept)


def _earlier_files(folder: Path) -> dict[str, str]:
    """The digests of the files that an earlier run wrote here."""
    if folder.is_dir() and all(entry.name == STAGING for entry in folder.iterdir()):
        return {}
    # The first emission into an empty folder may have been killed before it moved design.json.
    killed = {} if (folder / MANIFEST).exists() else _killed_files(folder)
    return killed or _digests(folder, MANIFEST)


def _killed_files(folder: Path) -> dict[str, str]:
    """Those of a run that was killed while it moved them into place. They are not edits."""
    try:
        return _digests(folder, f"{STAGING}/{NEW}/{MANIFEST}")
    except InputError:
        return {}


def _digests(folder: Path, manifest: str) -> dict[str, str]:
    try:
        files = dict(read_stored(folder / manifest, FORMAT, "", VERSION)["files"])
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
    create_folder(folder, {path: text.encode() for path, text in files.items()})


def _update(folder: Path, files: dict[str, str], earlier: dict[str, str]) -> list[Path]:
    """Returns where the files that the user had edited now are."""
    killed = _killed_files(folder)
    changes: dict[str, bytes | None] = {}
    kept: dict[str, bytes] = {}
    for path in sorted({*files, *earlier, *killed} - {MANIFEST}):
        old = (folder / path).read_bytes() if (folder / path).is_file() else None
        new = files[path].encode() if path in files else None
        # An unchanged file keeps its time stamp, which spares make and Vitis a rebuild.
        if old == new:
            continue
        changes[path] = new
        if old is not None and digest(old) not in (earlier.get(path), killed.get(path)):
            copies = (f"{EDITED}/{number}/{path}" for number in count(1))
            kept[next(copy for copy in copies if not (folder / copy).exists())] = old
    manifest = files[MANIFEST].encode()
    stored = (folder / MANIFEST).read_bytes() if (folder / MANIFEST).is_file() else None
    if changes or stored != manifest or (folder / STAGING).exists():
        change_folder(folder, {**kept, **changes, MANIFEST: manifest})
    return [folder / copy for copy in kept]
