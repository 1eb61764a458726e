"""Output files: checked before the work starts."""

import os
from collections.abc import Collection
from pathlib import Path

from spec.support.errors import InputError

_HEAD_BYTES = 4096
_PDF_TAIL_BYTES = 1 << 20


def check_output(path: Path, suffixes: Collection[str], force: bool, mark: str = "") -> None:
    """An existing file may go only on request, or if its `mark` shows that this command made it."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: unknown kind of output: end its name in {', '.join(suffixes)}")
    if path.exists():
        if not path.is_file():
            raise InputError(f"{path}: not a regular file: choose another name")
        with path.open("rb") as file:
            ends = file.read(_HEAD_BYTES)
            if ends.startswith(b"%PDF"):
                # Its metadata comes last, before an index of its objects.
                file.seek(max(path.stat().st_size - _PDF_TAIL_BYTES, 0))
                ends = file.read()
        ours = mark and mark.encode() in ends
        if not (ours or force):
            whose = " and is not this command's own" if mark else ""
            raise InputError(f"{path} exists{whose}: choose another name, or add --force")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{path}: cannot write in {folder}: choose another folder")
