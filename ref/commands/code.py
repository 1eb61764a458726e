"""`python -m ref code`: the facts of a parity-check matrix, and the matrix as alist or .qc."""

import argparse
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import spec
from ref.commands._options import add_force
from reports import cli, render
from reports.output_files import check_output
from spec.arguments import add_file_arguments
from spec.circulants import why_no_base
from spec.code import runs
from spec.formats import read_code_file
from spec.formats.alist import write_alist
from spec.formats.tables import write_qc
from spec.loading import is_code_file
from spec.standards import identify
from spec.support.files import write_atomically

_RUNS_SHOWN = 8

DESCRIPTION = (
    "Print the size, rank, weights and circulant structure of a code, or convert its file."
)
EXAMPLE = "python -m ref code my-code.alist\n  python -m ref code codes.mat --variable H -o h.qc"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a parity-check file, a design file or a preset"
    )
    add_file_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write the matrix as .alist or .qc"
    )
    add_force(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.output:
        check_output(arguments.output, (".alist", ".qc"), arguments.force)
    options = {"z": arguments.z, "format": arguments.code_format, "variable": arguments.variable}
    if is_code_file(arguments.file):
        code, kind, _ = read_code_file(Path(arguments.file), **options)
    else:
        code, kind = spec.load_code(arguments.file, **options), "design"
    if arguments.output:
        _write(code, arguments.output)
    with cli.progress() as bar:
        bar.add_task("Finding the rank", total=None)
        facts = _facts(code, kind)
    if arguments.json:
        cli.print_json(facts)
    else:
        render.show([_table(facts)])
        if code.reading:
            cli.say(code.reading)
        if arguments.output:
            cli.say(f"Wrote {arguments.output}")
    return cli.OK


def _write(code: spec.Code, path: Path) -> None:
    lost = code.punctured
    if path.suffix.lower() == ".alist":
        write_atomically(path, write_alist(code))
    elif code.base:
        write_atomically(path, write_qc(code.base, code.punctured))
        z = code.base.z
        lost = tuple(run[0] for run in runs(lost) if run.start % z or run.stop % z)
    else:
        raise spec.InputError(
            f"{path}: {code.name} has no base matrix, since {why_no_base(code)}: write an .alist"
        )
    if lost or code.shortened or code.fill:
        cli.warn(f"{path} has the matrix, but cannot say which bits are sent: a design file can")


def _facts(code: spec.Code, kind: str) -> dict[str, Any]:
    is_subcode = code.shortened or code.encoder_checks
    matrix = replace(code, shortened=(), encoder_checks=()) if is_subcode else code
    return {
        "format": "hars-code",
        "version": 1,
        "name": code.name,
        "read_as": kind,
        "reading": code.reading or None,
        "n": code.n,
        "m": code.m,
        "k": code.k,
        "rank": code.n - matrix.k,
        "rate": code.rate,
        "sent": code.sent,
        "punctured": code.punctured,
        "shortened": code.shortened,
        "fill": code.fill,
        "sums_z": code.circulants.z if code.circulants and not code.base else None,
        "edges": code.edges,
        "max_column_weight": max(map(len, code.checks_of_bit)),
        "max_row_weight": max(map(len, code.checks)),
        "column_weights": _histogram(code.checks_of_bit),
        "row_weights": _histogram(code.checks),
        "information_first": code.information_positions == tuple(range(code.k)),
        "z": code.base.z if code.base else None,
        "why_not_quasi_cyclic": None if code.base else why_no_base(code),
        "standard": _standard(code),
        "fingerprint": code.fingerprint,
        "shifts": code.base.shifts if code.base else None,
        "information_positions": code.information_positions,
    }


def _standard(code: spec.Code) -> dict[str, str] | None:
    name = identify(code)
    if name is None:
        return None
    same = set(code.checks) == set(spec.load_code(name).checks)
    return {"name": name, "shift_direction": "right" if same else "left"}


def _histogram(lists: Iterable[Sequence[int]]) -> dict[int, int]:
    return dict(sorted(Counter(map(len, lists)).items()))


def _table(facts: dict[str, Any]) -> render.Section:
    n, m, standard = facts["n"], facts["m"], facts["standard"]
    dependent = m - facts["rank"]
    rows = {
        "Bits, N": n,
        "Checks, M": m,
        "Rank": f"{facts['rank']}" + (f" ({dependent} dependent)" * bool(dependent)),
        "Information bits, K": facts["k"],
        "Rate": f"{facts['rate']:.4f}",
        "Information positions": _runs(facts["information_positions"]),
        "Edges": facts["edges"],
        "Column weights": ", ".join(f"{c} of {w}" for w, c in facts["column_weights"].items()),
        "Row weights": ", ".join(f"{c} of {w}" for w, c in facts["row_weights"].items()),
        "Circulants": _circulants(facts),
    }
    link = {key.title(): _runs(facts[key]) for key in ("punctured", "shortened") if facts[key]}
    if facts["fill"]:
        link["Fill"] = f"{facts['fill']} zeros after the codeword"
    if link:
        rows |= link | {"Bits sent": facts["sent"]}
    if standard:
        mirrored = ", with every shift negated: its codewords differ from the standard's"
        rows["Equals"] = standard["name"] + mirrored * (standard["shift_direction"] == "left")
    cells = [(label, str(value)) for label, value in rows.items()]
    return render.Section(f"{facts['name']} ({facts['read_as']})", ("", ""), cells, text_columns=2)


def _circulants(facts: dict[str, Any]) -> str:
    z, reason = facts["z"] or facts["sums_z"], facts["why_not_quasi_cyclic"]
    if not z:
        return (
            f"none, so --architecture lanes and layered cannot take it: {reason}. "
            "--architecture parallel needs no circulants"
        )
    blocks = f"{facts['m'] // z} x {facts['n'] // z} blocks of Z = {z}"
    return f"{blocks}; --architecture lanes cannot take it: {reason}" if reason else blocks


def _runs(positions: Sequence[int]) -> str:
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs(positions)]
    more = ", ... (--json lists all)" * (len(spans) > _RUNS_SHOWN)
    return ", ".join(spans[:_RUNS_SHOWN]) + more
