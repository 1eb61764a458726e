"""The Jinja2 environment of the templates, and the filters with which they format tables."""

import textwrap
from collections.abc import Mapping
from typing import Any

import jinja2

LINE_LENGTH = 100


def make_environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("codegen"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "initializer": _initializer,
        "c_type": _c_type,
        "tuser_fields": _tuser_fields,
        "one_cell": _one_cell,
    }
    return environment


def _initializer(table: list[Any], number_format: str = "d", depth: int = 1) -> str:
    """A C++ array initializer: a line for each row, wrapped where it is long."""
    indent = "    " * depth
    if isinstance(table[0], list):
        rows = (indent + _initializer(row, number_format, depth + 1) for row in table)
        return "{\n" + ",\n".join(rows) + "}"
    numbers = ", ".join(format(number, number_format) for number in table)
    if depth > 1 and len(indent + numbers) < LINE_LENGTH:
        return "{" + numbers + "}"
    lines = textwrap.wrap(numbers, LINE_LENGTH - len(indent) - 3)
    return "{\n" + "\n".join(indent + line for line in lines) + "}"


def _c_type(table: list[Any]) -> str:
    while isinstance(table[0], list):
        table = [entry for row in table for entry in row]
    return next(f"uint{bits}_t" for bits in (8, 16, 32, 64) if max(table) < 1 << bits)


def _tuser_fields(fields: Mapping[str, Mapping[str, int]]) -> str:
    def span(lsb: int, bits: int) -> str:
        return f"{lsb + bits - 1}:{lsb}" if bits > 1 else str(lsb)

    return ", ".join(f"`{name}` {span(**field)}" for name, field in fields.items())


def _one_cell(text: str) -> str:
    """A user's text, kept inside one cell of a Markdown table."""
    return " ".join(text.split()).replace("|", "\\|")
