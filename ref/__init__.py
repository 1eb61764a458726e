"""The decoder of `spec`, fast, and experiments on it."""

from .arrays import quantize
from .channel import transmit
from .encoder import encode
from .outcomes import Counts, Decoded
from .saved import read_saved
from .simulator import decode, simulate

__all__ = [
    "Counts",
    "Decoded",
    "decode",
    "encode",
    "quantize",
    "read_saved",
    "simulate",
    "transmit",
]
