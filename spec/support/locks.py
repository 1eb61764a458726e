"""Keeping two commands from working on the same files at once.

The operating system holds the locks, so a killed command leaves none. Their files lie in the
user's cache, which keeps them out of projects and lets a folder be locked before it exists.
"""

import hashlib
import os
import shlex
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from filelock import ReadWriteLock, Timeout

from spec.support.files import cache_folder

_POLL_SECONDS = 0.1
# By process, thread and path: the lock that is held, and whether it is shared.
_held: dict[tuple[int, int, str], tuple[ReadWriteLock, bool]] = {}


@contextmanager
def locked(path: str | Path, *, shared: bool = False) -> Iterator[None]:
    """Have this file or folder to oneself or, if `shared`, keep it from being replaced.

    It waits, and says for what, while another command has it. A thread may take a lock again
    that it already holds.
    """
    real = os.path.realpath(path)
    key = (os.getpid(), threading.get_ident(), real)
    outer = _held.get(key)
    if outer and (shared or not outer[1]):
        yield
        return
    file = _file(real)
    with ExitStack() as undo:
        if outer:
            # Two readers that both kept their share while waiting to write would wait for ever.
            lock = outer[0]
            lock.release()
            undo.callback(_held.__setitem__, key, outer)
            undo.callback(_acquire, lock, file, path, shared=True)
        else:
            lock = ReadWriteLock(file, is_singleton=False)
            undo.callback(lock.close)
            undo.callback(_held.pop, key, None)
        _acquire(lock, file, path, shared=shared)
        undo.callback(lock.release)
        _held[key] = lock, shared
        note = file.with_name(f"{file.name}.{os.getpid()}.{threading.get_ident()}")
        with suppress(OSError):
            note.write_text(_this_command(), errors="replace")
        if not outer:
            undo.callback(note.unlink, missing_ok=True)
        yield


@contextmanager
def working_on(project: str | Path, step: str) -> Iterator[None]:
    """Run one step on an emitted project. Other steps may run beside it, but no emission."""
    with locked(project, shared=True), locked(Path(project, "work", step)):
        yield


def in_use(path: str | Path) -> bool:
    """Whether another command has this file or folder to itself just now."""
    real = os.path.realpath(path)
    if (os.getpid(), threading.get_ident(), real) in _held or not _file(real).exists():
        return False
    with closing(ReadWriteLock(_file(real), is_singleton=False)) as lock:
        try:
            with lock.acquire_read(blocking=False):
                return False
        except Timeout:
            return True


def _file(real_path: str) -> Path:
    return _folder() / hashlib.sha256(os.fsencode(real_path)).hexdigest()[:32]


def _acquire(lock: ReadWriteLock, file: Path, path: str | Path, *, shared: bool) -> None:
    tries = 0
    while True:
        with suppress(Timeout):
            (lock.acquire_read if shared else lock.acquire_write)(blocking=False)
            break
        tries += 1
        # By the second try the holder has had the time to leave its name.
        if tries == 2:
            print(
                f"waiting for {path}, which {_holder(file)} is using", file=sys.stderr, flush=True
            )
        time.sleep(_POLL_SECONDS)
    if not shared:
        for note in file.parent.glob(f"{file.name}.*"):  # of commands that were killed
            note.unlink(missing_ok=True)


def _holder(file: Path) -> str:
    with suppress(OSError, ValueError):
        notes = file.parent.glob(f"{file.name}.*")
        return max(notes, key=lambda note: note.stat().st_mtime).read_text() or "another command"
    return "another command"


def _this_command() -> str:
    program = Path(sys.argv[0] if sys.argv else "python")
    name = program.parent.name if program.name == "__main__.py" else program.name
    return f"`{shlex.join([name, *sys.argv[1:]])}` (process {os.getpid()})"


def _folder() -> Path:
    folder = cache_folder() / "locks"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        # A container may have no home to write to.
        user = os.getuid() if hasattr(os, "getuid") else ""
        folder = Path(tempfile.gettempdir(), f"hars-locks{user}")
        folder.mkdir(mode=0o700, exist_ok=True)
    return folder
