"""The one description of a decoder, from which model, hardware and bench all follow."""

import difflib
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from spec.algorithm import Algorithm, Rule
from spec.architectures import ALGORITHMS, algorithm_of, one_of
from spec.code import Code
from spec.fixed import PARAMETER_BITS, round_away, to_fixed
from spec.lfsr import Noise
from spec.parallel.rule import ParallelRule
from spec.parameters import Parameters
from spec.support.errors import InputError, SettingError, require, require_range

MAX_ITERATIONS = 4095
MAX_CONTEXTS = 16
MAX_QUEUE = 128
DMA_WIDTHS = (32, 64, 128, 256, 512, 1024)
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}"


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """Size and target of the core. None of it changes a decoded bit.

    Where a size is None, the generator picks one that suits the code. With `information_bits`, a
    result holds only those. With `frame_limit`, each frame brings its own iteration limit.
    `queue` is how many frames a cascade keeps a copy of.
    """

    lanes: int | None = None
    contexts: int | None = None
    samples_per_beat: int | None = None
    bits_per_beat: int | None = None
    part: str = "xc7a200tfbg484-2"
    clock_mhz: float = 60.0
    interface: str = "stream"
    dma_bits: int | None = None
    information_bits: bool = False
    frame_limit: bool = False
    queue: int | None = None

    def __post_init__(self) -> None:
        known = self.interface in ("stream", "dma")
        require(known, "hardware.interface", self.interface, "use stream or dma")
        known = self.dma_bits is None or self.dma_bits in DMA_WIDTHS
        require(known, "hardware.dma_bits", self.dma_bits, "use a power of two from 32 to 1024")
        for name in ("lanes", "samples_per_beat", "bits_per_beat"):
            size = getattr(self, name)
            require(size is None or size > 0, f"hardware.{name}", size, "use a positive number")
        if self.contexts is not None:
            require_range("hardware.contexts", self.contexts, 1, MAX_CONTEXTS)
        if self.queue is not None:
            require_range("hardware.queue", self.queue, 1, MAX_QUEUE)
        require_range("hardware.clock_mhz", self.clock_mhz, 1, 1000)
        require(
            bool(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]{0,63}", self.part)),
            "hardware.part",
            self.part,
            "give an AMD part name such as xc7a200tfbg484-2",
        )


class FrameParameters(NamedTuple):
    """What S0 selects: w, alpha and decay in Q10, the amplitude in the samples' format."""

    w: int
    alpha: int
    decay: int
    amplitude: int


