"""What the simulator is timed against: plain scalar C, and the `ldpc` package's min-sum."""

import ctypes
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import ref
from ref.architectures.lanes.engine import BitFlipping
from ref.arrays import Array
from ref.engines.native import Structure
from ref.engines.perturbations import lfsr_perturbations
from ref.link.channel import noise_sigma
from spec import Design

SCALAR_COMMAND = ("cc", "-O3", "-shared", "-fPIC")
_INTEGERS = "n m max_iterations vote_window theta_0 theta_reset y_max rho_max"
_LISTS = ("checks", "checks_of_bit", "equations")


class _Lists(Structure):
    _fields_ = (("starts", ctypes.c_void_p), ("items", ctypes.c_void_p))


class _Decoder(Structure):
    _fields_ = (
        *((name, ctypes.c_int32) for name in _INTEGERS.split()),
        *((name, _Lists) for name in _LISTS),
        *(
            (name, ctypes.c_void_p)
            for name in ("w", "alpha", "decay", "amplitude", "perturbations")
        ),
    )


def _lists(lists: Sequence[Sequence[int]]) -> _Lists:
    return _Lists(
        starts=np.cumsum([0, *map(len, lists)], dtype=np.int32),
        items=np.array([item for items in lists for item in items], np.int32),
    )


def _pointer(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Scalar:
    """simulator_scalar.c, built in `folder`."""

    def __init__(self, design: Design, folder: Path) -> None:
        source, library = Path(__file__).with_name("simulator_scalar.c"), folder / "scalar.so"
        subprocess.run([*SCALAR_COMMAND, source, "-o", library, "-lm"], check=True)
        self.library = ctypes.CDLL(str(library.resolve()))
        self.code = code = design.code
        equations = [
            [k for k in range(code.n) if equation >> k & 1]
            for equation in code.parity_equations.values()
        ]
        lists = map(_lists, (code.checks, code.checks_of_bit, equations))
        self.decoder = _Decoder(
            n=code.n,
            m=code.m,
            max_iterations=design.max_iterations,
            vote_window=design.vote_window,
            perturbations=lfsr_perturbations(design.noise, code.n, design.max_iterations),
            **dict(zip(_LISTS, lists, strict=True)),
            **BitFlipping(design, fixed_point=True).tables()._asdict(),
        )

    def decode(self, samples: Array) -> tuple[Array, int]:
        y, bits = samples.astype(np.int32), np.empty(len(samples), np.int32)
        return bits, self.library.decode(ctypes.byref(self.decoder), _pointer(y), _pointer(bits))

    def simulate(self, ebn0_db: float, frames: int, seed: int) -> ref.Counts:
        counts = np.zeros(3, np.int64)
        sigma = ctypes.c_double(noise_sigma(self.code, ebn0_db))
        state = ctypes.c_uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
        self.library.simulate(ctypes.byref(self.decoder), sigma, frames, state, _pointer(counts))
        bit_errors, frame_errors, iterations = counts.tolist()
        bits = frames * self.code.n
        return ref.Counts(frames, bits, bit_errors, frame_errors, iterations=iterations)


class PackageMinSum:
    """Flooding min-sum with the settings of our `min-sum`. Its frames are drawn beforehand."""

    def __init__(self, design: Design, ebn0_db: float, frames: int) -> None:
        from ldpc.bp_decoder import BpDecoder

        code = design.code
        matrix = np.zeros((code.m, code.n), np.uint8)
        for row, check in zip(matrix, code.checks, strict=True):
            row[list(check)] = 1
        self.decoder: Any = BpDecoder(
            matrix,
            error_rate=0.1,
            max_iter=10,
            bp_method="minimum_sum",
            ms_scaling_factor=0.844,
            input_vector_type="received_vector",
        )
        self.sent, self.real, _ = ref.transmit(design, ebn0_db, frames)
        llrs = 2 * self.real / noise_sigma(code, ebn0_db) ** 2
        self.decisions = (llrs < 0).astype(np.uint8)
        self.doubts = 1 / (1 + np.exp(np.abs(llrs)))

    def simulate(self) -> ref.Counts:
        errors, iterations = [], 0
        for sent, decisions, doubts in zip(self.sent, self.decisions, self.doubts, strict=True):
            self.decoder.update_channel_probs(doubts)
            errors.append(int((self.decoder.decode(decisions) != sent).sum()))
            iterations += self.decoder.iter
        failed = len(errors) - errors.count(0)
        return ref.Counts(len(errors), self.sent.size, sum(errors), failed, iterations=iterations)
