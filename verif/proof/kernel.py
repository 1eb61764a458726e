"""What the proof must know of a kernel's insides. Statics are named as in statics.py."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Monitor(NamedTuple):
    """A SystemVerilog module, and the static on each of its inputs.

    Those in `optional` are zero in some designs, where the open flow leaves them out.
    """

    source: Path
    registers: Mapping[str, str]
    optional: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Kernel:
    name: str  # its C++ namespace
    count: str  # of iterations; {} is the context
    own_limit: str | None = None  # the frame's, where frames bring one
    owners: Monitor  # the module NAME_owners, which says who may use a context, and which decode
    # What becomes a free input: Yosys's selections, and statics. A cut can only add behaviours.
    cuts: tuple[str, ...] = ()
    cut_statics: tuple[str, ...] = ()
