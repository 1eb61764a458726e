"""The codes of the standards, by name. A module for each standard lists and builds them."""

from functools import cache
from typing import Protocol

from spec.code import Code
from spec.standards import ccsds, ieee, nr
from spec.standards.entry import Entry


class _Standard(Protocol):
    def names(self) -> list[str]: ...
    def entry(self, name: str) -> Entry: ...
    def code(self, name: str) -> Code: ...


_STANDARDS: dict[str, _Standard] = {"wimax": ieee, "wifi": ieee, "ccsds": ccsds, "nr": nr}


@cache
def code_names() -> tuple[str, ...]:
    standards = dict.fromkeys(_STANDARDS.values())
    return tuple(name for standard in standards for name in standard.names())


def is_standard(name: str) -> bool:
    return name in code_names() or bool(nr.parsed(name))


def dimensions(name: str) -> Entry:
    return _standard(name).entry(name)


@cache
def standard_code(name: str) -> Code:
    return _standard(name).code(name)


def identify(code: Code) -> str | None:
    """The standard code that has this matrix, in either shift direction."""
    alike = (name for name in code_names() if dimensions(name)[:2] == (code.n, code.m))
    return next((n for n in alike if standard_code(n).fingerprint == code.fingerprint), None)


def _standard(name: str) -> _Standard:
    return _STANDARDS[name.partition("-")[0]]
