"""The 7 series' block RAMs, as instances of block_ram.v."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spec.support.errors import InputError

MODEL = Path(__file__).with_name("block_ram.v")
DATA_BITS = {"RAMB18E1": 16384, "RAMB36E1": 32768}
_WRITE_MODES = ("READ_FIRST", "WRITE_FIRST", "NO_CHANGE")
_PINS = {
    "CLK": ("CLKARDCLK", "CLKBWRCLK"),
    "EN": ("ENARDEN", "ENBWREN"),
    "RST": ("RSTRAMARSTRAM", "RSTRAMB"),
    "ADDR": ("ADDRARDADDR", "ADDRBWRADDR"),
    "WE": ("WEA", "WEBWE"),
}
Bits = list[Any]  # the lowest first: nets by number, constants as text, and None for open outputs


def as_model(cell: Mapping[str, Any]) -> dict[str, Any]:
    """The same cell, with the model's parameters and pins."""
    kind, values, pins = cell["type"], cell["parameters"], cell["connections"]
    size = DATA_BITS[kind]
    lanes = size // 8192  # the bytes of one port; a simple dual port has those of both
    reads, writes = (
        [int(values[f"{use}_WIDTH_{side}"], 2) for side in "AB"] for use in ("READ", "WRITE")
    )
    clocks = {pins[pin][0] for n, pin in enumerate(_PINS["CLK"]) if reads[n] or writes[n]}
    chained = any(values.get(f"RAM_EXTENSION_{side}", "NONE") != "NONE" for side in "AB")
    if chained or len(clocks) != 1 or "1" in values["DOA_REG"] + values["DOB_REG"]:
        raise InputError(
            f"the netlist chains a {kind}, gives it two clocks or uses its output registers, "
            "and the model of it can do none of these"
        )

    def words(halves: list[tuple[Bits, Bits]], widths: list[int], pad: str | None) -> Bits:
        """Both ports' 72 bits, from the data and parity bits on either side of the primitive."""
        halves = [(_fit(d, 8 * lanes, pad), _fit(p, lanes, pad)) for d, p in halves]
        if max(widths) > 9 * lanes:
            joined = (halves[0][0] + halves[1][0], halves[0][1] + halves[1][1])
            halves = [joined if width else ([], []) for width in widths]
        return [bit for d, p in halves for bit in _fit(d, 64, pad) + _fit(p, 8, pad)]

    def data_pins(way: str) -> list[tuple[Bits, Bits]]:
        return [(pins.get(f"{way}{s}{way}", []), pins.get(f"{way}P{s}{way}P", [])) for s in "AB"]

    def output_value(name: str) -> str:
        """On each side, the parity bits stand just above the data bits."""
        halves = []
        for side, width in zip("AB", reads, strict=True):
            width = 9 * lanes if max(reads) > 9 * lanes else width
            bits, data = list(reversed(values[f"{name}_{side}"])), width - width // 9
            halves.append((bits[:data], bits[data:width]))
        return "".join(reversed(words(halves, reads, "0"))).replace("x", "0")

    def contents(prefix: str, bits: int) -> str:
        rows = (values[f"{prefix}_{row:02X}"].zfill(256) for row in reversed(range(bits // 256)))
        return "".join(rows).replace("x", "0")

    def both(name: str, bits: int) -> Bits:
        return [bit for pin in _PINS[name] for bit in _fit(pins.get(pin, []), bits, "0")]

    modes = [_WRITE_MODES.index(values[f"WRITE_MODE_{side}"].strip()) for side in "AB"]
    return {
        "type": MODEL.stem,
        "parameters": {
            "BITS": f"{size:032b}",
            "INIT": contents("INIT", size),
            "INITP": contents("INITP", size // 8),
            "READ_WIDTH": f"{reads[1]:08b}{reads[0]:08b}",
            "WRITE_WIDTH": f"{writes[1]:08b}{writes[0]:08b}",
            "WRITE_MODE": f"{modes[1]:02b}{modes[0]:02b}",
            "DO_INIT": output_value("INIT"),
            "SRVAL": output_value("SRVAL"),
        },
        "connections": {
            "CLK": list(clocks),
            "EN": both("EN", 1),
            "RST": both("RST", 1),
            "ADDR": both("ADDR", size.bit_length() - 1),
            "WE": both("WE", 8),
            "DI": words(data_pins("DI"), writes, "0"),
            "DO": words(data_pins("DO"), reads, None),
        },
    }


def _fit(bits: Bits, count: int, pad: str | None) -> Bits:
    return [*bits[:count], *[pad] * (count - len(bits))]
