"""Reading text as people save it, and writing it so that nothing is lost."""

import codecs
import hashlib
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_cache_path

from spec.support.errors import InputError
from spec.support.given import AnyPath, as_path

_PARTIAL = ".partial"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(head: bytes) -> str:
    """The encoding of a mostly ASCII file that starts with these bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1:64:2]), ("utf-16-be", head[0:64:2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return "utf-8"


def read_text(path: AnyPath, max_bytes: int) -> str:
    return decode_text(read_bytes(path, max_bytes), str(path))


def read_bytes(path: AnyPath, max_bytes: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}: check the path") from None
    except ValueError:
        raise InputError(f"{str(path)!r} cannot name a file: check the path") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes for such a file")
    return data


def decode_text(data: bytes, source: str) -> str:
    """Text with plain newlines. Undecodable bytes, harmless in comments, become U+FFFD."""
    text = data.decode(encoding_of(data), errors="replace")
    if "\0" in text:
        raise InputError(f"{source}: not a text file: save it as plain text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming(path: AnyPath) -> Iterator[None]:
    """Put `path` into the errors of writing, since a full disk's error names no file."""
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename is None or str(error.filename).endswith(_PARTIAL)):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise


@contextmanager
def replacing(path: AnyPath) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is whole."""
    path = as_path(path)
    partial = path.parent / f".{path.name}.{os.getpid()}-{threading.get_ident():x}{_PARTIAL}"
    with naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_atomically(path: AnyPath, content: str | bytes) -> None:
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def changed(folder: Path, hashes: Mapping[str, str]) -> list[str]:
    """Which of these files are gone, or no longer have their SHA-256."""
    paths = {name: folder / name for name in hashes}
    return [n for n, path in paths.items() if not path.is_file() or sha256(path) != hashes[n]]


def cache_folder() -> Path:
    """For what can be built again."""
    return user_cache_path("hars")
