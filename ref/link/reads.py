"""Hard and soft reads of a memory cell: +-1 plus Gaussian noise, compared with thresholds.

The raw bit error rate sets the noise, so each one stands for an Eb/N0. That Eb/N0 is what the rest
of the simulator is given.
"""

import math
from functools import lru_cache
from itertools import accumulate, pairwise
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ref.arrays import Array
from spec import Design, InputError

LOWEST_RAW_BER, HIGHEST_RAW_BER = 1e-9, 0.45
MAX_READ_BITS = 6
# Below the lowest raw BER, where the tails would underflow, the thresholds stay as they are.
_LEAST_SIGMA = 0.16


def ebn0_at(design: Design, raw_ber: float, *, mode: int | str = 0) -> float:
    """The Eb/N0, in dB, at which this share of the samples has the wrong sign."""
    if not LOWEST_RAW_BER <= raw_ber <= HIGHEST_RAW_BER:
        raise InputError(
            f"raw BER {raw_ber:g}: use a share of wrong bits from {LOWEST_RAW_BER:g} to "
            f"{HIGHEST_RAW_BER:g}, such as 0.005"
        )
    code = design.in_mode(mode).code
    if code.k == 0:
        raise InputError(f"{code.name} has no information bits: check the matrix")
    return round(10 * math.log10(NormalDist().inv_cdf(raw_ber) ** 2 / (2 * code.rate)), 6)


def raw_ber_at(design: Design, ebn0_db: float, *, mode: int | str = 0) -> float:
    """The share of BPSK samples with the wrong sign, to five digits. It undoes `ebn0_at`."""
    exact = math.erfc(math.sqrt(design.in_mode(mode).code.rate * 10 ** (ebn0_db / 10))) / 2
    return float(f"{exact:.5g}")


class Reader(NamedTuple):
    """Thresholds lie `step` apart, one of them at 0. `sizes` has an entry for each region above 0.

    A size is the region's LLR, over `median_llr`, times the level.
    """

    step: float
    sizes: Array
    median_llr: float

    def read(self, voltages: Array) -> Array:
        regions = np.minimum(np.abs(voltages) / self.step, len(self.sizes) - 1).astype(np.intp)
        return np.where(voltages < 0, -self.sizes[regions], self.sizes[regions])


@lru_cache(maxsize=64)
def reader(sigma: float, bits: int, level: float) -> Reader:
    """With the step at which a read of this many bits says the most about the stored bit."""
    sigma, count = max(sigma, _LEAST_SIGMA), 1 << bits - 1

    def chances(step: float) -> list[tuple[float, float]]:
        """Of each region, for a cell at +1 and for one at -1."""
        edges = [*(step * i for i in range(count)), math.inf]
        right, wrong = (
            [math.erfc((edge - mean) / (sigma * math.sqrt(2))) / 2 for edge in edges]
            for mean in (1, -1)
        )
        pairs = zip(pairwise(right), pairwise(wrong), strict=True)
        return [(max(a - b, 1e-150), max(c - d, 1e-150)) for (a, b), (c, d) in pairs]

    def equivocation(step: float) -> float:
        return sum(r * math.log1p(w / r) + w * math.log1p(r / w) for r, w in chances(step))

    reach = sigma * min(sigma, 1) / 16
    step = min((float(f"{reach * i / count:.4g}") for i in range(1, 161)), key=equivocation)
    llrs = [math.log(right / wrong) for right, wrong in chances(step)]
    shares = accumulate(map(sum, chances(step)))
    median = next(llr for llr, share in zip(llrs, shares, strict=True) if share >= 0.5)
    # Single precision hides the last-digit differences between math libraries.
    sizes = np.array([llr / median * level for llr in llrs], np.float32).astype(np.float64)
    return Reader(step, sizes, float(np.float32(median)))
