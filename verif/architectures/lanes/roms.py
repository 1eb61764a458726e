"""The lanes' ROMs, and whether those of the parameters give the spec's numbers."""

from collections.abc import Iterator

from codegen.plan.lanes.plan import make_plan
from codegen.plan.lanes.roms import Roms
from codegen.plan.lanes.tables import Tables, all_tables
from spec import Design
from spec.fixed import round_away
from spec.thresholds import decayed
from verif.roms.tables import RomTables

_PARAMETERS = (
    "base_weight",
    "weight_scale",
    "amplitude",
    "initial_trajectory",
    "reset_trajectory",
    "initial_threshold",
    "threshold",
)


def tables(design: Design) -> RomTables:
    plan = make_plan(design)
    planned = all_tables(plan)
    names = {name: f"{name}_rom" if name in _PARAMETERS else name for name in planned}
    faults = list(departures(design, plan.roms, planned))
    return RomTables({names[name]: table for name, table in planned.items()}, faults)


def departures(design: Design, roms: Roms, tables: Tables) -> Iterator[str]:
    """Read the tables as the kernel does, for every S0, and compare with the spec's arithmetic."""
    limit, unit = design.reliability_limit, 1 << roms.weight_shift
    seen = set()
    for s0 in range(design.code.m + 1):
        frame, address = design.frame_parameters(s0), min(s0, len(tables["base_weight"]) - 1)
        w, scale, amplitude, initial, reset = (tables[name][address] for name in _PARAMETERS[:5])
        if (frame, address) in seen:
            continue
        seen.add((frame, address))
        if (w, amplitude) != (frame.w, frame.amplitude):
            yield f"w or eta for S0 = {s0} is not the spec's"
        weights = ((scale * m + unit // 2) // unit for m in range(limit + 1))
        if any(weight != round_away(frame.alpha * m, limit) for m, weight in enumerate(weights)):
            yield f"weight scale for S0 = {s0} does not give the spec's weights"

        ages, threshold = 1 << roms.initial.state_bits, design.initial_threshold
        for age in range(ages + 1):
            if tables["initial_threshold"][initial * ages + min(age, ages - 1)] != -threshold:
                yield f"initial threshold for S0 = {s0} is not the spec's after {age} iterations"
                break
            threshold = decayed(threshold, frame.decay)

        states, threshold, state = 1 << roms.reset.state_bits, design.reset_threshold, 0
        for age in range(states + 1):
            word = tables["threshold"][reset * states + state]
            state, magnitude = divmod(word, 1 << roms.reset.value_bits)
            if magnitude != -threshold:
                yield f"threshold for S0 = {s0} is not the spec's {age} iterations after a flip"
                break
            threshold = decayed(threshold, frame.decay)
