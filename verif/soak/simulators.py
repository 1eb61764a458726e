"""Builds the bench around either simulator, unless the work folder has it already."""

import hashlib
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

from hls import traffic
from hls.tools import gxx, verilator
from spec.support.errors import InputError
from spec.support.extras import require_package
from spec.support.files import write_atomically
from verif.sim.verilog import Verilog
from verif.soak.sliced import circuit, program

SLICED, VERILATOR = SIMULATORS = ("sliced", "verilator")
COPIES = {SLICED: 256, VERILATOR: 1}
_HERE = Path(__file__).parent
_PINS = _HERE / "bench" / "pins.sv"
# The first that the compiler takes.
_TUNINGS: tuple[list[str], ...] = (["-march=native"], ["-mcpu=native"], [])


def tool(simulator: str) -> str:
    """Its name and version; raises InputError if it is missing."""
    if simulator == VERILATOR:
        require_package("verilator", "verif")
        return f"Verilator {metadata.version('verilator')}"
    require_package("pyosys", "synth")
    return f"the bit-sliced simulator, on gates from Yosys {metadata.version('pyosys')}"


def on_verilator(
    verilog: Verilog, macros: Mapping[str, object], work: Path, *, waves: bool, jobs: int
) -> Path:
    defines = _defines(_with_core(macros, verilog))
    bench = verilator.Program(
        top=_PINS.stem,
        verilog=[_PINS, *verilog.sources, *verilog.headers],
        harness=_HERE / "bench" / "on_verilator.cpp",
        include_dirs=[traffic.INCLUDE],
        options=["-O3", "--x-assign", "unique", *defines, *["--trace"] * waves],
        flags=["-O1", f"-DVM_TRACE={int(waves)}", *defines],
    )
    name = "tracer" if waves else "simulator"
    return verilator.build(bench, work, name, jobs=jobs, on_verilated=verilog.check_widths)


def on_slices(verilog: Verilog, macros: Mapping[str, object], work: Path) -> list[Path]:
    """The bench, and the core's program."""
    compiler, processor = _tuned_compiler()
    command = [
        *compiler,
        "-std=c++17",
        "-O2",
        "-Wno-psabi",
        f"-I{traffic.INCLUDE}",
        *_defines(macros),
    ]
    bench = work / f"bench-{digest([], command, processor)}"
    if not bench.exists():
        with tempfile.TemporaryDirectory(prefix="build-", dir=work) as scratch:
            built = Path(scratch) / "bench"
            done = _run([*command, _HERE / "bench" / "on_slices.cpp", "-o", built])
            if done.returncode != 0:
                raise InputError(f"{compiler[0]} could not build the soak's bench:\n{done.stderr}")
            _forget(work, "bench")
            built.replace(bench)

    gates = work / f"gates-{digest(verilog.files, macros, tool(SLICED))}"
    if not gates.exists():
        with tempfile.TemporaryDirectory(prefix="build-", dir=work) as scratch:
            read = circuit.translate(verilog, _PINS, _with_core(macros, verilog), Path(scratch))
        _forget(work, "gates")
        write_atomically(gates, program.assemble(read))
    return [bench, gates]


def digest(files: Iterable[Path], *settings: object) -> str:
    """Changes with these files and settings, and with the soak's own sources."""
    own = sorted(p for p in _HERE.rglob("*") if p.suffix in (".py", ".h", ".cpp", ".v", ".sv"))
    total = hashlib.sha256(repr(settings).encode())
    for path in (*own, traffic.HEADER, *files):
        total.update(hashlib.sha256(path.read_bytes()).digest())
    return total.hexdigest()[:16]


def _tuned_compiler() -> tuple[list[str], list[str]]:
    """With its predefined macros, which name its version and this processor's extensions."""
    compiler = gxx.find_compiler()
    for tuning in _TUNINGS:
        probe = _run([*compiler, *tuning, "-dM", "-E", "-x", "c++", "-"])
        if probe.returncode == 0:
            return [*compiler, *tuning], sorted(probe.stdout.splitlines())
    raise InputError(f"{compiler[0]} does not work: install g++, or name yours in CXX")


def _with_core(macros: Mapping[str, object], verilog: Verilog) -> dict[str, object]:
    return {**macros, "CORE": verilog.top, "HARS_RANDOM_INIT": 1}


def _defines(macros: Mapping[str, object]) -> list[str]:
    return [f"-D{name}={value}" for name, value in macros.items()]


def _forget(work: Path, kind: str) -> None:
    for earlier in work.glob(f"{kind}-*"):
        earlier.unlink()


def _run(command: list[str | Path]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, input="", capture_output=True, text=True, errors="replace", check=False
    )
