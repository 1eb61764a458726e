"""Proves lemmas on a project's Verilog."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hls.project import Project
from verif.proof import solver
from verif.proof.circuit import FALSE
from verif.proof.lemmas.lemma import Lemma
from verif.proof.lemmas.window import Window
from verif.proof.model import cut, translate
from verif.proof.runs import value
from verif.sim.verilog import Verilog

PROVED, FAILED, VACUOUS = "proved", "failed", "vacuous"


def prove(
    project: Project,
    verilog: Verilog,
    lemmas: Sequence[Lemma],
    work: Path,
    progress: Callable[[str, float], None],
) -> list[dict[str, Any]]:
    """A row of the result for each lemma."""
    progress("Yosys", 0)
    edits = [
        # What a RAM returns is a free input, so most registers no longer reach a port.
        cut(f"{verilog.top}_*_ram*/t:$memrd*"),
        "setattr -set hars_register 1 w:write_data0",
        "setattr -set keep 1 a:hars_register",
    ]
    model = translate(project, verilog, {}, edits, work)
    rows = []
    for done, lemma in enumerate(lemmas):
        progress(lemma.name, done / len(lemmas))
        status, example = _verdict(lemma, Window(model))
        row = {"name": lemma.name, "statement": lemma.statement}
        rows.append(row | {"status": status, "counterexample": example})
    return rows


def complaint(row: dict[str, Any]) -> str | None:
    if row["status"] == FAILED:
        values = ", ".join(f"{name} = {n:#x}" for name, n in row["counterexample"].items())
        return f"{row['name']} is false for {values}: {row['statement']}"
    if row["status"] == VACUOUS:
        return f"{row['name']} holds only because its premise never does"
    return None


def _verdict(lemma: Lemma, window: Window) -> tuple[str, dict[str, int] | None]:
    claims = list(lemma.claims(window))
    faults = [(claim.given & ~claim.holds).bits[0] for claim in claims]
    open_faults = [fault for fault in faults if fault != FALSE]
    if open_faults and (values := solver.satisfy(window.circuit, open_faults)):
        broken = next(
            c for c, fault in zip(claims, faults, strict=True) if value(values, fault) & 1
        )
        return FAILED, {
            name: sum((value(values, bit) & 1) << n for n, bit in enumerate(word.bits))
            for name, word in broken.shown.items()
        }
    # Claims that are alike, one for each lane, need only be possible together.
    premises = dict.fromkeys(claim.given.bits[0] for claim in claims)
    if solver.satisfy(window.circuit, [window.circuit.all_of(premises)]):
        return (PROVED if claims else VACUOUS), None
    possible = all(solver.satisfy(window.circuit, [premise]) for premise in premises)
    return (PROVED if possible else VACUOUS), None
