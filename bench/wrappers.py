"""Measures what the DMA interface and the test system add to a lanes or a parallel core."""

import json
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import codegen
import spec
from bench import figures
from bench.cores import RESOURCES
from codegen.plan.dma import BLOCK as DMA_BLOCK
from codegen.tester.plan import BLOCK as TESTER_BLOCK
from hls import rtl
from hls.project import Project
from hls.target import Target, target_for
from hls.tools.yosys.cells import PRIMITIVES, resources
from hls.tools.yosys.launch import run_yosys
from hls.tools.yosys.script import SYNTH
from reports import cli, render
from spec.support.errors import InputError
from verif import regression

DESIGNS = ("wimax", "wimax-parallel")
BOARD = "nexys-video"
BATCHES = regression.Settings(only=["batches"], ebn0=[4], batches=2)
MOST_LOSS = 0.03
MOST_LUTS = 1500

_CLOCKING = ("MMCME2_BASE", "BUFG", "IBUF")
# `hls synth` keeps the modules apart too, so the core's insides would change nothing around it.
# Memories are read without their zeros, and the library is pruned: both only save time.
_SCRIPT = """\
read_verilog -sv -lib {core}
read_verilog -sv -defer -DHARS_RANDOM_INIT {memories}
read_verilog -sv {others}
{synth} -top {top} -run :map_luts
setattr -mod -set hars_needed 1 {needed}
delete =A:blackbox =A:whitebox %u =A:hars_needed %d
{synth} -run map_luts:check
tee -o cells.json stat -json -top {top}
"""

# A column of figures, and whether they are within the limit.
Measured = tuple[dict[str, str], bool]


def around_core(target: Target, block: str) -> dict[str, Any]:
    """The resources of a block, the top level and any shell. The core's modules are black boxes."""
    source = target.source
    lowered, blocks = rtl.ensure(source), source.info.blocks
    functions = lowered["modules"]
    verilog = {path.stem: path for path in target.files(lowered["outputs"])}
    own = [name for name, f in functions.items() if name == source.top or blocks.get(f) == block]
    core = [name for name in functions if name not in own]

    def quoted(paths: Iterable[Path]) -> str:
        return " ".join(f'"{path.absolute()}"' for path in paths)

    script = _SCRIPT.format(
        core=quoted(verilog[name] for name in core),
        memories=quoted(path for name, path in verilog.items() if name not in functions),
        others=quoted([*(verilog[name] for name in own), *target.shell]),
        needed=" ".join(f"={name}" for name in (*PRIMITIVES, "$__ABC9_LUT?", *_CLOCKING, *core)),
        top=target.top,
        synth=SYNTH,
    )
    work = source.work("wrapper")
    (work / "synth.ys").write_text(script, "utf-8")
    if failure := run_yosys(work, lambda stage: None):
        raise InputError(failure)
    modules = json.loads((work / "cells.json").read_bytes())["modules"]
    contents = {name.lstrip("\\"): each["num_cells_by_type"] for name, each in modules.items()}

    # Yosys's own total leaves out some cells of inner modules.
    def cells(kind: str) -> Counter[str]:
        if kind not in contents:
            return Counter(() if kind in (*core, *_CLOCKING) else [kind])
        inner = (cells(cell) for cell, count in contents[kind].items() for _ in range(count))
        return sum(inner, Counter())

    return resources(cells(target.top))


def test_system(name: str) -> Measured:
    project = _emit(spec.load(name), "board", codegen.load_board(BOARD))
    used = around_core(target_for(project, "amd"), TESTER_BLOCK)
    assert project.info.tester
    column = _cells(used) | {"Frames in a batch": str(project.info.tester.frames)}
    return column, used["lut"] <= MOST_LUTS


def dma(name: str) -> Measured:
    bare = _emit(spec.load(name), "stream")
    project = _emit(spec.load(name, interface="dma"), "dma")
    before, after = _totals(bare), _totals(project)
    if before["iterations"] != after["iterations"]:
        raise InputError(f"{name}: the two interfaces did not get the same frames")
    loss = 1 - before["clocks"] / after["clocks"]
    frames, results = project.info.s_axis, project.info.m_axis
    clocks = after["clocks"] / after["frames"]
    column = {
        "A frame": f"{frames.record_bytes:,} bytes on {frames.tdata_bits:,} bits",
        "A result": f"{results.record_bytes:,} bytes on {results.tdata_bits:,} bits",
        "Clocks a frame, stream": f"{before['clocks'] / before['frames']:.2f}",
        "Clocks a frame, DMA": f"{clocks:.2f}",
        "Throughput lost": f"{loss:.2%}",
        "MB/s read, assuming 60 MHz": f"{frames.record_bytes * 60 / clocks:,.0f}",
    }
    return column | _cells(around_core(target_for(project, None), DMA_BLOCK)), loss < MOST_LOSS


def _emit(design: spec.Design, kind: str, board: codegen.Board | None = None) -> Project:
    folder = Path("build/wrappers") / f"{design.name}-{kind}"
    return Project.open(codegen.emit(design, folder, board=board).folder)


def _totals(project: Project) -> dict[str, int]:
    result = regression.run(project, BATCHES)
    if not result["passed"]:
        raise InputError(result["failures"][0])
    (point,) = result["points"]
    keys = ("frames", "iterations", "clocks")
    return {key: sum(batch[key] for batch in point["batches"]) for key in keys}


def _cells(used: dict[str, Any]) -> dict[str, str]:
    return {label: f"{used[key]:,g}" for key, label in RESOURCES.items()}


WRAPPERS = {"test-system": test_system, "dma": dma}


def main() -> int:
    parser = cli.parser("bench.wrappers", __doc__, "python -m bench.wrappers --only dma")
    parser.add_argument("--only", choices=WRAPPERS, help="one wrapper (both)")
    parser.add_argument("--design", choices=DESIGNS, help="one core (both)")
    arguments = parser.parse_args()
    passed = True
    for wrapper in [arguments.only] if arguments.only else WRAPPERS:
        for name in [arguments.design] if arguments.design else DESIGNS:
            column, met = WRAPPERS[wrapper](name)
            figures.record(wrapper, parser.prog, ("", name), column.items(), partial=True)
            title = f"{wrapper}: {'within its limit' if met else 'MISSED its limit'}"
            render.show([render.Section(title, ("", name), list(column.items()))])
            passed &= met
    return cli.OK if passed else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
