"""A board: its part, its oscillator and the few pins that the test system uses."""

import difflib
import re
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

from spec.design_file import line_of, read_settings
from spec.schema import check_keys
from spec.settings import fitting_name
from spec.support import ecp5
from spec.support.errors import InputError, SettingError, require, require_range
from spec.support.given import AnyPath, as_path

FORMAT = "hars-board"
VERSION = 1
FOLDER = Path(str(resources.files("hls") / "board"))

_PINS = ("clock", "clock_n", "uart_rx", "uart_tx", "reset", "reset_n", "led")
_SCHEMA: dict[str, Any] = {
    "format": str,
    "version": int,
    "part": str,
    "block_rams": int,
    "oscillator_mhz": float,
    "baud": int,
    "io_standard": str,
    "config_voltage": float,
    "programmer": str,
    "pins": {**dict.fromkeys(_PINS, str), "high": [str]},
}
_REQUIRED = {
    "part": '"xc7a35tcpg236-1"',
    "block_rams": "50",
    "oscillator_mhz": "100",
    "pins.clock": '"W5"',
    "pins.uart_rx": '"B18"',
    "pins.uart_tx": '"A18"',
}
_BITS_OF_BLOCK_RAM = {"amd": 36 << 10, "ecp5": 18 << 10}
_IO_STANDARD = r"[A-Z][A-Z0-9_]{2,23}"


class Pin(NamedTuple):
    site: str
    io_standard: str


@dataclass(frozen=True, kw_only=True)
class Board:
    """`pins` are by the shell's port names. `programmer` is the board's name in openFPGALoader."""

    name: str
    part: str
    block_rams: int
    oscillator_mhz: float
    pins: dict[str, Pin]
    baud: int = 1_000_000
    config_voltage: float | None = None
    programmer: str | None = None

    def __post_init__(self) -> None:
        known = ecp5.ecp5_part(self.part) or re.fullmatch(r"x[acq][a-z0-9_-]{4,60}", self.part)
        remedy = f"give a whole part name, such as xc7a35tcpg236-1 or {ecp5.EXAMPLE}"
        require(bool(known), "part", self.part, remedy)
        require_range("block_rams", self.block_rams, 1, 10_000)
        require_range("oscillator_mhz", self.oscillator_mhz, 10, 400)
        require_range("baud", self.baud, 1200, 12_000_000)
        volts = self.config_voltage
        valid = volts in (None, 1.5, 1.8, 2.5, 3.3)
        require(valid, "config_voltage", volts, "use 1.5, 1.8, 2.5 or 3.3")
        plain = re.fullmatch(r"\w[\w-]{0,63}", self.programmer or "none", re.ASCII)
        remedy = "give a name from `openFPGALoader --list-boards`"
        require(bool(plain), "programmer", self.programmer, remedy)

    @property
    def family(self) -> str:
        return "ecp5" if ecp5.ecp5_part(self.part) else "amd"

    @property
    def block_ram_bits(self) -> int:
        """What the whole part's block RAM holds, parity bits included."""
        return self.block_rams * _BITS_OF_BLOCK_RAM[self.family]


def board_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def load_board(source: AnyPath) -> Board:
    """A board that comes with hars, or a board file."""
    path = FOLDER / f"{source}.toml" if source in board_names() else as_path(source, "board")
    if not path.exists():
        close = difflib.get_close_matches(str(source).lower(), board_names(), n=1)
        hint = f"did you mean {close[0]}?" if close else f"use {', '.join(board_names())} or a file"
        raise InputError(f"{source}: no such board or board file: {hint}")
    settings, text = read_settings(path)
    try:
        return _from_settings(settings, fitting_name(path.stem))
    except InputError as error:
        line = line_of(text, error.key) if isinstance(error, SettingError) else None
        raise InputError(f"{path}{f', line {line}' if line else ''}: {error}") from None


def _from_settings(settings: dict[str, Any], name: str) -> Board:
    kind, version = settings.pop("format", FORMAT), settings.get("version", VERSION)
    require(kind == FORMAT, "format", kind, f'not a board file, whose format is "{FORMAT}"')
    is_newer = isinstance(version, int) and version != VERSION
    require(not is_newer, "version", version, f"this release reads {VERSION}: upgrade hars")
    check_keys(settings, _SCHEMA)
    settings.pop("version", None)
    table = settings.pop("pins", {})
    given = {*settings, *(f"pins.{port}" for port in table)}
    for key, example in _REQUIRED.items():
        if key not in given:
            place = "under" if key.startswith("pins.") else "above"
            wanted = f"{key.removeprefix('pins.')} = {example}"
            raise InputError(f"{key} is missing: {place} [pins], add a line such as {wanted}")
    standard = settings.pop("io_standard", "LVCMOS33").strip().upper()
    is_standard = bool(re.fullmatch(_IO_STANDARD, standard))
    require(is_standard, "io_standard", standard, "give an I/O standard such as LVCMOS33")
    part = settings.pop("part").strip()
    part = part.upper() if ecp5.ecp5_part(part) else part.lower()
    board = Board(name=name, part=part, pins=_pins(table, standard), **settings)
    if "clock_n" in table and board.family == "ecp5":
        remedy = "leave it out: on the ECP5 a differential I/O standard on clock takes the pair"
        raise SettingError("pins.clock_n", table["clock_n"], remedy)
    return board


def _pins(table: dict[str, Any], standard: str) -> dict[str, Pin]:
    texts = {port: table[port] for port in _PINS if port in table}
    texts |= {f"high_{index}": text for index, text in enumerate(table.get("high", ()))}
    pins: dict[str, Pin] = {}
    users: dict[str, str] = {}
    for port, text in texts.items():
        key = f"pins.{port if port in _PINS else 'high'}"
        match = re.fullmatch(
            rf"([A-Z]{{0,2}}[0-9]{{1,3}})(?:[\s,]+({_IO_STANDARD}))?", text.strip().upper()
        )
        if not match:
            raise SettingError(key, text, 'give a pin such as "E3", or "E3 LVCMOS18"')
        require(match[1] not in users, key, text, f"{users.get(match[1])} has this pin: change one")
        users[match[1]] = key
        pins[port] = Pin(match[1], match[2] or standard)
    both = "reset" in pins and "reset_n" in pins
    require(not both, "pins.reset_n", table.get("reset_n"), "keep either reset or reset_n")
    if "clock_n" in pins:
        paired = pins["clock"].io_standard.startswith(("LVDS", "DIFF_"))
        require(paired, "pins.clock", table["clock"], 'add the pair\'s standard, as in "E3 LVDS"')
        pins["clock_n"] = Pin(pins["clock_n"].site, pins["clock"].io_standard)
    return pins
