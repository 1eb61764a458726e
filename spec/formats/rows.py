"""Rows of integers, as editors, spreadsheets, programming languages and their consoles write."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spec.code import EMPTY
from spec.formats.limits import MAX_BITS, MAX_EDGES, MAX_ROWS, check_count, check_rows
from spec.support.errors import InputError

# What NaN reads as in a program or an array, where it marks an empty block. No file's own number
# is this low, so a stray NaN among -1s is noticed.
NAN = -(10**18)

# A spreadsheet's #N/A or #REF! is a bad cell, not a comment.
_COMMENT = re.compile(
    r"/\*(?s:.*?)(?:\*/|\Z)|%\{[ \t]*\n(?s:.*?)(?:%\}|\Z)"
    r"|#(?!N/A\b|NAME\?|[A-Z]{3,5}(?:/0)?!).*|%.*|//.*"
)
_EXCEL_HINT = re.compile(r"\W?sep=.*")
# Stands for a line break that does not end a row. To `split` it is a space.
_CONTINUED = "\v"
_ODD_CHARACTERS = dict.fromkeys("\u2212\u2013\u2014", "-") | dict.fromkeys(
    "\u200b\ufeff\x1a\v", " "
)
_GAP = re.compile(r"[,;|]\s*[,;|]")
_TWO_NUMBERS = re.compile(r"[-\dN][ \t\v,]++[-\dN]")
_NUMBER = re.compile(r"[-+]?[0-9]{1,18}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,3})?")
_DIGITS = re.compile(r"[\s\[]*+[01]{3,}+[ \t,\]]*+(\n|\Z)")
_DECIMAL_COMMAS = re.compile(r"\s*+(-?\d++,0++[;\t ]++){2}")
_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")
# An alist on one line holds every one twice, and two lists of weights.
_MAX_WORDS = 2 * (MAX_EDGES + MAX_BITS) + 4


class Row(NamedTuple):
    source: str
    line: int
    values: Sequence[int]
    unit: str = "line"

    @property
    def where(self) -> str:
        return f"{self.source}, {self.unit} {self.line}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")


def without_comments(text: str, source: str) -> str:
    """The text with every line where it was."""
    check_count(text.count("\n"), MAX_ROWS, "lines", source)
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
    if any(mark in text for mark in "#%/"):
        text, count = _COMMENT.subn(lambda found: "\n" * found[0].count("\n"), text, MAX_ROWS + 1)
        check_count(count, MAX_ROWS, "comments or more", source)
    for odd, plain in _ODD_CHARACTERS.items():
        text = text.replace(odd, plain)
    return text


def number_rows(text: str, source: str, line: int = 1, in_program: bool = False) -> list[Row]:
    """The rows of a text that has no comments and starts on this line."""
    check_rows(text, source)
    # SciPy prints an entry as "(row, column)  value".
    is_sparse_print = re.match(r"\s*+\(\d++, *+\d++\)[ \t]++\d", text)
    for bracket, plain in zip("{}()", "[]  " if is_sparse_print else "[][]", strict=True):
        text = text.replace(bracket, plain)
    if "]'" in text.replace("].'", "]'") and "'[" not in text:
        raise Row(source, line, ()).error(
            "the matrix is transposed with ', and files are never run: write the result out"
        )
    if _DECIMAL_COMMAS.match(text) and text.count(",") == text.count(",0"):
        text = text.replace(",", ".")
    text = text.replace('"', " ").replace("'", " ").replace("\\\n", _CONTINUED)
    # A line of dots alone is NumPy's mark for rows left out, not MATLAB's continuation.
    if "..." in text and not re.search(r"\n *+\.\.\.,?\n *+\[", text):
        text = re.sub(r"\.\.\.[ \t]*+\n", _CONTINUED, text)

    # In a program, a lone `-` subtracts.
    known = _Numbers({"NaN": NAN, "nan": NAN} if in_program else {"-": EMPTY})
    as_digits = bool(_DIGITS.match(text))
    rows = []
    for start, piece in _pieces(text, source, line):
        try:
            values = _digits(piece) if as_digits else _values(piece, known)
        except ValueError as error:
            raise Row(source, start, ()).error(str(error)) from None
        if values:
            rows.append(Row(source, start, values))
    return rows


def has_blank_column(text: str) -> bool:
    """Whether a table, as a spreadsheet would show it, has a column without values at its end."""
    lines = [line for line in text.split("\n") if line.strip(",;| \t")]
    separator = next((mark for mark in ",;\t" if lines and mark in lines[0].rstrip(",; \t")), None)
    if separator is None or any(bracket in text for bracket in "[{("):
        return False
    return all(line.rstrip(" ").removesuffix('""').endswith(separator) for line in lines)


def _pieces(text: str, source: str, line: int) -> Iterator[tuple[int, str]]:
    """The text of each row, with the line on which it starts."""
    # `;` is MATLAB's end of a row if other separators occur, and otherwise a spreadsheet's.
    semicolons = ";" in text and bool(_TWO_NUMBERS.search(text))
    if semicolons:
        check_count(text.count(";") + text.count("["), MAX_ROWS, "rows", source)
    if "[" in text or _CONTINUED in text:
        return _bracketed_pieces(text, source, line, semicolons)
    lines = enumerate(text.split("\n"), line)
    return (
        ((at, piece) for at, whole in lines for piece in whole.split(";")) if semicolons else lines
    )


def _bracketed_pieces(
    text: str, source: str, line: int, semicolons: bool
) -> Iterator[tuple[int, str]]:
    """In one pair of brackets a line is a row. Of several pairs, each innermost one is."""
    rows_are_bracketed = text.count("[") > 1
    ends = r"\n;" if semicolons else r"\n"
    a_row = r"\[([^\[\]]*+)\]|" * rows_are_bracketed
    between = ", " if rows_are_bracketed else " "
    start, open_at, nested = 0, 0, False
    for mark in re.finditer(rf"{a_row}[\[\]{ends}]", text):
        if piece := text[start : mark.start()].strip(between):
            yield line, piece
        found = mark[0]
        if found[0] == "[" and nested and not open_at:
            raise Row(source, line, ()).error("more than one matrix: keep one")
        if found == "[" and open_at:
            raise Row(source, line, ()).error(
                "this bracket is never closed, or holds a further matrix: keep one whole matrix"
            )
        if found == "[":
            open_at, nested = line, True
        elif found == "]":
            if not open_at:
                raise Row(source, line, ()).error("this bracket was never opened: restore its mate")
            open_at = 0
        elif len(found) > 1:
            if semicolons and ";" in mark[1].rstrip("; \n"):
                raise Row(source, line, ()).error("more than one matrix: keep one")
            yield line, mark[1]
        end = mark.end()
        line += text.count("\n", start, end) + text.count(_CONTINUED, start, end)
        start = end
    if open_at:
        raise Row(source, open_at, ()).error(
            "this bracket is never closed, so the file is cut short: get a complete copy"
        )
    yield line, text[start:]


class _Numbers(dict[str, int]):
    """Each spelling is parsed once, and all its occurrences share one object."""

    def __missing__(self, word: str) -> int:
        if len(self) > 3 * MAX_BITS:
            raise ValueError(f"too many different numbers for a matrix of up to {MAX_BITS:,} bits")
        if word.isdecimal() and len(word) < 19:
            self[word] = int(word)
        elif _NUMBER.fullmatch(word) and float(word).is_integer() and abs(float(word)) < 1e18:
            self[word] = int(float(word))
        elif word == "...":
            raise ValueError(
                "the print leaves entries out at '...': save the array with numpy.save or savetxt"
            )
        else:
            raise ValueError(
                f"{word[:40]!r} is not a whole number: "
                "remove it, or start a title or comment with #"
            )
        return self[word]


def _values(piece: str, known: _Numbers) -> Sequence[int]:
    if "," in piece or ";" in piece or "|" in piece:
        piece = piece.lstrip().rstrip(",;| \t\n\v")
        if piece.startswith((",", ";")) or _GAP.search(piece):
            raise ValueError("a cell is empty: write -1 or - for an empty block")
        piece = piece.replace(",", " ").replace(";", " ").replace("|", " ")
    words = piece.split(None, _MAX_WORDS)
    if len(words) > _MAX_WORDS:
        raise ValueError(f"more than {_MAX_WORDS:,} numbers in one row: give each row a line")
    return tuple(map(known.__getitem__, words))


def _digits(piece: str) -> Sequence[int]:
    word = piece.strip(",; \t\n")
    digits = word.encode(errors="replace")
    if strays := digits.translate(None, b"01"):
        raise ValueError(
            f"{chr(strays[0])!r} in a row of digits: write only 0 and 1, as in the first row"
        )
    return digits.translate(_DIGIT_VALUES)
