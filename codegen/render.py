"""A design as the files of its project, in memory."""

import hashlib
import json
from fnmatch import fnmatch
from importlib import resources
from typing import Any

import jinja2

from codegen import shell
from codegen.architectures import plan_core
from codegen.board import Board
from codegen.environment import make_environment
from codegen.manifest import make_manifest
from codegen.plan.clocking import plan_clocking
from codegen.plan.core import Core
from codegen.plan.dma import describe_dma, plan_dma, record_constants
from codegen.plan.encoder.core import plan_encoder
from codegen.plan.encoder.vectors import make_vectors as make_encoder_vectors
from codegen.plan.streams import describe_streams
from codegen.tester.plan import describe_tester
from codegen.tester.project import tester_files
from codegen.vectors import bench_values, in_transfers, make_vectors, patience
from spec import Design, InputError

MANIFEST = "design.json"


def render(design: Design, board: Board | None = None, *, encoder: bool = False) -> dict[str, str]:
    """Text by relative path, design.json last."""
    if encoder and board:
        raise InputError("the test system of a board is for decoders: drop --board or --encoder")
    plan = (plan_encoder if encoder else plan_core)(shell.on_board(design, board))
    design, core = plan.design, make_manifest(plan)
    dma = plan_dma(design, core)
    manifest = core | describe_dma(dma, core) if dma else core
    top = manifest["top"]
    vectors = (make_encoder_vectors if encoder else make_vectors)(design, core)
    values: dict[str, Any] = {
        "manifest": manifest,
        "core": core,
        "dma": dma,
        "board": board,
        "period_ns": 1000 / design.hardware.clock_mhz,
        **_kernel_values(plan),
        **bench_values(in_transfers(vectors, dma.results.positions) if dma else vectors, core),
        "patience": patience(design, core),
    }
    templates = {
        "README.md": f"{plan.kernel}/README.md.j2",
        "run_hls.tcl": "run_hls.tcl.j2",
        "run_vivado.tcl": "run_vivado.tcl.j2",
        f"{top}.core": "fusesoc.core.j2",
        "clock.xdc": "clock.xdc.j2",
        "hls_config.cfg": "hls_config.cfg.j2",
        f"src/{top}.cpp": "top.cpp.j2",
        f"src/{top}.h": "top.h.j2",
        "src/core.h": "core.h.j2",
        "src/ports.h": "ports.h.j2",
        "tb/bench.cpp": "bench.cpp.j2",
        "tb/vectors.txt": "vectors.txt.j2",
    }
    environment = make_environment()
    files = _headers("kernel") | kernel_files(environment, plan, core)
    if dma:
        values["records"] = record_constants(manifest)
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


def kernel_files(
    environment: jinja2.Environment, plan: Core, manifest: dict[str, Any]
) -> dict[str, str]:
    """The folder of a kernel, and those of the kernels that it calls."""
    name = plan.kernel
    own = environment.list_templates(filter_func=lambda t: fnmatch(t, f"{name}/*.h.j2"))
    templates = {f"src/{template.removesuffix('.j2')}": template for template in own}
    # The shared config.h.j2 includes the architecture's own.
    templates |= {f"src/{name}/{h}": f"kernel/{h}.j2" for h in ("config.h", "ports.h")}
    values = {"manifest": manifest, **_kernel_values(plan)}
    files = _headers(f"kernel/{name}", f"src/{name}")
    files |= {path: environment.get_template(t).render(values) for path, t in templates.items()}
    for part in plan.parts:
        files |= kernel_files(environment, part, manifest)
    return files


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _kernel_values(plan: Core) -> dict[str, Any]:
    shared = {"kernel": plan.kernel, "design": plan.design}
    return shared | describe_streams(plan) | plan.template_values


def _headers(folder: str, into: str = "src") -> dict[str, str]:
    found = resources.files("hls").joinpath(folder).iterdir()
    return {f"{into}/{h.name}": h.read_text("utf-8") for h in found if h.name.endswith(".h")}
