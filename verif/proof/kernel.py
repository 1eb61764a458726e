"""What the proof must know of a kernel's insides, and how it finds a C++ static in the Verilog."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from spec.support.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Kernel:
    """Statics are named `namespace::function::variable`."""

    decoding: str  # a bit for each context
    count: str  # of iterations; {} is the context
    own_limit: str | None = None  # the decoding frame's, where frames bring one
    monitor: Path  # the module `owners`, which says who may use a context
    owners: Mapping[str, str]  # the static on each of that module's inputs
    # Yosys's selections of what becomes a free input. A cut can only add behaviours.
    cuts: tuple[str, ...]


@dataclass(frozen=True)
class Register:
    path: str
    bits: int


def block_names(function: str) -> list[str]:
    """What the open flow may have called the block of `namespace::function`, the surer name first.

    It keeps the namespace where design.json's `blocks` does, as in a core with two kernels.
    """
    return list(dict.fromkeys([function.replace("::", "_"), function.rpartition("::")[2]]))


def find_register(rtl: Path, top: str, static: str) -> Register:
    function, _, variable = static.rpartition("::")
    names = block_names(function)
    block = next((name for name in names if (rtl / f"{top}_{name}.v").is_file()), names[-1])
    path = rtl / f"{top}_{block}.v"
    text = path.read_text("utf-8", errors="replace") if path.is_file() else ""
    found = re.findall(rf"\breg \[(\d+):0\] ({variable}(?:_v\d+)?)\b", text)
    if len(found) != 1:
        raise InputError(
            f"{path}: the proof watches the static `{variable}` of `{function}`, and finds "
            f"{len(found)} such registers: it needs the open flow's Verilog of a project from "
            "this release; drop --rtl, or emit the project again"
        )
    return Register(f"{block}_block.{found[0][1]}", int(found[0][0]) + 1)
