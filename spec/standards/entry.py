"""What is known of a standard code before its matrix is built."""

from typing import NamedTuple


class Entry(NamedTuple):
    """H has `m` rows and `n` columns. A frame has `k` information bits, and `sent` on the link.

    `architecture` is that of the code's preset. Codes with the same `family` are listed as one.
    """

    n: int
    m: int
    z: int
    k: int
    sent: int
    description: str
    architecture: str
    family: str = ""
