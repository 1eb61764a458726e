"""Design files as TOML text: reading, finding a key's line, and writing."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from spec.formats.limits import MAX_BITS, MAX_ROWS, check_count
from spec.support.errors import InputError
from spec.support.files import read_text

_KEY = r"""[\w\-."' \t]+"""
# The largest code, saved as `checks`, takes 8 MB.
_MAX_BYTES = 10_000_000
_MAX_KEYS = 10_000
_LONG_WORD = re.compile(r"(?<![^\s,])[^\s,]{4096}")
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){16}""")
_NUMBERS = re.compile(r"\[\n([-+\d.e,\s]+),\n *\]")
_LFSR_WORDS = re.compile(r"(?m)^(masks|seeds) = .*")


def read_settings(path: Path) -> tuple[dict[str, Any], str]:
    """The file's settings and its text."""
    text = read_text(path, _MAX_BYTES)
    _check_effort(text, str(path))
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}: write key = value, with text in straight quotes, "
            "a decimal point in numbers and / in paths"
        ) from None


def _check_effort(text: str, source: str) -> None:
    """tomllib takes microseconds for a value, and memory with the square of a key's parts."""
    check_count(text.count(",") + text.count("["), MAX_ROWS + MAX_BITS + 1000, "values", source)
    check_count(text.count("\n"), 2 * MAX_BITS, "lines", source)
    check_count(text.count("=") + text.count("\\"), _MAX_KEYS, "keys and escapes", source)
    check_count(text.count("."), 10 * _MAX_KEYS, "dots", source)
    if found := _LONG_WORD.search(text) or _LONG_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{source}, line {line}: a key or value is far too long: shorten it")


def line_of(text: str, key: str) -> int | None:
    """The line that sets a dotted key or, failing that, opens the nearest table around it."""
    wanted = key.split(".")
    table: list[str] = []
    found, depth, modes = None, 0, 0
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(rf"\s*\[+(?=\s*[^\d\s-])({_KEY})\]", line):
            path = table = _parts(header[1])
            if table == ["modes"]:
                path = table = ["modes", str(modes)]
                modes += 1
        elif assignment := re.match(rf"({_KEY})=", line):
            path = table + _parts(assignment[1])
        else:
            continue
        if path[: len(wanted)] == wanted:
            return number
        if len(path) > depth and wanted[: len(path)] == path:
            found, depth = number, len(path)
    return found


def _parts(key: str) -> list[str]:
    return [part.strip("\"' \t") for part in key.split(".")]


def to_toml(settings: dict[str, Any], comment: str = "") -> str:
    # The library gives each number a line of its own, which would hide a matrix's rows.
    text = _NUMBERS.sub(lambda row: f"[{' '.join(row[1].split())}]", tomli_w.dumps(settings))
    text = _LFSR_WORDS.sub(lambda line: re.sub(r"\d+", _in_hex, line[0]), text)
    heading = "".join(f"# {line}".rstrip() + "\n" for line in comment.splitlines())
    return (heading + text).encode(errors="replace").decode()


def _in_hex(number: re.Match[str]) -> str:
    return f"0x{int(number[0]):08X}"
