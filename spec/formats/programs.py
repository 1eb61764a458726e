"""Matrices written out in MATLAB, Python, C or JSON. The text is searched, never evaluated."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from spec.formats.contents import Contents, block_size_of, chosen, is_block_size
from spec.formats.limits import MAX_ROWS, MAX_VARIABLES, check_count, check_rows
from spec.formats.rows import Row, number_rows
from spec.support.errors import InputError

_MAX_ASSIGNMENTS = 100_000
_SPACE = r"(?:\s|\.\.\.|\\){0,400}+"
# Calls that leave the numbers as they are.
_WRAPPER = (
    r"(?:\w{1,20}\.){0,2}(?:(?:as)?array|matrix|tensor|sparse|cs[rc]_(?:matrix|array)"
    r"|logical|double|single|u?int\d\d?)\s?\("
)
_LITERAL = re.compile(rf"{_SPACE}((?:{_WRAPPER}{_SPACE}){{0,4}})'?([\[{{(])")
_TARGET = re.compile(r"""(?<![\w.])([A-Za-z_][\w.]*+)["']?((?: ?[\[({][^;]*[\])}])?)$""")
_SCALAR = re.compile(r" *+([0-9]{1,6})(?:\.0*+)? *+(?:[;,}\n]|\Z)")
_AFTER_WRAPPED = r"(?:\s*,\s*(?:dtype *= *)?[\w.'\"]+)?[\s,]*\)[\s)]*?"
_END = r"[ \t]*(?:[;,}\n]|\Z)"
# Passes over innermost pairs, of which there may be a million.
_OUTER_BRACKET = re.compile(r"(?:[^][{}()]++|[\[{(][^][{}()]*+[\]})])*+([][{}()])")
_DESIGN_FILE = re.compile(r"^[ \t]*+(\[code\]|preset *+=|code *+= *+\{|shift_direction *+=)", re.M)


class _Literal(NamedTuple):
    name: str
    line: int
    text: str
    dimensions: list[int]
    is_whole_value: bool


def is_program(text: str) -> bool:
    return "=" in text or '":' in text or bool(re.match(rf"\s*+{_WRAPPER}", text))


def read_program(text: str, source: str, variable: str | None) -> Contents:
    if _DESIGN_FILE.search(text):
        raise InputError(
            f"{source}: settings, not a matrix: a design file's name must end in .toml"
        )
    if shown := re.match(r"\s*+\w{1,63} ?=[ \t]*+(?=\n\s*+\(?[-\d])", text):
        # As MATLAB's console shows a variable.
        line = 1 + shown[0].count("\n")
        return Contents(number_rows(text[shown.end() :], source, line, in_program=True))
    check_rows(text, source)

    literals: list[_Literal] = []
    sizes: list[tuple[str, int | None]] = []
    changed: dict[str, int] = {}
    for name, line, value in _assignments(text, source):
        if isinstance(value, _Literal):
            literals.append(value)
            check_count(len(literals), MAX_VARIABLES, "matrices or more", source)
        elif is_block_size(name):
            sizes.append((name, value))
        else:
            changed[name] = line
    repeats = Counter(literal.name for literal in literals)
    named = {(f"{x.name}@{x.line}" if repeats[x.name] > 1 else x.name): x for x in literals}
    check_count(sum(x.text.count(";") for x in literals), MAX_ROWS, "rows", source)
    tables = {name: _rows(literal, source) for name, literal in named.items()}
    name = chosen({name: _shape(rows) for name, rows in tables.items()}, variable, source)

    literal, rows = named[name], tables[name]
    if isinstance(rows, InputError):
        raise rows
    if not literal.is_whole_value or changed.get(literal.name, 0) >= literal.line:
        line = changed[literal.name] if literal.is_whole_value else literal.line
        raise InputError(
            f"{source}, line {line}: {literal.name} is computed or changed here, and files are "
            "never run: run it yourself and save the result, or write the final numbers out"
        )
    z = block_size_of(literal.name, sizes)
    return Contents(_as_declared(rows, literal), variable=name, z=z, flat=_is_flat(literal))


