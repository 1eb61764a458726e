"""Where the C++ statics are in the open flow's Verilog, which names each in a comment."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from spec.support.errors import InputError

REMEDY = (
    "the proof needs the open flow's Verilog of a project from this release; "
    "drop --rtl, or emit the project again"
)
# Not a static, but named like one: low in a reset, and while the receiver stalls the core.
RUNNING = "core::running"
_SIGNAL = r"(?:reg|wire) \[(?P<high>\d+):(?P<low>\d+)\] (?P<signal>\w+)[,;]?"
_MEMORY = r"\w+ (?P<memory>\w+) \("
_DECLARATION = re.compile(rf"(?:{_SIGNAL}|{_MEMORY})  // (?P<scope>.*)::(?P<variable>\w+)")
# The building blocks that all kernels share.
_COMMON = "hars"


class Static(NamedTuple):
    """A register, or a memory's instance. `path` is as in the flattened harness."""

    module: str
    name: str
    path: str
    high: int
    low: int


class Statics:
    """A name is `scope::variable`, as in `layered::next_turn<Checker>::context`.

    It may leave out whatever is not needed to tell the static from the others: the namespace, and
    any of the template's arguments. In the variable, `*` stands for a number.
    """

    def __init__(self, sources: Iterable[Path], top: str) -> None:
        self._by_variable: dict[str, list[tuple[set[str], Static]]] = defaultdict(list)
        for source in sources:
            block = "" if source.stem == top else f"{source.stem.removeprefix(f'{top}_')}_block."
            for found in _DECLARATION.finditer(source.read_text("utf-8", errors="replace")):
                name, bits = found["signal"] or found["memory"], found.group("high", "low")
                high, low = (int(bit or 0) for bit in bits)
                static = Static(source.stem, name, f"core.{block}{name}", high, low)
                self._by_variable[found["variable"]].append((_words(found["scope"]), static))

    @property
    def paths(self) -> set[str]:
        return {static.path for found in self._by_variable.values() for _, static in found}

    def matching(self, name: str, namespace: str = "") -> list[Static]:
        """Those in the namespace, or else those that belong to no kernel."""
        scope, _, variable = name.rpartition("::")
        pattern, wanted = re.compile(variable.replace("*", r"\d+")), _words(scope)
        variables = filter(pattern.fullmatch, self._by_variable) if "*" in name else [variable]
        return [
            static
            for each in variables
            for words, static in self._by_variable.get(each, ())
            if wanted <= words and (not namespace or words & {namespace, _COMMON})
        ]

    def find(self, name: str, namespace: str = "") -> Static | None:
        """The open flow leaves out a static that is constant or unread."""
        found = self.matching(name, namespace)
        if len(found) > 1:
            raise InputError(f"{len(found)} registers are the static `{name}`: {REMEDY}")
        return found[0] if found else None

    def require(self, name: str, namespace: str = "") -> Static:
        if (found := self.find(name, namespace)) is None:
            raise InputError(f"no register is the static `{name}`: {REMEDY}")
        return found


def _words(scope: str) -> set[str]:
    return set(re.findall(r"\w+", scope))
