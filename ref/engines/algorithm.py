"""What the simulator asks of a decoder."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ref.arrays import Array, quantize, refuse_nan
from ref.engines.graph import graph_of
from ref.link.channel import Channel
from ref.link.unsent import as_sent, with_unsent
from ref.outcomes import Decoded, Outcomes
from spec import Code, Design

# Keeps a message finite where a check has one bit, or beliefs grow for thousands of iterations.
MESSAGE_LIMIT = 1e20
_SAMPLES_PER_BATCH, _SAMPLES_PER_DRAW = 1 << 20, 1 << 15


class Algorithm(ABC):
    """A decoder with all its settings. `design` gives the code and the iteration limit."""

    design: Design
    # What runs where the C kernel cannot be built.
    slow_engine = "NumPy"

    @property
    @abstractmethod
    def title(self) -> str:
        """What runs, in a few words, for the label of a curve."""

    @abstractmethod
    def decode(self, samples: Array) -> Decoded:
        """Decode a row per frame, with a sample for each bit sent, as `from_real` gives them."""

    @property
    def takes_integers(self) -> bool:
        """Whether its samples are the integers of `design`. Otherwise they are real."""
        return True

    @property
    def has_stages(self) -> bool:
        """Whether a frame that reaches the iteration limit goes on to another decoder."""
        return False

    @property
    def code(self) -> Code:
        return self.design.code

    @property
    def max_iterations(self) -> int:
        return self.design.max_iterations

    @property
    def known(self) -> float:
        """The sample that stands for a shortened bit."""
        return self.design.sample_limit if self.takes_integers else MESSAGE_LIMIT

    def whole(self, samples: Array) -> Array:
        return with_unsent(self.code, samples, self.known)

    def prepare(self) -> str:
        """Builds what it needs, and names the engine. Raises `compiler.Unavailable`."""
        return "NumPy"

    def from_real(self, real: Array) -> Array:
        """Real samples as 16-bit integers, or in single precision."""
        if self.takes_integers:
            return np.ascontiguousarray(quantize(self.design, real))
        refuse_nan(real)
        bound = np.float32(MESSAGE_LIMIT)
        samples: Array = np.clip(real, -bound, bound).astype(np.float32, order="C")
        samples[samples == 0] = 0  # A negative zero decides 0 too.
        return samples

    def simulate(self, channel: Channel, first: int, frames: int) -> Outcomes:
        return self.simulate_with(self.decode, channel, first, frames)

    def simulate_with(
        self, decode: Callable[[Array], Decoded], channel: Channel, first: int, frames: int
    ) -> Outcomes:
        """On frames that NumPy draws."""
        outcomes, is_information = Outcomes.empty(frames), graph_of(self.code).is_information
        batch = max(_SAMPLES_PER_BATCH // self.code.n, 32)
        for start in range(0, frames, batch):
            draw = _draw if channel.link.is_plain else _remembered
            codewords, real = draw(channel, first + start, min(batch, frames - start))
            decoded = decode(self.from_real(real))
            outcomes[start : start + batch].record(decoded, codewords, is_information)
        return outcomes


def _draw(channel: Channel, first: int, frames: int) -> tuple[Array, Array]:
    return draw_frames(channel, np.arange(first, first + frames, dtype=np.int64))


def draw_frames(channel: Channel, numbers: Array) -> tuple[Array, Array]:
    """The codewords and the real samples of the frames with these numbers."""
    codewords = channel.codewords(numbers)
    sent = as_sent(channel.code, codewords)
    real = np.empty(sent.shape, np.float64 if channel.link.is_plain else np.float32)
    step = max(_SAMPLES_PER_DRAW // channel.code.n, 1)
    for part in (slice(start, start + step) for start in range(0, len(numbers), step)):
        real[part] = channel.samples(numbers[part], sent[part])
    return codewords, real


# Drawing costs more than decoding, and a calibration gives the same frames to many candidates.
_remembered = lru_cache(maxsize=16)(_draw)
