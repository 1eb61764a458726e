"""`python -m ref code`: the facts of a parity-check matrix, and the matrix as alist or .qc."""

import argparse
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import spec
from ref.commands._options import add_force
from ref.commands._output_files import check_output
from reports import cli, render
from spec.arguments import add_file_arguments
from spec.circulants import why_no_base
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
    if path.suffix.lower() == ".alist":
        write_atomically(path, write_alist(code))
    elif code.base:
        write_atomically(path, write_qc(code.base))
    else:
        raise spec.InputError(
            f"{path}: {code.name} has no base matrix, since {why_no_base(code)}: write an .alist"
        )


def _facts(code: spec.Code, kind: str) -> dict[str, Any]:
    return {
        "format": "hars-code",
        "version": 1,
        "name": code.name,
        "read_as": kind,
        "reading": code.reading or None,
        "n": code.n,
        "m": code.m,
        "k": code.k,
        "rank": code.n - code.k,
        "rate": code.rate,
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
    n, m, z, standard = facts["n"], facts["m"], facts["z"], facts["standard"]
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
        "Circulants": f"{m // z} x {n // z} blocks of Z = {z}"
        if z
        else f"none, so --architecture lanes cannot take it: {facts['why_not_quasi_cyclic']}. "
        "--architecture parallel needs no circulants",
    }
    if standard:
        mirrored = ", with every shift negated: its codewords differ from the standard's"
        rows["Equals"] = standard["name"] + mirrored * (standard["shift_direction"] == "left")
    cells = [(label, str(value)) for label, value in rows.items()]
    return render.Section(f"{facts['name']} ({facts['read_as']})", ("", ""), cells, text_columns=2)


def _runs(positions: Sequence[int]) -> str:
    runs = []
    for _, members in groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0]):
        run = [position for _, position in members]
        runs.append(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]))
    more = ", ... (--json lists all)" * (len(runs) > _RUNS_SHOWN)
    return ", ".join(runs[:_RUNS_SHOWN]) + more
