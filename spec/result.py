"""What decoding one frame gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """`bits` is the whole codeword, with the bits that were not sent.

    `vote_ties` counts the bits whose terminal vote was a tie.
    """

    bits: list[int]
    iterations: int
    syndrome_weight: int
    vote_ties: int = 0

    @property
    def parity_ok(self) -> bool:
        return self.syndrome_weight == 0
