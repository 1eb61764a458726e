"""From nextpnr's packed netlist to a site for each cell, by the program in `native/`."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hls.tools import gxx
from hls.tools.nextpnr.launch import StepError
from hls.tools.nextpnr.placer.fanout import add_buffers
from hls.tools.nextpnr.placer.macros import Cell, Macro, find_macros, logic_bel
from hls.tools.nextpnr.placer.problem import describe
from hls.tools.nextpnr.placer.sites import Kind, Site, Tile, read_sites
from hls.tools.process import run_logged, search_log, stop_message
from spec.support.files import cache_folder

_SOURCES = Path(__file__).with_name("native")
# Fused multiply-adds would give the same seed another placement on another processor.
_FLAGS = ("-std=c++17", "-O3", "-ffp-contract=off")
_ROUND = re.compile(r"(\w+, round \d+ of \d+):")


def place(
    module: dict[str, Any],
    work: Path,
    *,
    part: str,
    seed: int,
    tracks: int,
    on_stage: Callable[[str], None],
) -> None:
    """Gives the module's cells their `BEL` attributes, and adds buffers to its widest nets.

    The cells are thinned out wherever more than `tracks` wires of one direction would cross a tile.
    """

    def follow(line: str) -> None:
        if started := _ROUND.match(line):
            on_stage(f"placing: {started[1]}")

    on_stage("placing")
    cells, sites = module["cells"], read_sites(part)
    macros = find_macros(cells)
    (work / "problem.txt").write_text(describe(cells, macros, sites), "utf-8")
    _run([_program(work), "problem.txt", "solution.txt", str(seed), str(tracks)], work, follow)
    spots = (work / "solution.txt").read_text("utf-8").splitlines()
    bels = {
        cell: bel
        for macro, spot in zip(macros, spots, strict=True)
        for cell, bel in _bels(macro, spot, cells, sites)
    }
    add_buffers(module, bels, sites)
    for name, bel in bels.items():
        cells[name]["attributes"]["BEL"] = bel


def _bels(
    macro: Macro, spot: str, cells: Mapping[str, Cell], sites: Mapping[Tile, Site]
) -> Iterator[tuple[str, str]]:
    x, y, position = map(int, spot.split())
    for member in macro.members:
        if macro.kind == Kind.LOGIC:
            cell_type = cells[member.cell]["type"]
            yield member.cell, logic_bel(cell_type, (x, y), position + member.offset)
        elif macro.kind != Kind.FIXED:
            yield member.cell, f"X{x}/Y{y}/{sites[x, y].bel}"


def _program(work: Path) -> Path:
    """Built on first use, and kept in the user's cache or, failing that, with the project."""
    compiler = gxx.find_compiler()
    digest = hashlib.sha256(repr((compiler, gxx.version(compiler), _FLAGS)).encode())
    for source in sorted(_SOURCES.iterdir()):
        digest.update(source.read_bytes())
    name = f"placer-{digest.hexdigest()[:24]}"
    try:
        return _built(cache_folder() / name, compiler, work)
    except (OSError, RuntimeError):
        return _built(work.resolve() / name, compiler, work)


def _built(program: Path, compiler: Sequence[str], work: Path) -> Path:
    if not program.exists():
        program.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=program.parent) as scratch:
            partial = Path(scratch) / program.name
            _run([*compiler, *_FLAGS, _SOURCES / "main.cpp", "-o", partial], work)
            partial.replace(program)
    return program


def _run(
    command: Sequence[str | Path], work: Path, on_line: Callable[[str], None] = lambda line: None
) -> None:
    log = work / "placer.log"
    status = run_logged(command, log, cwd=work, on_line=on_line)
    if failure := stop_message("the placer", status, search_log(log, ".*?error: (.*)")[:1]):
        raise StepError(failure, log)