@dataclass(frozen=True, kw_only=True)
class Design:
    """A complete decoder: its codes, its algorithm, and the size of its hardware.

    `code` is mode 0. A core for several codes lists the others in `other_modes`.

    The type of the rule selects the architecture: `parallel` holds a `ParallelRule`, and `rule`
    that of any later architecture, such as a `LayeredRule`. With neither, the design is the paper's
    decoder, which `parameters`, `frac_bits`, `vote_window`, `y_max` and `rho_max` describe. Every
    design has these five, so that the simulator can run the paper's decoder on its code too.
    """

    name: str
    code: Code
    parameters: Parameters
    frac_bits: int = 7
    max_iterations: int = 300
    vote_window: int = 64
    y_max: float = 2.5
    rho_max: float = 1.5
    noise: Noise = field(default_factory=Noise)
    hardware: Hardware = field(default_factory=Hardware)
    parallel: ParallelRule | None = None
    rule: Rule | None = None
    other_modes: tuple[Code, ...] = ()

    def __post_init__(self) -> None:
        require(
            bool(re.fullmatch(NAME_PATTERN, self.name)),
            "name",
            self.name,
            "use up to 64 letters, digits, '-', '_' and '.', starting with a letter or digit",
        )
        require_range("decoder.frac_bits", self.frac_bits, 3, 7)
        require_range("decoder.max_iterations", self.max_iterations, 1, MAX_ITERATIONS)
        require(
            1 <= self.vote_window <= self.max_iterations,
            "decoder.vote_window",
            self.vote_window,
            f"use a value from 1 to {self.max_iterations}, the iteration limit",
        )
        require_range("decoder.y_max", self.y_max, 0.5, 3.9)
        require_range("decoder.rho_max", self.rho_max, 0.25, self.y_max)
        require(not (self.rule and self.parallel), "rule", "...", "give rule or parallel, not both")
        self._check_modes()
        self.algorithm.check()

    def _check_modes(self) -> None:
        names, most = [mode.name for mode in self.modes], self.algorithm.max_modes
        if len(names) > most > 1:
            raise SettingError("modes", names, f"a core holds up to {most} codes: split the list")
        if len(names) > most:
            able = one_of([name for name, other in ALGORITHMS.items() if other.max_modes > 1])
            raise InputError(
                f"{self.name} has {len(names)} codes, and a {self.architecture} core holds one: "
                f"name one of them, or use --architecture {able}"
            )
        for name in names:
            require(names.count(name) == 1, "modes.name", name, "give each mode a name of its own")

    @property
    def algorithm(self) -> Algorithm[Any]:
        """The architecture's sample format, decoder and tables, for this design."""
        return algorithm_of(self.rule or self.parallel or self.parameters)(self)

    @property
    def architecture(self) -> str:
        return self.algorithm.name

    @property
    def modes(self) -> tuple[Code, ...]:
        """The codes of the core. A frame's mode is an index into these."""
        return (self.code, *self.other_modes)

    def mode_index(self, mode: int | str) -> int:
        """The index of a mode that is given by name or by index."""
        names = [code.name for code in self.modes]
        if mode in names:
            return names.index(str(mode))
        if str(mode) in map(str, range(len(names))):
            return int(mode)
        close = difflib.get_close_matches(str(mode), names, n=12, cutoff=0)
        raise InputError(
            f"{self.name} has no mode {mode!r}: use an index from 0 to {len(names) - 1}, "
            f"or a name such as {one_of(sorted(close, key=names.index))}"
        )

    def in_mode(self, mode: int | str) -> "Design":
        """A design with this mode alone, which decodes its frames to the same bits."""
        index = self.mode_index(mode)
        if not self.other_modes:
            return self
        rule = self.algorithm.rule_of_mode(index)
        return replace(self, code=self.modes[index], other_modes=(), rule=rule)

    @property
    def sample_bits(self) -> int:
        """Width of an input sample."""
        return self.algorithm.sample_bits

    @property
    def sample_format(self) -> str:
        return self.algorithm.sample_format

    @property
    def sample_unit(self) -> float:
        """The steps of an integer sample in an amplitude of 1."""
        return self.algorithm.sample_unit

    @property
    def sample_limit(self) -> int:
        return self.sample_range[1]

    @property
    def sample_range(self) -> tuple[int, int]:
        """Integer samples are clipped to these."""
        return self.algorithm.sample_range

    @property
    def reliability_limit(self) -> int:
        return to_fixed(self.rho_max, self.frac_bits)

    @property
    def initial_threshold(self) -> int:
        return to_fixed(self.parameters.theta_0, self.frac_bits)

    @property
    def reset_threshold(self) -> int:
        return to_fixed(self.parameters.theta_reset, self.frac_bits)

    @property
    def weight_scale(self) -> int:
        """How many units of a Q10 weight make one unit of a sample."""
        return 1 << PARAMETER_BITS - self.frac_bits

    @property
    def notes(self) -> list[str]:
        """What a user should be told before trusting this design's error rates."""
        return self.algorithm.notes

    def frame_parameters(self, s0: int) -> FrameParameters:
        p = self.parameters
        amplitude = round_away(p.eta.q10(s0), self.weight_scale)
        return FrameParameters(p.w.q10(s0), p.alpha.q10(s0), p.decay.q10(s0), amplitude)

    def quantize(self, samples: Iterable[float], mode: int | str = 0) -> list[int]:
        """Real channel samples as the integers that the decoder takes."""
        algorithm, integers = self.in_mode(mode).algorithm, []
        for position, y in enumerate(samples):
            if math.isnan(y):
                raise InputError(f"sample {position} is NaN: use 0 for a sample that is missing")
            integers.append(algorithm.quantize(float(y)))
        return integers
