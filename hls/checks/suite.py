"""Runs the checks in order, each on what those before it have built."""

import re
from collections.abc import Callable, Iterator

from hls.checks.constructs import check_calls, check_constructs
from hls.checks.cosim import Cosimulation
from hls.checks.delays import check_delays
from hls.checks.dependences import check_bench, check_dependences, run_traffic
from hls.checks.headers import check_headers
from hls.checks.loops import Loops
from hls.checks.recurrences import check_recurrences
from hls.checks.resets import check_resets
from hls.checks.result import Check, verdict
from hls.checks.size import check_size
from hls.checks.words import read_words
from hls.openflow.elaboration.ports import port_fault
from hls.openflow.errors import SubsetError
from hls.openflow.frontend import clang, pragmas
from hls.openflow.ir.module import Program
from hls.openflow.lowering import build_netlist
from hls.project import Project
from spec.support.given import AnyPath

_QUICK = (
    *("include path", "pragmas", "calls", "type widths", "subset", "memory ports"),
    *("constructs", "recurrences", "delays", "size"),
)
_SIMULATED = ("simulation", "dependences", "resets")


def run_checks(
    folder: AnyPath, progress: Callable[[str], None] = lambda stage: None, *, quick: bool = False
) -> list[Check]:
    """The checks of an emitted project. One that could not run counts as failed.

    `quick` leaves out those that simulate.
    """
    project = Project.open(folder)
    with project.busy("check"):
        done = {check.name: check for check in checks(project, progress, quick=quick)}
    skipped = "not run: mend the other findings first"
    names = _QUICK if quick else _QUICK + _SIMULATED
    return [done.get(name) or Check(name, False, skipped, []) for name in names]


def checks(
    project: Project, progress: Callable[[str], None], *, quick: bool = False
) -> Iterator[Check]:
    """Yields each outcome as it is known, and stops where a failure leaves nothing to check."""
    yield check_headers(project)
    progress("reading the C++")
    found: list[pragmas.Pragma] = []
    faults: list[SubsetError] = []
    try:
        source = clang.preprocess(project.sources, project.include_dirs)
        text, found, faults = pragmas.mark(source)
        ir = clang.compile_to_ir(text, default_limits=True)
        if faults:
            yield verdict("pragmas", "", faults)
            return
        program = Program(ir)
        yield check_calls(program, found, project.top)
        graph, netlist, _ = build_netlist(program, found, project.top)
        progress("following the loops")
        loops = Loops(read_words(program, found, project.top))
    except SubsetError as fault:
        name = "type widths" if "Vitis allows" in fault.reason else "subset"
        if any(pragma.where == fault.where for pragma in found):
            faults.append(fault)
        else:
            yield verdict(name, "", [fault])
        if faults:
            yield verdict("pragmas", "", faults)
        return

    written = len({pragma.where for pragma in found})
    yield verdict("pragmas", f"{written} fit the grammar, and their variables exist", [])
    widest = max(map(int, re.findall(r"ap_int_base<(\d+)", ir)), default=0)
    yield verdict("type widths", f"the widest has {widest} bits, within AP_INT_MAX_W", [])
    yield verdict("subset", "one call is one clock's work", [])
    overloaded = filter(None, map(port_fault, netlist.memories))
    yield verdict("memory ports", f"{len(netlist.memories)} memories have enough", overloaded)
    hardware = project.info.hardware
    yield check_constructs(source, loops)
    yield check_recurrences(loops)
    yield check_delays(loops, hardware.clock_mhz, hardware.part)
    yield check_size(loops.words)
    if quick:
        return

    progress("building the bench on the Verilog")
    cosimulation = Cosimulation(project, graph, netlist)
    progress("measuring dependences")
    runs = run_traffic(cosimulation)
    yield (bench := check_bench(runs))
    yield check_dependences(cosimulation, runs)
    if bench.passed:
        progress("starting from random state")
        yield check_resets(cosimulation, next(iter(runs.values())))
