"""What decoding gives, frame by frame and in sum."""

from dataclasses import astuple, dataclass, field, fields
from typing import Self

import numpy as np

from ref.arrays import Array


@dataclass(frozen=True, eq=False)
class Decoded:
    """The fields of `spec.Result`, with a row per frame, and the initial syndrome weight."""

    bits: Array
    iterations: Array
    syndrome_weight: Array
    s0: Array
    stage: Array = field(default_factory=lambda: np.zeros(0, np.int32))

    @property
    def parity_ok(self) -> Array:
        ok: Array = self.syndrome_weight == 0
        return ok

    @staticmethod
    def empty(frames: int, n: int) -> "Decoded":
        return Decoded(np.zeros((frames, n), np.uint8), *np.zeros((4, frames), np.int32))


@dataclass(frozen=True)
class Counts:
    """Sums over frames; `+` joins two runs. An undetected error is a wrong, valid codeword."""

    frames: int = 0
    bits: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    undetected_errors: int = 0
    information_bit_errors: int = 0
    iterations: int = 0
    squared_bit_errors: int = 0
    squared_iterations: int = 0
    information_frame_errors: int = 0

    def __add__(self, other: Self) -> "Counts":
        return Counts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def ber(self) -> float:
        """Over all bits of the codeword, as in the paper."""
        return self.bit_errors / max(self.bits, 1)

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def mean_iterations(self) -> float:
        return self.iterations / max(self.frames, 1)


@dataclass(frozen=True, eq=False)
class Outcomes:
    """An entry per simulated frame."""

    iterations: Array
    syndrome_weight: Array
    s0: Array
    bit_errors: Array
    information_bit_errors: Array

    @staticmethod
    def empty(frames: int) -> "Outcomes":
        return Outcomes(*np.zeros((len(fields(Outcomes)), frames), np.int32))

    def __len__(self) -> int:
        return len(self.iterations)

    def __getitem__(self, frames: slice) -> "Outcomes":
        return Outcomes(*(getattr(self, each.name)[frames] for each in fields(self)))

    def record(self, decoded: Decoded, sent: Array, is_information: Array) -> None:
        wrong = decoded.bits != sent
        self.iterations[:], self.syndrome_weight[:] = decoded.iterations, decoded.syndrome_weight
        self.s0[:], self.bit_errors[:] = decoded.s0, wrong.sum(axis=1)
        self.information_bit_errors[:] = (wrong & is_information).sum(axis=1)

    def counts(self, n: int) -> Counts:
        failed = np.flatnonzero(self.bit_errors)
        errors = self.bit_errors[failed].astype(np.int64)
        iterations = self.iterations.astype(np.int64)
        return Counts(
            frames=len(self),
            bits=len(self) * n,
            bit_errors=int(errors.sum()),
            frame_errors=len(failed),
            undetected_errors=int((self.syndrome_weight[failed] == 0).sum()),
            information_bit_errors=int(self.information_bit_errors[failed].sum()),
            iterations=int(iterations.sum()),
            squared_bit_errors=int(errors @ errors),
            squared_iterations=int(iterations @ iterations),
            information_frame_errors=int(np.count_nonzero(self.information_bit_errors)),
        )
