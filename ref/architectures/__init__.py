"""A folder for each architecture, and the table that finds it.

In a folder, `engine.py` is an `Engine` and `method.py` is a `ref.calibration.method.Method`.
They are imported on first use, because they build on the modules that ask for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from spec import Design, InputError

if TYPE_CHECKING:
    from ref.arrays import Array
    from ref.calibration.method import Method
    from ref.engines.algorithm import Algorithm

FOLDERS = {
    "lanes": "ref.architectures.lanes",
    "parallel": "ref.architectures.parallel",
    "layered": "ref.architectures.layered",
    "cascade": "ref.architectures.cascade",
}


class Engine(Protocol):
    """What the simulator asks of an architecture."""

    def algorithm(self, design: Design) -> "Algorithm":
        """The design's own decoder, equal to `spec.decode` bit for bit."""

    def quantize(self, design: Design, real: "Array") -> "Array":
        """`Design.quantize` for an array of doubles. The result has 16-bit integers."""

    def dequantize(self, design: Design, samples: "Array") -> "Array":
        """The real samples that these integers stand for."""


def engine_of(design: Design) -> Engine:
    engine: Engine = _module(design, "engine")
    return engine


def method_of(design: Design) -> "Method":
    method: Method = _module(design, "method")
    return method


def _module(design: Design, name: str) -> Any:
    if design.architecture not in FOLDERS:
        raise InputError(
            f"the simulator has no architecture {design.architecture!r}: "
            f"choose from {', '.join(FOLDERS)}"
        )
    return import_module(f"{FOLDERS[design.architecture]}.{name}")
