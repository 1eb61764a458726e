"""The layered core's ROMs, and whether that of the circulants gives the spec's matrices."""

from collections.abc import Iterator

from codegen.plan.layered.core import plan_layered
from codegen.plan.layered.passes import Walk
from codegen.plan.packing import Packed
from spec import Design
from spec.fixed import clip
from spec.layered.layers import Edge, layers
from spec.layered.rule import LayeredRule
from verif.roms.tables import RomTables


def tables(design: Design) -> RomTables:
    """The lemmas hold the magnitudes and the rotations to the spec, and frames the schedules."""
    planned = plan_layered(design).template_values
    walk = planned["walk"]
    roms = {name: planned[name] for name in ("clipped_samples", "magnitudes")}
    roms["rotation_digits"] = planned["rotator"].digits
    roms |= {name: getattr(walk, name).words for name in ("edges", "passes", "pass_after")}
    for prefix, side in (("load", planned["loading"]), ("unload", planned["unloading"])):
        roms |= {f"{prefix}_{name}": getattr(side, name) for name in ("runs", "skews", "sources")}
    faults = list(departures(design, planned["rule"], walk))
    size = 1 << design.sample_bits
    for sample in range(-size // 2, size // 2):
        if roms["clipped_samples"][sample] != clip(sample, *design.sample_range) % size:
            faults.append(f"clipped value of the sample {sample} is not the spec's")
    return RomTables(roms, faults)


def departures(design: Design, rule: LayeredRule, walk: Walk) -> Iterator[str]:
    """Read each mode's circulants as the kernel does. Their order within a block row is free."""
    for code, row in zip(design.modes, walk.codes, strict=True):
        assert code.circulants
        parts, found = row.last_part + 1, [list[Edge]()]
        for word in walk.edges.words[row.first_edge : row.last_edge + 1]:
            edge = _fields(walk.edges, word)
            shift = edge["rotation"] * parts + edge["part"]
            found[-1].append(
                Edge(edge["word"] // parts, shift, edge["turn"], edge["turn_mask"] + 1)
            )
            found += [[]] * edge["ends_row"]
        schedule = layers(code.circulants, rule.rows_at_once)
        wanted = [sorted(layer.edges) for layer in schedule if layer.rows.start == 0]
        if [*map(sorted, found)] != [*wanted, []] or parts * row.width != code.circulants.z:
            yield f"circulants of {code.name} are not the spec's"


def _fields(rom: Packed, word: int) -> dict[str, int]:
    fields = {}
    for name, bits in rom.bits.items():
        word, fields[name] = divmod(word, 1 << bits)
    return fields
