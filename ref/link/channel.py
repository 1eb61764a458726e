"""The channel, as an endless sequence of numbered frames."""

import math
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ref.arrays import Array, quantize
from ref.link.demodulator import BITS_PER_SYMBOL, axis_levels, max_log_llrs
from ref.link.encoder import with_parity
from ref.link.normal import deviates
from ref.link.reads import MAX_READ_BITS, Reader, reader
from ref.link.streams import random_words, stream_key
from ref.link.unsent import as_sent
from spec import Code, Design, InputError
from spec.support.given import as_count

EBN0_LIMIT_DB = 100
MAX_FRAMES = 10**13
CHANNELS = ("awgn", "rayleigh", "bsc", "flash")
DEFAULT_READ_BITS = 3
# Samples of +-1 plus noise have about this median magnitude.
DEFAULT_LEVEL = 1.0
_SURVEYED_SAMPLES = 1 << 17


def noise_sigma(code: Code, ebn0_db: float) -> float:
    """The noise's standard deviation, for symbols of +-1 and the rate of the bits as sent."""
    if not abs(ebn0_db) <= EBN0_LIMIT_DB:
        raise InputError(
            f"Eb/N0 = {ebn0_db} dB: use a value from -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB}"
        )
    if code.k == 0:
        raise InputError(f"{code.name} has no information bits, hence no Eb/N0: check the matrix")
    return 1 / math.sqrt(2 * code.rate * 10 ** (ebn0_db / 10))


@dataclass(frozen=True)
class Link:
    """The decoder gets LLRs at a fixed gain, which makes `level` their median magnitude.

    Only BPSK over AWGN may do without a level: its samples are then +-1 plus noise. `bsc`
    gives the signs of such samples, and `flash` gives `read_bits` of each, the sign included.
    """

    channel: str = "awgn"
    modulation: str = "bpsk"
    level: float | None = None
    read_bits: int | None = None

    def __post_init__(self) -> None:
        for name, known in (("channel", CHANNELS), ("modulation", BITS_PER_SYMBOL)):
            if (value := getattr(self, name)) not in known:
                raise InputError(f"unknown {name} {value!r}: choose from {', '.join(known)}")
        if self.level is not None and not 0.01 <= self.level <= 100:
            raise InputError(f"level {self.level:g}: use a median magnitude from 0.01 to 100")
        if self.level is not None or (self.channel, self.modulation) != ("awgn", "bpsk"):
            object.__setattr__(self, "level", float(self.level or DEFAULT_LEVEL))
        if self.channel == "flash":
            bits = DEFAULT_READ_BITS if self.read_bits is None else self.read_bits
            object.__setattr__(self, "read_bits", as_count(bits, "read bits", 1, MAX_READ_BITS))
        elif self.read_bits is not None:
            raise InputError(f"{self.channel} takes no read bits: use the channel flash")
        if self.is_read and self.modulation != "bpsk":
            raise InputError(f"{self.channel} has no modulation: leave out {self.modulation}")

    @property
    def is_plain(self) -> bool:
        return self.level is None

    @property
    def is_read(self) -> bool:
        """Whether it reads a memory, whose users give the noise as a raw bit error rate."""
        return self.channel in ("bsc", "flash")

    @property
    def is_gaussian(self) -> bool:
        """Whether each sample follows from its own bit and one normal deviate."""
        return self.is_plain or self.is_read

    def reader(self, sigma: float) -> Reader | None:
        return (
            reader(sigma, self.read_bits or 1, self.level) if self.is_read and self.level else None
        )

    def record(self) -> dict[str, Any]:
        """As plain data. Stored progress is named by it, so a new field is left out if unused."""
        return {key: v for key, v in asdict(self).items() if v or key != "read_bits"}


PLAIN = Link()


