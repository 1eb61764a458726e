"""Splits text into fields, a block at a time: no step costs time by the line."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from ref.arrays import Array
from ref.framefiles.batch import Source
from spec import InputError

LONGEST_FIELD = 128
# A row of one frame stays in one block. Anything longer is cut between two fields.
LONG_LINE = 1 << 20
CHARACTERS_PER_VALUE = 32
# Keeps a file of endless comments from holding up its answer.
MOST_WITHOUT_VALUES = 32 << 20

# Quotes and brackets come from spreadsheets and printed lists; the rest from word processors.
_PLAIN = (
    {'","': ";", "\u2212": "-"}
    | dict.fromkeys("\xa0\"'[]{}", " ")
    | dict.fromkeys("\ufeff\x1a\u200b", "")
)
# A spreadsheet's #N/A or #DIV/0! is a bad value, not the start of a comment.
_SPREADSHEET_ERROR = (
    r"(?:N/A|[A-Z/0]++[!?])[ \t]*+$"
    r"|(?:[A-Z][A-Z/0]++[!?]?(?:[ \t]*+[,;]|[ \t])|#++[,;\t])[ \t]*+[-+.\d#]"
)
_COMMENTS = {
    "#": re.compile(rf"#(?<!##)(?!{_SPREADSHEET_ERROR}).*", re.MULTILINE),
    "//": re.compile(r"//.*"),
    "%": re.compile(r"^[ \t]*+%.*", re.MULTILINE),
    "sep=": re.compile(r"^[ \t]*+sep=.[ \t]*+$", re.MULTILINE),
}
_LONG_COMMENT = re.compile(r"(//.*)|/\*(?s:.*?)(?:\*/|(\Z))")
_CUTS = (re.compile(r".*[ \t;](?=[^\s,;])"), re.compile(r".*,(?=[^\s,;])"))

_VALUE, _SPACE, _DELIMITER, _NEWLINE = range(4)
_SEPARATORS = (
    dict.fromkeys(b" \t\r\v\f", _SPACE) | dict.fromkeys(b",;", _DELIMITER) | {ord("\n"): _NEWLINE}
)
_KINDS = bytes(_SEPARATORS.get(code, _VALUE) for code in range(256))
_SPACED = bytes.maketrans(b",;", b"  ")
_COMPLEX = re.compile(r"\(?[-+]?[\d.][-+\d.eE]*[ij]\)?|\([-+\d.eE]{20,}")
FILLED = re.compile(r"[^\s,;]")


def text_blocks(
    source: Source, chunks: Iterable[bytes], encoding: str
) -> Iterator[tuple[int, str]]:
    """Text without comments, and the line on which it starts. Blocks with no field are left out."""
    line, idle, open_comment = 1, 0, ""
    for block in _cut(chunks, encoding, LONG_LINE + CHARACTERS_PER_VALUE * source.width):
        text, open_comment = _without_comments(open_comment + block)
        idle += len(block)
        if FILLED.search(text):
            yield line, text
            idle = 0
        elif idle > MOST_WITHOUT_VALUES:
            raise InputError(
                f"{source.name}, row {line}: {MOST_WITHOUT_VALUES >> 20} MB without a value: "
                "is this the right file?"
            )
        line += block.count("\n")
    if open_comment == "/*":
        raise InputError(f"{source.name}: a /* comment is never closed: add its */")


def _cut(chunks: Iterable[bytes], encoding: str, longest: int) -> Iterator[str]:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)
    text = ""
    for chunk in chain(chunks, [b""]):
        text += decoder.decode(chunk, final=not chunk)
        end = text.rfind("\n") + 1 if chunk else len(text)
        if len(text) - end > longest:
            tail = max(len(text) - 32 * LONGEST_FIELD, end)
            cuts = (pattern.match(text, tail) for pattern in _CUTS)
            end = next((cut.end() for cut in cuts if cut), len(text))
        if end:
            yield text[:end]
            text = text[end:]


def _without_comments(text: str) -> tuple[str, str]:
    """Also gives the mark of a comment that goes on in the next block."""
    still_open = ""
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    for mark, pattern in _COMMENTS.items():
        if mark == "//" and "/*" in text:
            text, still_open = _without_long_comments(text)
        if mark in text:
            last_line = len(text) - text.rfind("\n")
            text = pattern.sub("", text)
            if len(text) - text.rfind("\n") < last_line:
                still_open = still_open or "// "
    return text, still_open


def _without_long_comments(text: str) -> tuple[str, str]:
    still_open = ""

    def blanked(comment: re.Match[str]) -> str:
        nonlocal still_open
        still_open = "" if comment[2] is None else "/*"
        return comment[1] or "\n" * comment[0].count("\n") + " "

    return _LONG_COMMENT.sub(blanked, text), still_open


class Fields:
    """The fields of a block. Spaces, commas and semicolons all separate them."""

    def __init__(self, source: Source, line: int, text: str, column: int = 0) -> None:
        """`column` counts the fields of the first line that earlier blocks held."""
        self._source, self._text, self._line, self._column = source, text, line, column
        self._data = data = text.encode("ascii", "replace")
        kinds = np.frombuffer((b"\n" + data + b" ").translate(_KINDS), np.uint8)
        inside = kinds == _VALUE
        edges = np.flatnonzero(inside[1:] != inside[:-1])
        self.starts = edges[::2]
        self._lengths = edges[1::2] - self.starts
        self.first_characters = np.frombuffer(data, np.uint8)[self.starts]
        marks = kinds > _SPACE
        marks[self.starts + 1] = True
        events = kinds.compress(marks)
        at = np.flatnonzero(events == _VALUE)
        self.lines = line - 1 + np.cumsum(events == _NEWLINE, dtype=np.int32)[at].astype(np.int64)
        gaps = (events[2:] == _VALUE) & (events[1:-1] == _DELIMITER) & (events[:-2] != _VALUE)
        if gaps.any():
            raise self.error(
                int(np.searchsorted(at, gaps.argmax() + 2)),
                "no value: use 0 for one that is missing",
            )

    def __len__(self) -> int:
        return len(self.starts)

    def parsed(self, parse: Callable[[bytes], float], kind: str, remedy: str) -> Array:
        spaced = self._data.translate(_SPACED)
        if self._lengths.max(initial=0) <= LONGEST_FIELD:
            with suppress(ValueError):
                return _values(parse, spaced, self.starts, self._lengths <= 2)
        words = spaced.split()
        index = next(i for i, word in enumerate(words) if not _parses(parse, word))
        shown = self._text[self.starts[index] :][: min(len(words[index]), 40)]
        if not shown.isprintable() or "\ufffd" in shown:
            raise self.error(index, "not text: save it again, or name a raw format with --format")
        if _COMPLEX.fullmatch(shown):
            remedy = "of complex BPSK samples, save the real part"
        raise self.error(index, f"{shown!r} is not {kind}: {remedy}")

    def columns_on(self, line: int) -> int:
        return int((self.lines == line).sum()) + (self._column if line == self._line else 0)

    def error(self, index: int, problem: str) -> InputError:
        line = int(self.lines[index])
        column = self.columns_on(line) - int((self.lines[index:] == line).sum()) + 1
        column += self._source.index_columns
        return InputError(f"{self._source.name}, row {line}, column {column}: {problem}")


def _values(parse: Callable[[bytes], float], spaced: bytes, starts: Array, short: Array) -> Array:
    """Words of one or two characters are many to the megabyte: each spelling is parsed once."""
    characters, at = np.frombuffer(spaced + b" ", np.uint8).copy(), starts[short]
    spellings = characters[at] | characters[at + 1].astype(np.intp) << 8
    table, values = np.empty(1 << 16), np.empty(len(starts))
    for spelling in np.flatnonzero(np.bincount(spellings)).tolist():
        table[spelling] = parse(spelling.to_bytes(2, "little"))
    values[short] = table[spellings]
    characters[at] = characters[at + 1] = ord(" ")
    values[~short] = np.fromiter(map(parse, characters.tobytes().split()), np.float64)
    return values


def _parses(parse: Callable[[bytes], float], word: bytes) -> bool:
    try:
        parse(word)
    except ValueError:
        return False
    return len(word) <= LONGEST_FIELD


def fields_of(source: Source, blocks: Iterable[tuple[int, str]]) -> Iterator[Fields]:
    fields = None
    for line, text in blocks:
        fields = Fields(source, line, text, fields.columns_on(line) if fields else 0)
        yield fields
