"""The one table that finds an architecture by its name.

An architecture NAME has three folders: its plan in `codegen/plan/NAME/`, its templates in
`codegen/templates/NAME/` (config.h.j2, README.md.j2, and any other headers such as tables.h.j2),
and its C++ in `hls/kernel/NAME/`, whose core.h defines `hars::NAME::decode`.
"""

from itertools import chain

from codegen.fit import excess
from codegen.plan.cascade.core import CASCADE
from codegen.plan.core import Architecture, Core
from codegen.plan.lanes.core import LANES
from codegen.plan.layered.core import LAYERED
from codegen.plan.parallel.core import PARALLEL
from spec import Code, Design, InputError

ARCHITECTURES = {
    "lanes": LANES,
    "parallel": PARALLEL,
    "layered": LAYERED,
    "cascade": CASCADE,
}


def architecture_named(name: str) -> Architecture:
    if name not in ARCHITECTURES:
        raise InputError(
            f"codegen has no architecture named {name!r}: use {' or '.join(ARCHITECTURES)}"
        )
    return ARCHITECTURES[name]


def plan_core(design: Design) -> Core:
    """Every decision about the design's kernel. Its `design` has the sizes that were chosen.

    Where the design leaves its size open and the usual one is too large for the part, this is the
    fastest that fits.
    """
    architecture = architecture_named(design.architecture)
    for code in design.modes:
        if obstacle := architecture.obstacle(code):
            raise InputError(
                f"{code.name} gets no {design.architecture} core: {obstacle}. {_advice(code)}"
            )
    if design.hardware.interface == "dma":
        design = architecture.fit_to_records(design)
    usual = architecture.plan(design)
    for core in chain([usual], map(architecture.plan, architecture.smaller(design))):
        if not (shares := excess(core.estimate, design.hardware.part)):
            return core
    # The smallest is still the best choice if it fits at all.
    return core if max(shares.values()) <= 1 else usual


def _advice(code: Code) -> str:
    able = [name for name, entry in ARCHITECTURES.items() if not entry.obstacle(code)]
    if able:
        return "Use " + " or ".join(f"--architecture {name}" for name in able)
    return (
        "No other architecture takes it either: use a smaller code; "
        "`python -m ref ber` still simulates this one"
    )
