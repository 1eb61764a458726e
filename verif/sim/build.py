"""From a core's Verilog to a simulator that runs cocotb."""

from collections.abc import Callable
from importlib import metadata
from pathlib import Path

from hls.tools import verilator
from spec.support.extras import require_package
from spec.support.manifest import Manifest
from verif.sim.coverage import COVERAGE_OPTIONS, exclusions
from verif.sim.verilog import Verilog

HARNESS = Path(__file__).with_name("harness.sv")
_OPTIONS = ("--vpi", "-O3", "-DHARS_RANDOM_INIT", "--x-assign", "unique")


def tools() -> str:
    """Names and versions; raises InputError if one is missing."""
    for package in ("verilator", "cocotb", "cocotb_bus", "cocotbext"):
        require_package(package, "verif")
    return f"cocotb {metadata.version('cocotb')}, Verilator {metadata.version('verilator')}"


def simulator(
    verilog: Verilog,
    info: Manifest,
    work: Path,
    *,
    waves: bool,
    coverage: bool,
    jobs: int,
    on_progress: Callable[[float], None],
) -> Path:
    """The executable for this Verilog, built unless `work` has it already."""
    options = [*_OPTIONS, f"-DCORE={verilog.top}"]
    options += ["--trace", "-DWAVES"] if waves else []
    settings = [HARNESS.with_suffix(".vlt")]
    if coverage:
        options += COVERAGE_OPTIONS
        settings.append(exclusions(verilog, work))
    s_axis, m_axis = info.s_axis, info.m_axis
    users = (s_axis.tdata_bits // 8, 1) if info.dma else (s_axis.tuser_bits, m_axis.tuser_bits)
    options += ["-DDMA"] * info.dma
    for prefix, port, user in zip(("IN", "OUT"), (s_axis, m_axis), users, strict=True):
        options += [f"-G{prefix}_DATA={port.tdata_bits}", f"-G{prefix}_USER={user}"]
    cocotb = require_package("cocotb", "verif")
    vpi = str(cocotb / "libs")
    program = verilator.Program(
        top="harness",
        verilog=[*settings, HARNESS, *verilog.sources, *verilog.headers],
        harness=cocotb / "share" / "lib" / "verilator" / "verilator.cpp",
        options=options,
        flags=["-O1", f"-DVM_TRACE={int(waves)}", f"-DVM_COVERAGE={int(coverage)}"],
        link=[f"-L{vpi}", "-lcocotbvpi_verilator", "-Xlinker", "-rpath", "-Xlinker", vpi],
    )

    name = "counter" if coverage else "tracer" if waves else "simulator"
    return verilator.build(
        program, work, name, jobs=jobs, on_progress=on_progress, on_verilated=verilog.check_widths
    )
