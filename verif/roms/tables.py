"""What a design's ROMs must hold, worked out again from design.json and never read from the C++."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from codegen.plan.dma import plan_dma
from spec import Design

Banks = list[list[int]]


class RomTables(NamedTuple):
    """A kernel's tables, `merge_kind` for the C++ `kMergeKind`, and where they contradict the spec.

    A table of several rows becomes a ROM, or bank, for each.
    """

    tables: Mapping[str, list[Any]]
    faults: list[str]


def no_tables(design: Design) -> RomTables:
    return RomTables({}, [])


def expected_banks(kernel: RomTables, design: Design, manifest: dict[str, Any]) -> dict[str, Banks]:
    """The kernel's tables and those of the DMA interface, by their C++ names."""
    tables = dict(kernel.tables)
    if dma := plan_dma(design, manifest | manifest.get("core", {})):
        tables |= {"beat_grains": dma.results.grains, "beat_order": dma.results.orders}
    return {f"k{name.title().replace('_', '')}": _banks(table) for name, table in tables.items()}


def _banks(table: list[Any]) -> Banks:
    if isinstance(table[0], list):
        return [bank for row in table for bank in _banks(row)]
    return [list(table)]
