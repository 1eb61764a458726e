"""Between a code and its table in a design file: [code], or one of [[modes]]."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from spec.circulants import with_base
from spec.code import EMPTY, MAX_BLOCKS, BaseMatrix, Circulants, Code, runs
from spec.formats import FORMATS, CodeFile, read_code_file
from spec.formats.limits import check_count, check_size, check_usable
from spec.presets import suggestion
from spec.standards import code_names, is_standard, standard_code
from spec.standards.nr import with_rows
from spec.support.errors import InputError, SettingError, require

_CODE_SOURCES = ("standard", "file", "shifts", "circulants", "checks")
_MAX_ENCODER_CHECKS = 64


def code_table(code: Code) -> dict[str, Any]:
    table: dict[str, Any] = {"name": code.name}
    if code.base:
        table |= {"z": code.base.z, "shifts": [*map(list, code.base.shifts)]}
    elif code.sums:
        entries = [[i, *block] for i, row in enumerate(code.sums.rows) for block in row]
        table |= {"z": code.sums.z, "circulants": entries}
    else:
        table["checks"] = [*map(list, code.checks)]
    link = {
        "punctured": _ranges(code.punctured),
        "shortened": _ranges(code.shortened),
        "fill": code.fill,
        "encoder_checks": [*map(_ranges, code.encoder_checks)],
    }
    return table | {key: value for key, value in link.items() if value}


def code_from(table: dict[str, Any], start: Code | None, folder: Path) -> Code:
    """`start` is the preset's code, which a table without a matrix changes."""
    sources = [key for key in _CODE_SOURCES if key in table]
    if len(sources) > 1:
        raise SettingError("code", sources, "keep one of these: each gives the whole matrix")
    z, has_shifts = table.get("z"), True
    require(z is None or z > 0, "code.z", z, "use a positive number")
    for key in table.keys() & {"format", "variable"}:
        require("file" in table, f"code.{key}", table[key], "it goes with file: leave it out")
    if "standard" in table and not is_standard(name := table["standard"]):
        raise SettingError("code.standard", name, f"no such code: {suggestion(name, code_names())}")
    if "parity_rows" in table:
        whole = table.get("standard") if sources else start and start.name
        code = standard_code(with_rows(whole, table["parity_rows"]))
    elif "standard" in table:
        code = standard_code(table["standard"])
    elif "file" in table:
        code, _, has_shifts = _from_file(table, folder)
    elif "shifts" in table:
        code = _from_shifts(table["shifts"], z)
    elif "circulants" in table:
        code = _from_circulants(table["circulants"], z)
    elif "checks" in table:
        code, has_shifts = _from_checks(table["checks"], z), False
    elif start:
        code = start
    else:
        raise SettingError("code", table, f"give a preset, or one of {', '.join(_CODE_SOURCES)}")
    if z is not None:
        fits = code.circulants is not None and code.circulants.z == z
        require(fits, "code.z", z, "not this code's: leave it out")

    key, direction = "code.shift_direction", table.get("shift_direction", "right")
    require(direction in ("right", "left"), key, direction, 'use "right" or "left"')
    if direction == "left":
        if not (has_shifts and code.circulants):
            raise SettingError(key, direction, "this matrix lists bits, not shifts: leave it out")
        left = Code.from_circulants(code.circulants.mirrored(), f"{code.name}-left")
        code = replace(code, name=left.name, checks=left.checks, base=left.base, sums=left.sums)
    changes: dict[str, Any] = {key: table[key] for key in ("name", "fill") if key in table}
    for key in table.keys() & {"punctured", "shortened"}:
        changes[key] = _positions(table[key], f"code.{key}", code.n)
    if "encoder_checks" in table:
        checks = table["encoder_checks"]
        check_count(len(checks), _MAX_ENCODER_CHECKS, "checks", "code.encoder_checks")
        changes["encoder_checks"] = tuple(
            _positions(c, "code.encoder_checks", code.n) for c in checks
        )
    return replace(code, **changes) if changes else code


