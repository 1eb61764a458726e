"""Between a payload, the bits on the air, and the frames of a decoder."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ref.arrays import Array, as_rows, quantize, refuse_nan
from ref.link.channel import DEFAULT_LEVEL
from ref.link.encoder import encode
from ref.link.unsent import as_sent
from ref.scaling import level_of
from ref.simulator import decode
from spec import Code, Design, InputError, LayeredRule
from spec.presets import preset
from spec.standards import dimensions, standard_code

# Sums of repeated LLRs stay finite.
_LARGEST_LLR = 1e30
_LARGEST_SHARE = 0.85


class Frame(NamedTuple):
    """What a core takes for one codeword: its mode, and integer samples."""

    mode: int
    samples: Array


@dataclass(frozen=True)
class Received:
    """A packet's payload, and whether all its codewords satisfy their checks.

    `iterations` has a count for each codeword. For several packets, each field has a row each.
    """

    bits: Array
    parity_ok: Array
    iterations: Array


class Packet(ABC):
    """A payload in `codewords` codewords of the preset `code_name`, of which `sent_bits` are sent.

    Information bits that hold no payload are zeros, and are not sent.
    """

    def __init__(self, code_name: str, shares: Iterable[int], sent: Iterable[Array]) -> None:
        """For each codeword: its share of the payload, and the positions of its bits on the air."""
        size = dimensions(code_name)
        self._is_payload = np.arange(size.k) < np.array([*shares])[:, None]
        self._sources = np.concatenate([i * size.n + each for i, each in enumerate(sent)])
        self.code_name = code_name
        self.codewords = len(self._is_payload)
        self.payload_bits = int(self._is_payload.sum())
        self.sent_bits = len(self._sources)

    def encode(self, bits: ArrayLike) -> Array:
        """The bits on the air, for one payload or for one in each row."""
        rows = as_rows(bits, self.payload_bits, "payload bits")
        if len(stray := np.argwhere((rows != 0) & (rows != 1))):
            raise InputError(f"payload bit {stray[0, 1]} is {rows[*stray[0]]}: use 0 or 1")
        design = preset(self.code_name)
        information = np.zeros((len(rows), *self._is_payload.shape), np.uint8)
        information[:, self._is_payload] = rows
        words = encode(design, information.reshape(-1, design.code.k), whole=True)
        sent: Array = words.reshape(-1, self.codewords * design.code.n)[:, self._sources]
        return sent[0] if np.ndim(bits) == 1 else sent

    def decode(self, design: Design, llrs: ArrayLike, *, scale: float | None = None) -> Received:
        """The payload, as the design's core would decode it. `frames` explains the arguments.

        The LLRs may also have a row for each of several packets.
        """
        mode, samples = self._samples(design, llrs, scale)
        decoded = decode(design, samples, mode=mode)
        k = self._is_payload.shape[1]
        information = decoded.bits[:, :k].reshape(-1, self.codewords, k)
        ok = np.asarray(decoded.parity_ok.reshape(-1, self.codewords).all(axis=1))
        # A codeword with a 1 among the shortened bits cannot be the one that was sent.
        ok &= ~information[:, ~self._is_payload].any(axis=1)
        iterations = decoded.iterations.reshape(-1, self.codewords)
        row = 0 if np.ndim(llrs) == 1 else slice(None)
        return Received(information[:, self._is_payload][row], ok[row], iterations[row])

    def frames(self, design: Design, llrs: ArrayLike, *, scale: float | None = None) -> list[Frame]:
        """A frame for each codeword, from an LLR for each bit on the air, positive for bit 0.

        Repeated bits add up, punctured bits get 0, and shortened bits the largest sample. The sums
        are multiplied by `scale` and quantized. Without `scale` the LLRs may have any gain, as
        each packet is brought to the median magnitude that suits its rate.
        """
        mode, samples = self._samples(design, llrs, scale)
        return [Frame(mode, row) for row in samples]

    def payload(self, words: Iterable[ArrayLike]) -> Array:
        """From a core's results for one packet's frames, in the order of `frames`.

        A result may hold the whole codeword or its information bits.
        """
        k = self._is_payload.shape[1]
        rows = [np.ravel(word)[:k] for word in words]
        if len(rows) != self.codewords:
            raise InputError(f"got {len(rows)} results: the packet has {self.codewords} codewords")
        bits: Array = as_rows(rows, k, "bits or more")[self._is_payload].astype(np.uint8)
        return bits

    @abstractmethod
    def mode_in(self, design: Design) -> int:
        """The index of the design's mode that decodes this packet."""

    def _has_matrix(self, code: Code, name: str) -> bool:
        """Whether a mode is this standard code, whatever its name and the order of its checks."""
        if (code.n, code.m) != dimensions(name)[:2]:
            return False
        payload = self._is_payload[0].sum()
        is_same = code is standard_code(name) or {*code.checks} == {*standard_code(name).checks}
        return is_same and all(payload <= k < code.n - code.m for k in code.shortened)

    def _no_mode(self, design: Design, remedy: str) -> InputError:
        return InputError(f"{design.name} has no mode for the code {self.code_name}: {remedy}")

    def _level(self, design: Design) -> float:
        """The median magnitude of real samples that decodes best."""
        if not isinstance(design.rule, LayeredRule):
            return DEFAULT_LEVEL
        share = min(self._share_of_range(design.code), _LARGEST_SHARE)
        return share * design.sample_limit / design.sample_unit

    def _share_of_range(self, code: Code) -> float:
        """Min-sum wants steps of about one size in LLRs, and LLRs are larger at a higher rate.

        The packet's own rate counts, not its mode's. The line is fitted to simulations.
        """
        used = np.count_nonzero(np.unique(self._sources) % dimensions(self.code_name).n < code.n)
        return 0.1 + 0.8 * self.payload_bits / max(int(used), 1)

    def _samples(self, design: Design, llrs: ArrayLike, scale: float | None) -> tuple[int, Array]:
        rows = as_rows(llrs, self.sent_bits, "LLRs").astype(np.float64)
        refuse_nan(rows)
        if scale is not None and not 0 < abs(scale) < math.inf:
            raise InputError(f"scale = {scale}: use a finite number other than 0, or leave it out")
        mode = self.mode_in(design)
        code, n = design.modes[mode], dimensions(self.code_name).n
        level = self._level(design.in_mode(mode))
        sums = np.empty((len(rows), self.codewords * n))
        for row, given in zip(sums, rows.clip(-_LARGEST_LLR, _LARGEST_LLR), strict=True):
            row[:] = np.bincount(self._sources, given, len(row))
            row *= scale or level / (level_of(row) or 1)
        # A mode may have more or fewer parity bits than the packet reaches.
        whole = np.zeros((len(rows), self.codewords, max(code.n, n)))
        whole[..., :n] = sums.reshape(-1, self.codewords, n)
        whole[..., : self._is_payload.shape[1]][:, ~self._is_payload] = _LARGEST_LLR
        real = as_sent(code, whole[..., : code.n].reshape(-1, code.n))
        return mode, quantize(design, real, mode=mode)
