"""Resources and the longest path of the open flow's Verilog, measured by Yosys."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hls import rtl
from hls.project import Project, step
from hls.tools.yosys import timing
from hls.tools.yosys.cells import lut_kinds, resources
from hls.tools.yosys.launch import run_yosys
from hls.tools.yosys.netlist import Instance, MappedNetlist
from hls.tools.yosys.script import SYNTH, script
from spec.support.extras import require_package


@step("synth")
def synthesize(
    project: Project, on_stage: Callable[[str], None] = lambda stage: None
) -> dict[str, Any]:
    """Run Yosys, after the open flow if need be; write and return results/synth.json."""
    require_package("pyosys", "synth")
    on_stage("open flow")
    lowered = rtl.ensure(project)
    verilog = [f"../../{name}" for name in lowered["outputs"] if name.endswith(".v")]
    work = project.work("synth")
    modules = lowered["modules"]
    for_area = [name for name in modules if modules[name] in project.info.hardware.least_area]
    (work / "synth.ys").write_text(script(verilog, project.top, modules, for_area), "utf-8")
    failure = run_yosys(work, on_stage, timing=True)
    tool, figures = ("Yosys", {}) if failure else _figures(work, project, modules)
    return project.write_result(
        "synth",
        command=project.command("synth"),
        tool=tool,
        passed=not failure,
        inputs=lowered["inputs"] | lowered["outputs"],
        failures=[failure] if failure else [],
        options=SYNTH,
        log=project.relative(work / "yosys.log"),
        **figures,
    )


def _figures(
    work: Path, project: Project, functions: Mapping[str, str]
) -> tuple[str, dict[str, Any]]:
    modules = json.loads((work / "netlist.json").read_bytes())["modules"]
    netlist = MappedNetlist(modules, project.top, functions, project.info.blocks)
    worker = json.loads((work / "arrivals.json").read_bytes())
    report = (work / "sta.txt").read_text(encoding="utf-8")

    instances = list(netlist.instances())
    cells = _cells(instances)
    blocks: dict[str, list[Instance]] = defaultdict(list)
    parts: dict[tuple[str, str], list[Instance]] = defaultdict(list)
    for instance in instances:
        blocks[instance.block].append(instance)
        parts[instance.name, instance.block].append(instance)
    rows = [
        {"name": name, "block": block, "instances": len(group), **resources(_cells(group))}
        | {"cells": dict(sorted(_cells(group).items()))}
        for (name, block), group in parts.items()
    ]
    return worker["tool"].partition(" (")[0], {
        "resources": resources(cells),
        "lut_kinds": lut_kinds(cells),
        "blocks": {block: resources(_cells(group)) for block, group in blocks.items()},
        "longest_path": timing.longest_path(report, netlist),
        "slow_ends": timing.slow_ends(worker["arrivals_ns"].items(), netlist.name_of),
        "untimed_cells": timing.untimed_cells(report),
        "cells": dict(sorted(cells.items())),
        "parts": sorted(rows, key=lambda row: -row["lut"]),
    }


def _cells(instances: Sequence[Instance]) -> Counter[str]:
    return sum((instance.cells for instance in instances), Counter())
