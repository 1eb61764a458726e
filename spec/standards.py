"""The LDPC codes of IEEE 802.16e and 802.11n."""

import tomllib
from functools import cache
from importlib import resources

from .code import EMPTY, BaseMatrix, Code

BLOCK_COLUMNS = 24
WIMAX_TABLE_Z = 96
WIMAX_SIZES = range(24, WIMAX_TABLE_Z + 1, 4)


@cache
def _tables() -> dict[str, dict[str, str]]:
    return tomllib.loads((resources.files("spec") / "data" / "shifts.toml").read_text("utf-8"))


def code_names() -> list[str]:
    wimax = [
        f"wimax-{BLOCK_COLUMNS * z}-{rate}" for rate in _tables()["wimax"] for z in WIMAX_SIZES
    ]
    return wimax + [f"wifi-{name}" for name in _tables()["wifi"]]


@cache
def standard_code(name: str) -> Code:
    standard, length, rate = name.split("-")
    z = int(length) // BLOCK_COLUMNS

    def scaled(shift: int) -> int:
        if standard == "wifi" or rate == "r23a":
            return shift % z
        return shift * z // WIMAX_TABLE_Z

    table = _tables()[standard][rate if standard == "wimax" else f"{length}-{rate}"]
    shifts = tuple(
        tuple(EMPTY if word == "-" else scaled(int(word)) for word in line.split())
        for line in table.splitlines()
    )
    return Code.from_base(BaseMatrix(z, shifts), name)
