"""Finding each ROM's table, and comparing the two word by word."""

import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from hls.project import Project
from spec import Design
from verif.architectures import architecture_of
from verif.roms.reading import Rom, read_roms
from verif.roms.tables import Banks, expected_banks
from verif.sim.verilog import Verilog

# A ROM whose name says nothing is taken for a damaged table if so many of its words agree.
_LIKENESS = 0.75


def check_roms(project: Project, design: Design, verilog: Verilog) -> dict[str, Any]:
    """A result's `roms`. Those that match no table are `unknown`: a tool may make its own."""
    of_kernel = architecture_of(project).rom_tables(design)
    tables = expected_banks(of_kernel, design, project.manifest)
    failures = [f"codegen's {fault}" for fault in of_kernel.faults]
    checked: list[dict[str, Any]] = []
    unknown = []
    for rom in read_roms(verilog):
        named = _named(rom.name, tables)
        candidates = named or {
            (name, row): bank
            for name, banks in tables.items()
            for row, bank in enumerate(banks)
            if len(bank) == len(rom.words)
        }
        wrong = {key: _differences(rom, bank) for key, bank in candidates.items()}
        best = min(wrong, key=lambda key: len(wrong[key]), default=None)
        if best is None or (not named and len(wrong[best]) > (1 - _LIKENESS) * len(rom.words)):
            unknown.append(str(project.show(rom.path)))
            continue
        table = best[0] + (f"[{best[1]}]" if len(tables[best[0]]) > 1 else "")
        checked.append(
            {"table": table, "file": project.relative(rom.path), "words": len(rom.words)}
        )
        if wrong[best]:
            address, found, wanted = wrong[best][0]
            line = f":{rom.lines[address]}" if address in rom.lines else ""
            failures.append(
                f"{project.show(rom.path)}{line}: word {address} of {table} is {_shown(found)}, "
                f"and the spec gives {_shown(wanted)} ({len(wrong[best])} of its words differ): "
                "emit and synthesize the project again"
            )
    words = sum(rom["words"] for rom in checked)
    return {"words": words, "checked": checked, "unknown": unknown, "failures": failures}


def _named(rom: str, tables: Mapping[str, Banks]) -> dict[tuple[str, int], list[int]]:
    """The banks that a name can mean. Vitis's may be mangled, as `_ZN4harsL10kMergeKindE_0`."""
    for name in sorted(tables, key=len, reverse=True):
        if found := re.search(rf"{name}E?(?:_(\d+))?(?:_|$)", rom):
            banks = {(name, row): bank for row, bank in enumerate(tables[name])}
            key = name, int(found[1] or -1)
            return {key: banks[key]} if key in banks else banks
    return {}


def _differences(rom: Rom, bank: list[int]) -> list[tuple[int, int | None, int | None]]:
    pairs = enumerate(zip_longest(rom.words, _without_unread_bits(bank, rom)))
    return [(address, found, wanted) for address, (found, wanted) in pairs if found != wanted]


def _without_unread_bits(bank: list[int], rom: Rom) -> list[int]:
    """A ROM that is narrower than its table has some of the table's columns, in their order."""
    width = max(bank).bit_length()
    if rom.bits is None or rom.bits >= width:
        return bank
    kept: list[int] = []
    for column in range(width):
        theirs = [(word or 0) >> len(kept) & 1 for word in rom.words]
        needed = width - column == rom.bits - len(kept)
        if len(kept) < rom.bits and (needed or theirs == [word >> column & 1 for word in bank]):
            kept.append(column)
    return [sum((word >> column & 1) << n for n, column in enumerate(kept)) for word in bank]


def _shown(word: int | None) -> str:
    return "nothing" if word is None else f"{word:#x}"
