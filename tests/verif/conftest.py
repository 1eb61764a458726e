import json
import re
import shutil
from pathlib import Path

import pytest

import codegen
import spec
from hls import rtl
from hls.project import Project
from verif.__main__ import main

MOCK = Path(__file__).with_name("vitis_mock")
# Small enough to build in seconds, yet with several groups, beats, contexts and lane blocks.
MATRIX = "1 - 0 4 2 0 - -\n- 5 3 1 0 0 0 -\n2 1 - 0 - - 0 0\n0 3 4 - 2 - - 0\n"
SIZES = {"lanes": 12, "contexts": 2, "samples_per_beat": 3, "max_iterations": 40, "vote_window": 8}
# Unlike lengths and widths, punctured bits, columns of several words, and sums of circulants. The
# sums are narrow, so that they saturate within a few iterations.
MODES = """
modes = [
    { standard = "nr-bg2-3-rows4" }, { standard = "nr-bg2-8-rows5" }, { standard = "ccsds-tc-128" }
]
decoder = { architecture = "layered", max_iterations = 4 }
layered = { rows_at_once = 4, sum_bits = 6 }
hardware = { lanes = 4, contexts = 3, samples_per_beat = 4, bits_per_beat = 6 }
"""


@pytest.fixture(scope="session")
def emit_layered(tmp_path_factory):
    def emit(board=None, **changes):
        folder = tmp_path_factory.mktemp("layered")
        (folder / "modes.toml").write_text(MODES)
        design = spec.load(folder / "modes.toml", **changes)
        return codegen.emit(design, folder / "project", board=board).folder

    return emit


@pytest.fixture(scope="session")
def layered(emit_layered):
    project = Project.open(emit_layered())
    rtl.lower(project)
    return project


@pytest.fixture(scope="session")
def emit_small(tmp_path_factory):
    def emit(name="project", board=None, **changes):
        folder = tmp_path_factory.mktemp("small")
        (folder / "small.txt").write_text(MATRIX)
        design = spec.load(str(folder / "small.txt"), z=6, **SIZES | changes)
        codegen.emit(design, folder / name, board=board)
        return folder / name

    return emit


@pytest.fixture(scope="session")
def wrapped_parallel(tmp_path_factory):
    """A parallel core with both wrappers. The last beat of each of its streams is partly empty."""
    folder = tmp_path_factory.mktemp("wrapped")
    (folder / "small.txt").write_text(MATRIX)
    beats = {"samples_per_beat": 20, "bits_per_beat": 20}
    records = {"interface": "dma", "information_bits": True}
    design = spec.load(
        folder / "small.txt", z=6, architecture="parallel", max_iterations=40, **beats, **records
    )
    return codegen.emit(design, folder / "project", board=codegen.load_board("ulx3s-85f")).folder


@pytest.fixture(scope="session")
def lowered(emit_small):
    project = Project.open(emit_small())
    rtl.lower(project)
    return project


@pytest.fixture
def folder(lowered, tmp_path):
    """The core in a mock of Vitis's syn/verilog. Its .dat file can pick a fault."""
    project = lowered
    folder = tmp_path / "solution 1" / "syn" / "verilog"
    folder.mkdir(parents=True)
    for path in project.rtl.iterdir():
        text = re.sub(rf"\bmodule {project.top}\b", "module core", path.read_text())
        (folder / f"inner_{path.name}").write_text(text)
    shutil.copy(MOCK / "regslice_both.v", folder)
    names = {"TOP": project.top, "CORE": "core"}
    for prefix, port in (("IN", "s_axis"), ("OUT", "m_axis")):
        names[f"{prefix}_DATA"] = project.manifest[port]["tdata_bits"]
        names[f"{prefix}_USER"] = project.manifest[port]["tuser_bits"]
    text = re.sub("|".join(names), lambda match: str(names[match[0]]), (MOCK / "top.v").read_text())
    (folder / f"{project.top}.v").write_text(text)
    (folder / f"{project.top}_fault_ROM_AUTO_1R.dat").write_text("00\n")
    return folder


@pytest.fixture
def verif(capsys):
    """Runs the command, and gives its exit status and its results or its error message."""

    def run(*arguments):
        status = main([*map(str, arguments), "--json"])
        out, err = capsys.readouterr()
        return status, err if status == 2 else json.loads(out)

    return run
