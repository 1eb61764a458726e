"""design.json: all that a tool needs to know about an emitted project.

The classes mirror the file's keys. `_completed` alone knows what earlier releases left out.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal

import msgspec

from spec.support.errors import InputError
from spec.support.stored import read_stored

MANIFEST = "design.json"
FORMAT = "hars-design"
VERSION = 1
_REMEDY = "emit the project again"

Count = Annotated[int, msgspec.Meta(ge=0)]
Positive = Annotated[int, msgspec.Meta(ge=1)]
Megahertz = Annotated[float, msgspec.Meta(gt=0)]
# These go into C++ and into tools' scripts.
Identifier = Annotated[str, msgspec.Meta(pattern=r"^[A-Za-z_]\w*\Z")]
PlainPath = Annotated[str, msgspec.Meta(pattern=r"^[\w./-]+\Z")]
Paths = Annotated[tuple[str, ...], msgspec.Meta(min_length=1)]


@dataclass(frozen=True)
class UserField:
    """A field of TUSER."""

    lsb: Count
    bits: Positive

    def read(self, tuser: int) -> int:
        return tuser >> self.lsb & (1 << self.bits) - 1


@dataclass(frozen=True)
class RecordField:
    """A field of a DMA record. `offset` is in bytes, and an array has a `count`."""

    offset: Count
    type: str
    count: Count | None = None


@dataclass(frozen=True, kw_only=True)
class Port:
    """An AXI4-Stream port. `beats` is the length of a frame of the first mode."""

    tdata_bits: Positive
    beats: Positive
    sample_bits: Count = 0
    # A core's own streams. Which fields TUSER has depends on the core.
    samples_per_beat: Count = 0
    bits_per_beat: Count = 0
    tuser_bits: Count = 0
    tuser: dict[str, UserField] = field(default_factory=dict)
    # DMA records. `positions` are the code bits that a result holds, unless it holds all.
    record_bytes: Count = 0
    record: dict[str, RecordField] = field(default_factory=dict)
    bits: Count = 0
    positions: tuple[Count, ...] | None = None

    def pack_tuser(self, **values: int) -> int:
        """TUSER with these fields set. A field that the port lacks may only be 0."""
        return sum(value << self.tuser[name].lsb for name, value in values.items() if value)

    def unpack_tuser(self, tuser: int) -> dict[str, int]:
        return {name: bits.read(tuser) for name, bits in self.tuser.items()}


@dataclass(frozen=True, kw_only=True)
class Shape:
    """The size of a parity-check matrix. `z` is that of its circulants, if it has any."""

    n: Positive
    m: Positive
    z: Positive | None


@dataclass(frozen=True, kw_only=True)
class Mode(Shape):
    """One of a core's codes. A frame has `samples` going in and `bits` coming out.

    The beats are those of the core's own streams, also behind a DMA interface.
    """

    name: str
    k: Positive | None = None  # of an encoder: the information bits in its samples
    samples: Positive
    bits: Positive
    input_beats: Positive
    output_beats: Positive
    iteration_clocks: Positive
    load_clocks: Positive


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """The core, in terms that spare the tools from knowing its architecture."""

    architecture: str
    title: str  # the core and its size, in a few words
    iteration_clocks: Positive  # of the slowest mode, while the core is kept busy
    frames_in_flight: Positive
    in_order: bool  # whether results leave in the order in which the frames came
    # What limits place and route: the depth of the logic, or the number of wires.
    mapping: Literal["short-paths", "few-wires"]
    least_area: tuple[str, ...] = ()  # C++ functions that `hls synth` maps for the fewest LUTs
    shrink_by: tuple[str, ...]  # keys of [hardware] whose lower values make the core smaller
    load_clocks: Positive
    part: str
    clock_mhz: Megahertz
    lanes: Positive = 1
    groups: Positive = 1
    contexts: Positive = 1
    slots: tuple[Count, ...] = ()


@dataclass(frozen=True, kw_only=True)
class InnerCore:
    """The core behind a DMA interface."""

    s_axis: Port
    m_axis: Port


@dataclass(frozen=True, kw_only=True)
class Board:
    name: str
    part: str
    family: str
    clock_mhz: Megahertz
    baud: Positive
    clocks_per_bit: Positive
    block_ram_bits: Count
    programmer: str | None = None
    top: Identifier
    verilog: tuple[PlainPath, ...]
    constraints: PlainPath


@dataclass(frozen=True, kw_only=True)
class Tester:
    """The on-board test system, which is a project of its own in `folder`."""

    folder: PlainPath
    top: Identifier
    frames: Positive
    fingerprint: Annotated[str, msgspec.Meta(pattern=r"^[0-9a-f]{8}\Z")]


@dataclass(frozen=True, kw_only=True)
class Manifest:
    generator: str
    name: str
    top: Identifier
    role: Literal["decoder", "encoder"] = "decoder"
    code: Shape  # of the first mode
    hardware: Hardware
    modes: Annotated[tuple[Mode, ...], msgspec.Meta(min_length=1)]
    estimate: dict[str, float] | None = None  # `lut`, `ff`, `bram36` and `dsp` on the 7 series
    interface: Literal["stream", "dma"] = "stream"
    s_axis: Port
    m_axis: Port
    core: InnerCore | None = None
    paper_decoder: bool = False
    notes: tuple[str, ...] = ()
    sources: Paths
    include_dirs: Paths
    testbench: Paths
    vectors: str
    blocks: dict[str, str]  # by C++ function, the name under which its resources are reported
    design: dict[str, Any]  # for `spec.from_dict`
    board: Board | None = None
    tester: Tester | None = None
    tester_of: str | None = None  # in a test system's own manifest: the folder of its core
    files: dict[str, str] = field(default_factory=dict)  # SHA-256 by path, as emitted

    @property
    def dma(self) -> bool:
        return self.interface == "dma"

    @property
    def bare(self) -> "Manifest":
        """The same core without its DMA interface."""
        if self.core is None:
            return self
        s_axis, m_axis = self.core.s_axis, self.core.m_axis
        return replace(self, s_axis=s_axis, m_axis=m_axis, interface="stream", core=None)


def read_manifest(folder: str | Path) -> Manifest:
    """The manifest of the project in this folder."""
    path = Path(folder, MANIFEST)
    return parse_manifest(read_stored(path, FORMAT, _REMEDY, VERSION), path)


def parse_manifest(stored: Mapping[str, Any], source: str | Path = MANIFEST) -> Manifest:
    """The manifest for the contents of a design.json of any release."""
    try:
        manifest = msgspec.convert(_completed(stored), Manifest)
    except msgspec.ValidationError as error:
        raise InputError(f"{source}: {_problem(str(error), stored)}: {_REMEDY}") from None
    if manifest.dma != (manifest.core is not None):
        raise InputError(f"{source}: `interface` and `core` disagree: {_REMEDY}")
    for key, name in _paths(manifest):
        path = PurePosixPath(name)
        # A test system shares the sources of the core, in whose folder it lies.
        shared = manifest.tester_of is not None and name == "../src"
        if (path.is_absolute() or ".." in path.parts) and not shared:
            raise InputError(f"{source}: {key} = {name!r} leaves the project: {_REMEDY}")
    return manifest


def _paths(manifest: Manifest) -> list[tuple[str, str]]:
    board, tester = manifest.board, manifest.tester
    lists = {
        "sources": manifest.sources,
        "include_dirs": manifest.include_dirs,
        "testbench": manifest.testbench,
        "vectors": (manifest.vectors,),
        "board": (*board.verilog, board.constraints) if board else (),
        "tester": (tester.folder,) if tester else (),
    }
    return [(key, name) for key, names in lists.items() for name in names]


def _completed(stored: Mapping[str, Any]) -> dict[str, Any]:
    """With the keys that earlier releases did not write. Damage is left for the caller to name."""

    def table(holder: Mapping[str, Any], key: str) -> dict[str, Any]:
        value = holder.get(key)
        return value if isinstance(value, dict) else {}

    data = dict(stored)
    if "tester_of" in data:
        data = {port: {"tdata_bits": 8, "beats": 1} for port in ("s_axis", "m_axis")} | data
    if hardware := table(data, "hardware"):
        data["hardware"] = hardware = hardware | _hardware_defaults(hardware) | hardware
    code, core = table(data, "code"), table(data, "core") or data
    only_mode = code | {
        "name": table(table(data, "design"), "code").get("name", data.get("name")),
        "samples": code.get("n"),
        "bits": code.get("n"),
        "input_beats": table(core, "s_axis").get("beats"),
        "output_beats": table(core, "m_axis").get("beats"),
        **{key: hardware.get(key) for key in ("iteration_clocks", "load_clocks")},
    }
    # Last, so that damage is found in the file's own keys before it is found in these copies.
    return data | {"modes": data.get("modes", [only_mode])}


def _hardware_defaults(hardware: Mapping[str, Any]) -> dict[str, Any]:
    lanes, groups, contexts = (hardware.get(key) for key in ("lanes", "groups", "contexts"))
    shared = {"iteration_clocks": groups, "frames_in_flight": contexts}
    if hardware.get("architecture") == "parallel":
        title = "parallel, this project's variant of HARS"
        return shared | {"title": title, "in_order": True, "mapping": "few-wires", "shrink_by": []}
    return shared | {
        "architecture": "lanes",
        "title": f"lanes {lanes}, groups {groups}, contexts {contexts}",
        "in_order": contexts == 1,
        "mapping": "short-paths",
        "shrink_by": ["lanes", "contexts"],
    }


def _problem(complaint: str, stored: Mapping[str, Any]) -> str:
    """msgspec's complaint, led by the key and its value."""
    problem, _, where = complaint.partition(" - at `$.")
    key, value = where.rstrip("`"), stored
    problem = problem[0].lower() + problem[1:]
    try:
        for step in re.findall(r"\w+", key):
            value = value[int(step) if step.isdigit() else step]  # type: ignore[index]
    except (LookupError, TypeError):
        return f"`{key}` is damaged ({problem})"
    if isinstance(value, dict):
        return f"`{key}` is damaged ({problem})" if key else f"damaged ({problem})"
    return f"{key} = {value!r:.80} is damaged ({problem})"
