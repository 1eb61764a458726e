"""Frames as decimal text: a row each, or all of them in one column or one row."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from ref.arrays import Array
from ref.framefiles.batch import Batch, Layout, Source, framed
from ref.framefiles.fields import FILLED, Fields, fields_of
from spec import InputError

ROWS = Layout("rows", "text, a frame a row", by_rows=True)
COLUMN = Layout("stream", "text, all frames in one column")
ROW = Layout("stream", "text, all frames in one row")
STREAM = Layout("stream", "text, frame after frame")

_NO_DECIMAL_COMMA = re.compile(r",(?!\d)|,[^\s;,]*+,|\.")
_ONLY_BITS = re.compile(r"[01\s,;]*+")
_LABEL = re.compile(r"[^\W\d].*")
_INDEX_NAMES = ("", "index", "frame", "unnamed: 0")
_FIRST_FIELD = re.compile(r"^[^,;\t\n]*+[,;\t]", re.MULTILINE)
_VALUE_WORDS = ("nan", "inf", "infinity", "na", "n/a", "null")


def read_text(
    source: Source, blocks: Iterable[tuple[int, str]], form: str | None
) -> Iterator[Batch]:
    """`form` is "rows", "stream", or None to tell by the first row."""
    source, blocks = _without_labels(source, iter(blocks))
    pieces = fields_of(source, _plain_numbers(source, blocks))
    first = next((fields for fields in pieces if len(fields)), None)
    if first is None:
        return
    count = first.columns_on(first.lines[0])
    if form:
        layout = ROWS if form == "rows" else STREAM
    elif count == 1 < source.width:
        layout = COLUMN
    else:
        alone = count == len(first) and count > source.width + 1
        layout = ROW if alone else ROWS
    runs = (_run(source, layout, fields, first.lines[0]) for fields in chain([first], pieces))
    yield from framed(source, layout, runs)


def _run(source: Source, layout: Layout, fields: Fields, first_line: int) -> tuple[Array, Array]:
    remedy = f"the file holds {source.what} and nothing else; start a comment with #"
    values = fields.parsed(float, "a number", remedy)
    starts = np.flatnonzero(np.diff(fields.lines, prepend=0))
    counts = np.diff(starts, append=len(values))
    if layout is ROW and fields.lines[-1] != first_line:
        raise fields.error(
            int((fields.lines != first_line).argmax()),
            _ragged(source, "a first row of several frames is followed by more"),
        )
    if layout is COLUMN and (counts > 1).any():
        index = int(starts[(counts > 1).argmax()]) + 1
        raise fields.error(index, _ragged(source, "a second value, where the first row has one"))
    if layout is ROWS and (counts != source.width).any():
        row = (counts != source.width).argmax()
        raise _wrong_length(source, int(fields.lines[starts[row]]), int(counts[row]))
    return values, fields.lines


def _ragged(source: Source, problem: str) -> str:
    return (
        f"{problem}: put {source.width} {source.what} on each row or, to take the values "
        "in order whatever their rows, add --format stream"
    )


def _wrong_length(source: Source, line: int, count: int) -> InputError:
    width = source.width
    problem = f"the row has {count} values, where the design takes {width}"
    if count == width + 1:
        problem += ": leave out any index column"
    elif count == 2:
        problem += ": of two columns, keep only that of the " + source.what
    else:
        problem = _ragged(source, problem) + "; if each column is a frame, transpose the table"
    column = source.index_columns + min(count, width) + 1
    return InputError(f"{source.name}, row {line}, column {column}: {problem}{source.hint(count)}")


def _without_labels(
    source: Source, blocks: Iterator[tuple[int, str]]
) -> tuple[Source, Iterator[tuple[int, str]]]:
    """Drops a header, and an index column if the header shows one, as those of pandas and R do."""
    line, text = next(blocks, (1, ""))
    start, end = _line_of(text, FILLED.search(text))
    first_line = text[start:end].rstrip(",; \t")
    delimiter = next((each for each in ";,\t" if each in first_line), None)
    names = [name.strip() for name in first_line.split(delimiter)]
    has_index = _shows_index(names, source.width)
    if has_index or _is_header(names, source.width):
        text = text[:start] + text[end:]
    blocks = chain([(line, text)], blocks)
    if has_index:
        source = replace(source, index_columns=1)
        blocks = ((line, _FIRST_FIELD.sub("", text)) for line, text in blocks)
    return source, (block for block in blocks if FILLED.search(block[1]))


def _line_of(text: str, found: re.Match[str] | None) -> tuple[int, int]:
    position = found.start() if found else 0
    end = text.find("\n", position)
    return text.rfind("\n", 0, position) + 1, len(text) if end < 0 else end


def _is_header(names: list[str], width: int) -> bool:
    """Column names, or column numbers as pandas writes them."""
    if len(names) == width > 2 and _count_up(names):
        return True
    return len(names) in (1, width) and _are_labels(names)


def _shows_index(names: list[str], width: int) -> bool:
    # With as many fields as a frame, an empty first one is more likely a missing value.
    if len(names) in (0, 1, width) or names[0].lower() not in _INDEX_NAMES:
        return False
    return _count_up(names[1:]) or _are_labels(names[1:])


def _count_up(names: list[str]) -> bool:
    try:
        numbers = [*map(float, names)]
    except ValueError:
        return False
    return any(numbers == [*range(first, first + len(names))] for first in (0, 1))


def _are_labels(names: list[str]) -> bool:
    return all(_LABEL.fullmatch(name) and name.lower() not in _VALUE_WORDS for name in names)


def _plain_numbers(source: Source, blocks: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """With points for decimal commas, and spaces between bits that have no separator."""
    joined_bits: bool | None = None
    decimal_commas: bool | None = None
    for line, text in blocks:
        if joined_bits is None:
            first = text.split(maxsplit=1)[0].rstrip(",;")
            joined_bits = (
                len(first) >= source.width
                and not first.strip("01")
                and bool(_ONLY_BITS.fullmatch(text))
            )
        if joined_bits:
            text = text.replace("0", "0 ").replace("1", "1 ")
        if decimal_commas is None and "," in text:
            decimal_commas = _has_decimal_commas(text, source.width)
        yield line, text.replace(",", ".") if decimal_commas else text


def _has_decimal_commas(text: str, width: int) -> bool:
    if _NO_DECIMAL_COMMA.search(text):
        return False
    start, end = _line_of(text, re.search(",", text))
    if len(text[start:end].replace(";", " ").split()) > 1:
        return True
    # One comma a row may also part two columns, of which the first may count the rows.
    before = [row.partition(",")[0] for row in text[start:].split(maxsplit=8)[:8]]
    return width != 2 and not _count_up(before)
