"""Punctured, shortened and fill bits, for arrays with a row per frame."""

import hashlib

import numpy as np

from ref.arrays import Array
from spec import Code


def as_sent(code: Code, codewords: Array) -> Array:
    if code.sends_all:
        return codewords
    return np.pad(codewords[:, code.sent_positions], ((0, 0), (0, code.fill)))


def with_unsent(code: Code, samples: Array, known: float) -> Array:
    """A sample for each bit of the codeword: 0 if it is punctured, `known` if shortened."""
    if code.sends_all:
        return samples
    whole = np.zeros((len(samples), code.n), samples.dtype)
    whole[:, code.sent_positions] = samples[:, : code.sent - code.fill]
    whole[:, list(code.shortened)] = known
    return whole


def unsent_digest(code: Code) -> str:
    """Of all that sets a code's frames besides its matrix. Empty if there is nothing else."""
    facts = (code.punctured, code.shortened, code.fill, code.encoder_checks)
    return hashlib.sha256(repr(facts).encode()).hexdigest() if any(facts) else ""
