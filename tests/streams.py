"""Frames through a project's Verilog, with nothing expected of them: it returns what comes out."""

import subprocess
from pathlib import Path

import numpy as np

import codegen
from hls import rtl
from hls.project import Project
from hls.tools import verilator


def through_rtl(folder, rows, modes):
    """The results of a core with the stream interface, in the order of the frames."""
    project = Project.open(folder)
    program = verilator.Program(
        top=project.top,
        verilog=[project.folder / name for name in rtl.ensure(project)["outputs"]],
        harness=Path(__file__).with_suffix(".cpp"),
        flags=["-O0"],
    )
    sizes = [port.tdata_bits // 8 for port in (project.info.s_axis, project.info.m_axis)]
    output = subprocess.check_output(
        [verilator.build(program, project.work("streams")), *map(str, (*sizes, len(rows)))],
        input=codegen.pack(project.manifest, rows, modes=modes).tobytes(),
    )
    beats = np.frombuffer(output, [("tdata", "u1", sizes[1]), ("tuser", "<u8"), ("tlast", "?")])
    tdata = [int.from_bytes(word.tobytes(), "little") for word in beats["tdata"]]
    results = codegen.unpack(project.manifest, {"tdata": tdata, "tuser": beats["tuser"]})
    return type(results)(*(field[np.argsort(results.id)] for field in results))
