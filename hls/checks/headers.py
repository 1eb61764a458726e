"""No copy of an AMD header may shadow the real one in Vitis."""

import re
from pathlib import Path

from hls.checks.result import Check, verdict
from hls.project import Project

_AMD_HEADERS = ("ap_*.h", "hls_*.h")
_INCLUDE = re.compile(r"""(?:-I|-isystem|-iquote)\s*(?:"([^"]+)"|\{([^}]+)\}|([^\s"}]+))""")
# Each script, and the folder in which Vitis reads its relative paths.
_SCRIPTS = {"run_hls.tcl": "work/vitis", "hls_config.cfg": "."}


def check_headers(project: Project) -> Check:
    folders = [*project.include_dirs, *(f.parent for f in (*project.sources, *project.testbench))]
    for script, base in _SCRIPTS.items():
        if (path := project.folder / script).is_file():
            text = re.sub(r"(?m)^\s*#.*", "", path.read_text(encoding="utf-8", errors="replace"))
            folders += [project.folder / base / "".join(found) for found in _INCLUDE.findall(text)]
    distinct = sorted({Path(folder).resolve() for folder in folders})
    return verdict(
        "include path",
        f"{len(distinct)} folder(s) hold no stand-in for an AMD header",
        (
            f"{header}: Vitis would take this for its own header: move it off the include path"
            for folder in distinct
            for pattern in _AMD_HEADERS
            for header in sorted(folder.glob(pattern))
        ),
    )