@dataclass(frozen=True)
class Channel:
    """Sample k of a frame is (1 - 2c) times a number set by seed, Eb/N0, frame and k.

    On the plain link that number is 1 + sigma z. On the others, a scrambler makes it so.
    """

    code: Code
    ebn0_db: float
    seed: int = 0
    all_zero: bool = False
    link: Link = PLAIN

    def __post_init__(self) -> None:
        # A stream's key spells the seed, so 1e3 must become 1000.
        object.__setattr__(self, "seed", as_count(self.seed, "seed", -(2**128)))

    @property
    def sigma(self) -> float:
        return noise_sigma(self.code, self.ebn0_db)

    @property
    def agreement(self) -> float:
        """The share of samples with the right sign, less the share with the wrong one."""
        if self.link.is_gaussian:
            return math.erf(1 / (self.sigma * math.sqrt(2)))
        return _survey(self.code, self.ebn0_db, self.link).agreement

    @property
    def llr_factor(self) -> float:
        """What makes LLRs of the samples."""
        if self.link.level is None:
            return 2 / self.sigma**2
        source = self.link.reader(self.sigma) or _survey(self.code, self.ebn0_db, self.link)
        return source.median_llr / self.link.level

    def key(self, purpose: str) -> int:
        return stream_key(purpose, self.seed, round(self.ebn0_db * 1e6))

    def codewords(self, frames: Array) -> Array:
        if self.all_zero:
            return np.zeros((len(frames), self.code.n), np.uint8)
        groups, group_of = np.unique(frames >> 6, return_inverse=True)
        words = np.ascontiguousarray(self._words("bits", groups, self.code.n).T)
        words = with_parity(self.code, words)
        shifts = (frames & 63).astype(np.uint64)[:, None]
        bits: Array = (words.T[group_of] >> shifts & np.uint64(1)).astype(np.uint8)
        return bits

    def samples(self, frames: Array, sent: Array) -> Array:
        """Of the bits as sent, at the scale that the decoder takes."""
        if self.link.level and not self.link.is_read:
            gain = self.link.level / _survey(self.code, self.ebn0_db, self.link).median_llr
            # Single precision loses nothing that counts, and lets the simulator keep more frames.
            return (self.llrs(frames, sent) * gain).astype(np.float32).astype(np.float64)
        # The noise goes by a bit's place in the codeword, where the C kernel needs it.
        places = np.append(np.array(self.code.sent_positions), -1 - np.arange(self.code.fill))
        shifts = 16 * (frames & 3).astype(np.uint64)[:, None]
        coarse = self._words("coarse", frames >> 2, self.code.n, places) >> shifts
        fine = self._words("fine", frames, self.code.n, places)
        received = 1 + self.sigma * deviates(coarse.astype(np.uint16), fine)
        if memory := self.link.reader(self.sigma):
            received = memory.read(received)
        return np.where(sent, -received, received)

    def llrs(self, frames: Array, sent: Array) -> Array:
        """Each symbol fades on its own, by a gain that the receiver knows."""
        if self.link.is_read:
            return self.samples(frames, sent) * self.llr_factor
        if self.link.is_plain:
            exact: Array = self.samples(frames, sent) * 2 / self.sigma**2
            return exact
        per_symbol = BITS_PER_SYMBOL[self.link.modulation]
        axes = min(per_symbol, 2)
        bits, symbols = per_symbol // axes, -(-self.code.sent // per_symbol)
        labels = (self._words("scrambled", frames, symbols * axes) % (1 << bits)).astype(np.intp)
        gains: Array | float = 1.0
        if self.link.channel == "rayleigh":
            parts = np.square(self._normal("fading", frames, 2 * symbols))
            gains = np.sqrt((parts[:, ::2] + parts[:, 1::2]) / 2).repeat(axes, axis=1)
        noise = self.sigma * self._normal("noise", frames, symbols * axes)
        llrs = max_log_llrs(gains * axis_levels(bits)[labels] + noise, gains, bits, self.sigma**2)
        scrambled = labels[..., None] >> np.arange(bits)[::-1] & 1
        llrs, scrambled = (
            each.reshape(len(frames), symbols * per_symbol)[:, : self.code.sent]
            for each in (llrs, scrambled)
        )
        return np.where(scrambled != sent, -llrs, llrs)

    def _normal(self, purpose: str, frames: Array, width: int) -> Array:
        words = self._words(purpose, frames, width)
        return deviates(words.astype(np.uint16), words >> np.uint64(16) << np.uint64(16))

    def _words(self, purpose: str, rows: Array, width: int, places: Array | None = None) -> Array:
        places = np.arange(width) if places is None else places.astype(np.int64)
        return random_words(self.key(purpose), rows[:, None] * width + places)


class _Survey(NamedTuple):
    median_llr: float
    agreement: float


@lru_cache(maxsize=64)
def _survey(code: Code, ebn0_db: float, link: Link) -> _Survey:
    frames = np.arange(-(-_SURVEYED_SAMPLES // code.sent))
    llrs = Channel(code, ebn0_db, link=link).llrs(frames, np.zeros((1, 1), np.uint8))
    return _Survey(float(np.median(np.abs(llrs))), float(np.sign(llrs).mean()))


class Frames(NamedTuple):
    """A row per frame: the bits as sent, their real samples, and the decoder's integers."""

    sent: Array
    real: Array
    samples: Array


def frame_numbers(first: object, frames: object) -> range:
    start, count = as_count(first, "first", -MAX_FRAMES), as_count(frames, "frames", -MAX_FRAMES)
    if start < 0 or count < 0 or start + count > MAX_FRAMES:
        raise InputError(f"{count} frames from number {start}: stay within 0 to {MAX_FRAMES:,}")
    return range(start, start + count)


def transmit(
    design: Design,
    ebn0_db: float,
    frames: int,
    *,
    seed: int = 0,
    first: int = 0,
    all_zero: bool = False,
    link: Link = PLAIN,
    mode: int | str = 0,
    whole: bool = False,
) -> Frames:
    """The very frames that `simulate` decodes when given the same arguments.

    With `whole`, `sent` has the whole codewords, punctured and shortened bits included.
    """
    design, span = design.in_mode(mode), frame_numbers(first, frames)
    channel = Channel(design.code, ebn0_db, seed, all_zero, link)
    numbers = np.arange(span.start, span.stop, dtype=np.int64)
    codewords = channel.codewords(numbers)
    sent = as_sent(design.code, codewords)
    real = channel.samples(numbers, sent)
    return Frames(codewords if whole else sent, real, quantize(design, real))
