"""Designs that come with the project."""

import difflib
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from spec import peg
from spec.architectures import ALGORITHMS, algorithm_named
from spec.code import Code
from spec.design import Design, Hardware
from spec.lanes.defaults import PAPER_PEGREG, PAPER_WIMAX, WIMAX_CODE, parameters_for
from spec.resources import data_file
from spec.standards import code_names, dimensions, is_standard, nr, standard_code

PEGREG_N, PEGREG_M, PEGREG_WEIGHT = 1008, 504, 3

_DESCRIPTIONS = {
    "wimax": "the paper's decoder",
    "wimax-small": "wimax in less logic",
    "wimax-fast": "wimax in fewer clocks",
    "wimax-tuned": "wimax with fewer errors",
    "wimax-parallel": "this project's variant, a node for each bit",
    "wimax-layered": "layered min-sum on the paper's code",
    "wimax-cascade": "wimax-parallel, with wimax-layered behind it",
    "wifi": "all twelve IEEE 802.11n codes in one layered core",
    "pegreg": "the paper's other decoder; simulation only",
    "pegreg-parallel": "the variant on pegreg's code",
}


class PresetRow(NamedTuple):
    """`n` counts the bits that are sent. `z` is None for a code without circulants."""

    name: str
    n: int
    k: int
    z: int | None
    description: str


def preset_names() -> list[str]:
    return [*_DESCRIPTIONS, *code_names()]


def is_preset(name: object) -> bool:
    """Beyond the listed names, those of 5G NR codes with fewer parity rows."""
    return isinstance(name, str) and (name in _DESCRIPTIONS or is_standard(name))


def preset_rows() -> list[PresetRow]:
    """A line about each preset, without building any matrix."""
    rows = []
    for name in preset_names():
        if name.startswith("pegreg"):
            rows.append(PresetRow(name, PEGREG_N, PEGREG_N - PEGREG_M, None, _DESCRIPTIONS[name]))
            continue
        longest = "wifi-1944-r56" if name == "wifi" else WIMAX_CODE
        code = dimensions(longest if name in _DESCRIPTIONS else name)
        description = _DESCRIPTIONS.get(name, code.description)
        rows.append(PresetRow(name, code.sent, code.k, code.z, description))
    return rows


def preset_table() -> tuple[list[list[str]], list[str]]:
    """The same for people, with a line for a whole family of lifting sizes; and notes on it."""
    lines = {}
    for name, n, k, z, description in preset_rows():
        if z and is_standard(name) and (family := dimensions(name).family):
            lines[family] = [family, f"{n // z} Z", f"{k // z} Z", "", description]
        else:
            lines[name] = [name, str(n), str(k), str(z or "-"), description]
    notes = [
        "N counts the bits that are sent.",
        f"For 5G NR, as in nr-bg1-96, Z is one of {' '.join(map(str, nr.lifting_sizes()))}. "
        "--parity-rows R, or a name such as nr-bg1-96-rows8, keeps the first R rows of the graph.",
    ]
    return list(lines.values()), notes


@cache
def preset(name: str) -> Design:
    stem, _, architecture = name.rpartition("-")
    if architecture in ALGORITHMS:
        return new_design(name, architecture, preset(stem).modes)
    if name == "wifi":
        modes = [standard_code(code) for code in code_names() if code.startswith("wifi-")]
        return new_design(name, "layered", modes)
    if name == "pegreg":
        code = peg.grow(PEGREG_N, PEGREG_M, PEGREG_WEIGHT, seed=1, name="peg-1008")
        return Design(name=name, code=code, parameters=PAPER_PEGREG)
    if name not in _DESCRIPTIONS:
        return new_design(name, dimensions(name).architecture, [standard_code(name)])
    code, sizes = standard_code(WIMAX_CODE), data_file("sizes")
    return Design(
        name=name,
        code=code,
        parameters=parameters_for(code) if name == "wimax-tuned" else PAPER_WIMAX,
        hardware=Hardware(**sizes.get(name, sizes["wimax"])),
    )


def new_design(name: str, architecture: str, modes: Sequence[Code]) -> Design:
    """An architecture's default decoder for these codes."""
    algorithm = algorithm_named(architecture)
    rules: dict[str, Any] = {"parameters": parameters_for(modes[0])}
    rules[algorithm.field] = algorithm.rule_for(modes)
    return Design(
        name=name,
        code=modes[0],
        other_modes=tuple(modes[1:]),
        max_iterations=algorithm.default_iterations,
        vote_window=min(Design.vote_window, algorithm.default_iterations),
        **rules,
    )


def suggestion(name: str, names: Sequence[str] = ()) -> str:
    close = difflib.get_close_matches(name.lower(), names or preset_names(), n=3)
    listing = "`python -m codegen --list` shows the presets"
    return f"did you mean {' or '.join(close)}? {listing}" if close else listing