def _positions(items: list[Any], key: str, n: int) -> tuple[int, ...]:
    """Each item is a position, or a range as [first, last]."""
    spans = [[item, item] if isinstance(item, int) else item for item in items]
    for item, span in zip(items, spans, strict=True):
        fits = len(span) == 2 and 0 <= span[0] <= span[1] < n
        require(fits, key, item, f"give positions from 0 to {n - 1}, or ranges as [first, last]")
    positions: list[int] = []
    for first, last in sorted(spans):
        positions += range(max(first, positions[-1] + 1) if positions else first, last + 1)
    return tuple(positions)


def _ranges(positions: Sequence[int]) -> list[list[int]]:
    return [[run[0], run[-1]] for run in runs(positions)]


def _from_file(table: dict[str, Any], folder: Path) -> CodeFile:
    name, format = table["file"], table.get("format")
    require(format in (None, *FORMATS), "code.format", format, f"use one of {', '.join(FORMATS)}")
    try:
        return read_code_file(folder / name, table.get("z"), format, table.get("variable"))
    except InputError as error:
        as_keys = re.sub(r"--(format|variable) (?!out)([\w-]+)", r'\1 = "\2"', str(error))
        raise SettingError("code.file", name, as_keys) from None


def _from_shifts(rows: list[list[int]], z: int | None) -> Code:
    key = "code.shifts"
    if z is None:
        raise SettingError(key, rows, "add z, the block size")
    require(bool(rows and rows[0]), key, rows, "give a list of shifts for each block row")
    check_count(len(rows) * len(rows[0]), MAX_BLOCKS, "blocks", key)
    for i, row in enumerate(rows, 1):
        require(len(row) == len(rows[0]), key, row, f"give row {i} {len(rows[0])} entries")
        for shift in (min(row), max(row)):
            require(EMPTY <= shift < z, key, shift, f"in row {i}, use 0 to {z - 1}, or -1 if empty")
    blocks = sum(shift != EMPTY for row in rows for shift in row)
    check_size(len(rows[0]) * z, len(rows) * z, blocks * z, key)
    code = Code.from_base(BaseMatrix(z, tuple(map(tuple, rows))))
    check_usable(code, key)
    return code


def _from_circulants(entries: list[list[int]], z: int | None) -> Code:
    key = "code.circulants"
    if z is None:
        raise SettingError(key, entries, "add z, the block size")
    require(bool(entries), key, entries, "give [block row, block column, shift] for each circulant")
    for entry in entries:
        fits = len(entry) == 3 and min(entry) >= 0 and entry[2] < z
        require(fits, key, entry, f"give [block row, block column, shift], the shift below {z}")
    height, width = (max(entry[axis] for entry in entries) + 1 for axis in (0, 1))
    check_size(width * z, height * z, len(entries) * z, key)
    check_count(height * width, MAX_BLOCKS, "blocks", key)
    rows: list[set[tuple[int, int]]] = [set() for _ in range(height)]
    for row, column, shift in entries:
        require((column, shift) not in rows[row], key, [row, column, shift], "list it once")
        rows[row].add((column, shift))
    code = Code.from_circulants(Circulants(z, width, tuple(tuple(sorted(row)) for row in rows)))
    check_usable(code, key)
    return code


def _from_checks(rows: list[list[int]], z: int | None) -> Code:
    key = "code.checks"
    require(bool(rows), key, rows, "give a list of bits for each check")
    for row in rows:
        fits = bool(row) and min(row) >= 0 and len(set(row)) == len(row)
        require(fits, key, row, "list a check's bits once each, counting from 0")
    n = max(map(max, rows)) + 1
    check_size(n, len(rows), sum(map(len, rows)), key)
    code = Code(n, tuple(tuple(sorted(row)) for row in rows))
    check_usable(code, key)
    return with_base(code, z)
