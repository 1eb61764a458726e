"""That no frame is lost: random runs find examples and simple faults, the solver the rest."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hls.project import Project
from spec.support.files import write_atomically
from verif.architectures.architecture import FrameProof
from verif.proof import solver
from verif.proof.exploration import Exploration
from verif.proof.harness import Harness
from verif.proof.invariants import invariants
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.properties import properties
from verif.proof.solver import Claim
from verif.proof.waveform import waveform
from verif.regression import Progress, design_of
from verif.sim.verilog import Verilog

PROVED, BOUNDED, FAILED, UNDECIDED = "proved", "bounded", "failed", "undecided"
# These speak of the contract's queues, which follow the ports only while `count` holds.
_NEED_COUNT = {"id", "latency"}


def prove(
    project: Project, verilog: Verilog, proof: FrameProof, work: Path, progress: Progress
) -> dict[str, Any]:
    """The result's `properties`, `limits` and `invariants`."""
    design = design_of(project)
    ports = Ports(project, design)
    limits = proof.limits(design, ports)
    stated = properties(limits, bool(ports.dma))
    for name in stated:
        (work / f"{name}.vcd").unlink(missing_ok=True)

    progress("Yosys", 0)
    harness = Harness(verilog, proof.kernels, proof.hand_over)
    model = harness.build(project, ports, limits, work)
    seen = Exploration(model, stated, limits.latency + limits.capacity * limits.load)
    seen.run(lambda done: progress("random runs", done))

    proved: set[str] = set()
    helpers: list[Claim] = []
    if not seen.faults:
        state = State(model, harness.statics, limits, ports.id_bits)
        helpers = invariants(state, design, ports, proof.invariants)
        claims = [Claim(name, model.bit(f"holds_{name}"), name == "latency") for name in stated]
        proved = solver.inductive(model, helpers + claims, lambda done: progress("induction", done))
        proved -= set() if "count" in proved else _NEED_COUNT
        if stated.keys() - proved:
            seen.run(lambda done: progress("random runs", done), for_faults=True)

    rows = []
    for name, words in stated.items():
        row = {"name": name, **words._asdict(), "reached_at": seen.examples.get(name)}
        row |= {"status": PROVED if name in proved else UNDECIDED}
        row |= {"depth": None, "failed_at": None, "waves": None}
        trace = seen.trace(name) if name in seen.faults else None
        if name not in proved and not seen.faults:
            progress(f"bounded search for {name}", 0.9)
            depth, trace = solver.search(model, name, limits.latency)
            row |= {} if trace else {"status": BOUNDED, "depth": depth}
        if trace:
            path = work / f"{name}.vcd"
            write_atomically(path, waveform(model, seen.circuit, trace))
            row |= {"status": FAILED, "failed_at": len(trace.inputs) - 1}
            row |= {"waves": str(project.show(path))}
        rows.append(row)

    helping = {claim.name for claim in helpers}
    return {
        "properties": rows,
        "limits": asdict(limits) | {"latency": limits.latency},
        "invariants": {
            "proved": len(helping & proved),
            "dropped": sorted(helping - proved),
        },
    }


def complaint(row: Mapping[str, Any]) -> str | None:
    if row["status"] == FAILED:
        return f"{row['name']} is false at clock {row['failed_at']}: {row['statement']}"
    if row["status"] == BOUNDED:
        return f"{row['name']} is proved only for {row['depth']} clocks from power-up"
    if row["status"] == PROVED and row["reached_at"] is None:
        return f"{row['name']} may hold for want of traffic: never seen that {row['example']}"
    return None