def _assignments(text: str, source: str) -> Iterator[tuple[str, int, _Literal | int | None]]:
    """Each name that is assigned to, with its line and its value, if that is written out."""
    signs = re.compile(r'(?<![=<>~!])=(?!=)|(?<="):')
    check_count(text.count("=") + text.count('":'), _MAX_ASSIGNMENTS, "assignments", source)
    if (bare := _LITERAL.match(text)) and bare[1]:
        text = f"array={text}"
    position = counted = 0
    line = 1
    while sign := signs.search(text, position):
        line += text.count("\n", counted, sign.start())
        before = text[max(counted, sign.start() - 100) : sign.start()].rpartition("\n")[2]
        counted, position = sign.start(), sign.end()
        target = _TARGET.search(before.rstrip(" \t+-*"))
        if not target:
            continue
        name, index = target.groups()
        # A C declaration has a type before the name; without one, `H[1] = ...` changes a part.
        declares = bool(before[: target.start()].strip()) and "(" not in index
        is_part = bool(index) and not declares and "{" not in index
        is_plain = not is_part and not before.endswith(("+", "-", "*"))
        opening = _LITERAL.match(text, position)
        if is_plain and opening and re.match(r"[\s\[{('.\\]*+[-\dN]", text[opening.end() :][:400]):
            position = _closing(text, opening.start(2))
            after = re.compile(_AFTER_WRAPPED * bool(opening[1]) + _END)
            start_line = line + text.count("\n", sign.start(), opening.start(2))
            name += index * ("{" in index)
            literal = _Literal(
                name,
                start_line,
                text[opening.start(2) : position],
                [int(size) for size in re.findall(r"\[(\d{1,9})\]", index)],
                bool(after.match(text[position : position + 200])),
            )
            yield name, line, literal
        else:
            scalar = _SCALAR.match(text, position) if is_plain else None
            yield name, line, int(scalar[1]) if scalar else None


def _closing(text: str, start: int) -> int:
    """Where the bracket that opens at `start` has closed, or the end of the text."""
    depth, position = 1, start + 1
    while depth and (bracket := _OUTER_BRACKET.match(text, position)):
        depth += 1 if bracket[1] in "[{(" else -1
        position = bracket.end()
    return len(text) if depth else position


def _rows(literal: _Literal, source: str) -> list[Row] | InputError:
    """A fault in one variable matters only if that one is chosen."""
    try:
        return number_rows(literal.text, source, literal.line, in_program=True)
    except InputError as error:
        return error


def _shape(rows: list[Row] | InputError) -> tuple[int, ...]:
    return (len(rows), len(rows[0].values)) if isinstance(rows, list) and rows else ()


def _is_flat(literal: _Literal) -> bool:
    """One list of C or Python, whose line breaks mean nothing. In MATLAB they end rows."""
    text = literal.text
    if len(literal.dimensions) == 2 or ";" in text or sum(map(text.count, "[{(")) > 1:
        return False
    return text[0] != "[" or "\n" not in text or bool(re.search(r",[ \t]*+\n", text))


def _as_declared(rows: list[Row], literal: _Literal) -> list[Row]:
    """C lets `int h[3][6]` be filled from one flat list, however that is broken into lines."""
    if len(literal.dimensions) != 2 or not rows:
        return rows
    height, width = literal.dimensions
    if literal.text.count("{") > 1:
        if len(rows) == height and all(len(row.values) == width for row in rows):
            return rows
    elif sum(len(row.values) for row in rows) == math.prod(literal.dimensions):
        check_count(height, MAX_ROWS, "rows", rows[0].where)
        flat = [value for row in rows for value in row.values]
        return [rows[0]._replace(values=flat[i : i + width]) for i in range(0, len(flat), width)]
    raise rows[0].error(
        f"{literal.name} is declared {height} x {width}, which its numbers do not fill: "
        "write every entry out"
    )
