"""A design as the files of its project, in memory."""

import hashlib
import json
import textwrap
from importlib import resources
from typing import Any

import jinja2

from codegen import shell
from codegen.board import Board
from codegen.manifest import make_manifest
from codegen.plan.clocking import plan_clocking
from codegen.plan.dma import describe_dma, fit_to_records, plan_dma
from codegen.plan.lanes.core import plan_lanes
from codegen.plan.parallel.core import plan_parallel
from codegen.tester.plan import describe_tester
from codegen.tester.project import tester_files
from codegen.vectors import in_transfers, make_vectors, patience
from spec import Design

MANIFEST = "design.json"
LINE_LENGTH = 100


def render(design: Design, board: Board | None = None) -> dict[str, str]:
    """Text by relative path, design.json last."""
    design = fit_to_records(shell.on_board(design, board))
    plan = plan_parallel(design, design.parallel) if design.parallel else plan_lanes(design)
    core = make_manifest(design, plan)
    dma = plan_dma(design, core)
    manifest = core | describe_dma(dma, design, core) if dma else core
    top = manifest["top"]
    vectors = make_vectors(design, core)
    values: dict[str, Any] = {
        "manifest": manifest,
        "core": core,
        "dma": dma,
        "design": design,
        "board": board,
        **plan.template_values,
        "vectors": in_transfers(vectors, dma.results.positions) if dma else vectors,
        "patience": patience(design, core),
    }
    templates = {
        "README.md": "README.md.j2",
        "run_hls.tcl": "run_hls.tcl.j2",
        "run_vivado.tcl": "run_vivado.tcl.j2",
        f"{top}.core": "fusesoc.core.j2",
        "clock.xdc": "clock.xdc.j2",
        "hls_config.cfg": "hls_config.cfg.j2",
        f"src/{top}.cpp": "top.cpp.j2",
        f"src/{top}.h": "top.h.j2",
        "src/config.h": "config.h.j2",
        "src/tables.h": f"{design.architecture}/tables.h.j2",
        "tb/bench.cpp": "bench.cpp.j2",
        "tb/vectors.txt": "vectors.txt.j2",
    }
    files = _headers("kernel") | _headers(f"kernel/{design.architecture}")
    if dma:
        templates |= {
            "src/dma_config.h": "dma/dma_config.h.j2",
            f"host/{top}_records.h": "dma/records.h.j2",
            "host/pynq_example.py": "dma/pynq_example.py.j2",
        }
        files |= _headers("kernel/dma")
        files["host/records.py"] = (resources.files("codegen") / "records.py").read_text("utf-8")
    if board:
        values["clocking"] = clocking = plan_clocking(board, design.hardware.clock_mhz)
        manifest["board"] = shell.describe_board(board, clocking, top)
        templates |= shell.shell_templates(board, top)
        files |= shell.shell_copies()
    environment = _environment()
    files |= {path: environment.get_template(t).render(values) for path, t in templates.items()}
    if board:
        headers = _headers("kernel/tester")
        sources = {path: text for path, text in files.items() if path.startswith("src/")}
        manifest["tester"] = describe_tester(
            core, plan.block_rams, manifest["board"], sources | headers
        )
        files |= tester_files(environment, values, headers, vectors)

    manifest["files"] = {path: digest(text.encode()) for path, text in sorted(files.items())}
    return files | {MANIFEST: json.dumps(manifest, indent=2) + "\n"}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _headers(folder: str) -> dict[str, str]:
    found = resources.files("hls").joinpath(folder).iterdir()
    return {f"src/{file.name}": file.read_text("utf-8") for file in found if file.name[-2:] == ".h"}


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("codegen"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"initializer": _initializer, "c_type": _c_type}
    return environment


def _initializer(table: list[Any], number_format: str = "d", depth: int = 1) -> str:
    """A C++ array initializer: a line for each row, wrapped where it is long."""
    indent = "    " * depth
    if isinstance(table[0], list):
        rows = (indent + _initializer(row, number_format, depth + 1) for row in table)
        return "{\n" + ",\n".join(rows) + "}"
    numbers = ", ".join(format(number, number_format) for number in table)
    if depth > 1 and len(indent + numbers) < LINE_LENGTH:
        return "{" + numbers + "}"
    lines = textwrap.wrap(numbers, LINE_LENGTH - len(indent) - 3)
    return "{\n" + "\n".join(indent + line for line in lines) + "}"


def _c_type(table: list[Any]) -> str:
    while isinstance(table[0], list):
        table = [entry for row in table for entry in row]
    return next(f"uint{bits}_t" for bits in (8, 16, 32) if max(table) < 1 << bits)
