"""The files of the test system: an HLS project in a folder of the core's."""

import json
from collections.abc import Mapping
from typing import Any

import jinja2

from codegen.tester import protocol
from codegen.tester.conversation import conversation
from codegen.tester.plan import FOLDER, last_output_beats, memory_depths, tester_manifest
from codegen.vectors import Vector


def tester_files(
    environment: jinja2.Environment,
    values: Mapping[str, Any],
    headers: Mapping[str, str],
    vectors: list[Vector],
) -> dict[str, str]:
    """Text by path in the core's project, whose templates got `values`."""
    core, tester = values["core"], values["manifest"]["tester"]
    manifest, top = tester_manifest(core, tester), tester["top"]
    own = {
        "manifest": manifest,
        "tester": tester,
        "protocol": protocol,
        "depths": memory_depths(core, tester["frames"]),
        "last_output_beats": last_output_beats(core),
        "conversation": list(conversation(core, tester, vectors, values["patience"])),
    }
    templates = {
        "run_hls.tcl": "run_hls.tcl.j2",
        "hls_config.cfg": "hls_config.cfg.j2",
        f"src/{top}.cpp": "tester/top.cpp.j2",
        f"src/{top}.h": "tester/top.h.j2",
        "src/tester_config.h": "tester/tester_config.h.j2",
        "tb/bench.cpp": "tester/bench.cpp.j2",
        "tb/vectors.txt": "tester/vectors.txt.j2",
    }
    files = {
        path: environment.get_template(name).render({**values, **own})
        for path, name in templates.items()
    }
    files |= {**headers, "design.json": json.dumps(manifest, indent=2) + "\n"}
    return {f"{FOLDER}/{path}": text for path, text in files.items()}
