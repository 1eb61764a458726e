"""design.json: all that a tool needs to know about an emitted project."""

import re
from dataclasses import replace
from typing import Any

import spec
from codegen.plan.core import Core
from codegen.plan.streams import describe_streams
from spec.resources import generator

FORMAT = "hars-design"
VERSION = 1


def make_manifest(core: Core) -> dict[str, Any]:
    """The manifest of the bare core, without the DMA interface or a board."""
    design, code = core.design, core.design.code
    decodes = core.role == "decoder"
    top = "hars_" + re.sub(r"[^A-Za-z0-9]+", "_", design.name).rstrip("_")
    return {
        "format": FORMAT,
        "version": VERSION,
        "generator": generator(),
        "name": design.name,
        "top": top,
        "role": core.role,
        "code": {"n": code.n, "m": code.m, "z": code.base and code.base.z},
        "hardware": {
            "architecture": core.kernel,
            "title": core.title,
            **core.hardware,
            "iteration_clocks": max(mode.iteration_clocks for mode in core.modes),
            "load_clocks": max(mode.load_clocks for mode in core.modes),
            "frames_in_flight": core.frames_in_flight,
            "in_order": core.in_order,
            "mapping": core.mapping,
            "least_area": list(core.least_area),
            "shrink_by": list(core.shrink_by),
            "part": design.hardware.part,
            "clock_mhz": design.hardware.clock_mhz,
        },
        "estimate": core.estimate,
        "interface": "stream",
        **describe_streams(core),
        "paper_decoder": decodes and _is_paper_decoder(design),
        "notes": design.notes if decodes else [],
        "sources": [f"src/{top}.cpp"],
        "include_dirs": ["src"],
        "testbench": ["tb/bench.cpp"],
        "vectors": "tb/vectors.txt",
        "blocks": core.blocks,
        "design": spec.to_dict(design),
    }


def _is_paper_decoder(design: spec.Design) -> bool:
    paper = spec.load("wimax")
    parameters = replace(design.parameters, calibrated_for=paper.parameters.calibrated_for)
    return paper == replace(design, name=paper.name, hardware=paper.hardware, parameters=parameters)
