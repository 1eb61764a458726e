"""Saved frames, for replay: a header line with the design, then a JSON line per frame."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spec
from ref.link.channel import Link
from spec import Code, Design, InputError
from spec.support.files import encoding_of
from spec.support.given import as_path
from spec.support.stored import parse_stored

FORMAT = "hars-frames"
VERSION = 1
# Holds the largest code that may be read. Parsed, JSON can take 30 times its length.
LONGEST_LINE = 12_000_000


@dataclass(frozen=True)
class SavedFrame:
    """`sent` is the whole codeword, and `samples` the saved design's integers for the bits sent.

    `real` is kept for any other decoder, and `link` for any link but BPSK over AWGN.
    """

    decoder: str
    ebn0_db: float
    seed: int
    frame: int
    sent: list[int]
    samples: list[int]
    real: list[float] | None = None
    link: Link | None = None


def lines(design: Design, command: str, frames: Iterable[SavedFrame]) -> Iterator[str]:
    header = {"format": FORMAT, "version": VERSION, "command": command}
    yield json.dumps(header | {"design": spec.to_dict(design)}) + "\n"
    for frame in frames:
        record = vars(frame) | {"sent": "".join(map(str, frame.sent))}
        del record["link"]
        record |= {"link": frame.link.record()} if frame.link else {}
        yield json.dumps(record, separators=(",", ":")) + "\n"


def read_saved(path: str | os.PathLike[str]) -> tuple[Design, Iterator[SavedFrame]]:
    """The design and, read as they are needed, the frames of `ber --save-failed`."""
    path = as_path(path)
    filled = _filled_lines(path)
    remedy = "not a file of saved frames: `python -m ref ber --save-failed` writes one"
    header = parse_stored(next(filled, (0, ""))[1], path, FORMAT, remedy, VERSION)
    if not isinstance(header.get("design"), dict):
        raise InputError(f"{path}: {remedy}")
    try:
        design = spec.from_dict(header["design"])
    except InputError as error:
        raise InputError(f"{path}: the design in the first line: {error}") from None
    return design, (_frame(path, line, text, design.code) for line, text in filled)


def _filled_lines(path: Path) -> Iterator[tuple[int, str]]:
    try:
        with path.open("rb") as raw:
            encoding = encoding_of(raw.read(64))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}: check the path") from None
    with path.open(encoding=encoding, errors="replace") as file:
        blank = 0
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE), ""), 1):
            blank = blank + len(line) if line.isspace() else 0
            if max(len(line), blank) >= LONGEST_LINE:
                raise InputError(
                    f"{path}, line {number}: too long for saved frames: check the file"
                )
            if not blank:
                yield number, line


def _frame(path: Path, line: int, text: str, code: Code) -> SavedFrame:
    try:
        record = dict(json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{path}, line {line}: cut short or damaged: delete the line") from None

    def field(key: str, kinds: tuple[type, ...], items: tuple[type, ...] = ()) -> Any:
        value: Any = record.get(key)
        fits, n = type(value) in kinds, code.n if key == "sent" else code.sent
        if fits and items and value is not None:
            fits = len(value) == n and all(type(x) in items for x in value)
            fits = fits and (key == "sent" or all(abs(x) < 1e30 for x in value))
        if not fits or (key == "sent" and value.strip("01")):
            need = f" (a frame has {n} values)" if items else ""
            raise InputError(
                f"{path}, line {line}: {key!r} is missing or damaged{need}: delete the line"
            )
        return value

    try:
        link = Link(**record["link"]) if "link" in record else None
    except (InputError, TypeError):
        raise InputError(f"{path}, line {line}: 'link' is damaged: delete the line") from None
    return SavedFrame(
        decoder=field("decoder", (str,)),
        ebn0_db=field("ebn0_db", (int, float)),
        seed=field("seed", (int,)),
        frame=field("frame", (int,)),
        sent=[int(bit) for bit in field("sent", (str,), (str,))],
        samples=field("samples", (list,), (int,)),
        real=field("real", (list, type(None)), (int, float)),
        link=link,
    )
