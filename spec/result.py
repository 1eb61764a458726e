"""What decoding one frame gives."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """One decoded frame. `bits` is the whole codeword, with the bits that were not sent.

    `vote_ties` counts the bits whose final majority vote was a tie, in the paper's decoder.
    In a cascade, `stage` is 1 if the second decoder gave the result, and `iterations` are those of
    the stage that gave it.
    """

    bits: list[int]
    iterations: int
    syndrome_weight: int
    vote_ties: int = 0
    stage: int = 0

    @property
    def parity_ok(self) -> bool:
        return self.syndrome_weight == 0
