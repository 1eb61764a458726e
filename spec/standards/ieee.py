"""The LDPC codes of IEEE 802.16e and 802.11n."""

from spec.code import EMPTY, BaseMatrix, Code
from spec.resources import data_file
from spec.standards.entry import Entry

BLOCK_COLUMNS = 24
WIMAX_TABLE_Z = 96
WIMAX_SIZES = range(24, WIMAX_TABLE_Z + 1, 4)


def names() -> list[str]:
    wimax = [
        f"wimax-{BLOCK_COLUMNS * z}-{rate}"
        for rate in data_file("shifts")["wimax"]
        for z in WIMAX_SIZES
    ]
    return wimax + [f"wifi-{name}" for name in data_file("shifts")["wifi"]]


def entry(name: str) -> Entry:
    standard, length, rate = name.split("-")
    n = int(length)
    z = n // BLOCK_COLUMNS
    m = z * len(_table(name))
    number = "802.16e" if standard == "wimax" else "802.11n"
    return Entry(n, m, z, n - m, n, f"IEEE {number}, rate {rate[1]}/{rate[2:].upper()}", "lanes")


def code(name: str) -> Code:
    standard, _, rate = name.split("-")
    z = entry(name).z

    def scaled(shift: int) -> int:
        if standard == "wifi" or rate == "r23a":
            return shift % z
        return shift * z // WIMAX_TABLE_Z

    shifts = tuple(
        tuple(EMPTY if word == "-" else scaled(int(word)) for word in line.split())
        for line in _table(name)
    )
    return Code.from_base(BaseMatrix(z, shifts), name)


def _table(name: str) -> list[str]:
    standard, length, rate = name.split("-")
    text: str = data_file("shifts")[standard][rate if standard == "wimax" else f"{length}-{rate}"]
    return text.splitlines()
