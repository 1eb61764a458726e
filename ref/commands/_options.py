"""Options that several commands share."""

import argparse
import math
import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path

from ref.decoders import DESCRIPTIONS
from ref.engines.algorithm import Algorithm
from ref.engines.compiled_engine import SlowEngineWarning
from ref.engines.compiler import Unavailable
from ref.link.channel import CHANNELS, DEFAULT_LEVEL, DEFAULT_READ_BITS, PLAIN, Link
from ref.link.demodulator import BITS_PER_SYMBOL
from ref.link.points import ebn0_points
from ref.link.reads import MAX_READ_BITS
from ref.runs import workers
from ref.runs.store import Store
from reports import cli
from spec import Design, InputError
from spec.arguments import design_from
from spec.support.numbers import finite, positive, whole

MAX_JOBS = 1024
MAX_POINTS = 1000
_EXAMPLES = {"--ebn0": ("2.5:4:0.25", "3,3.5"), "--raw-ber": ("0.004:0.008:0.001", "5e-3,6e-3")}

DECODERS_HELP = "\n\ndecoders (settings may follow, as in min-sum:iterations=50,scale=0.75):\n" + (
    "\n".join(f"  {name:<24}{text}" for name, text in DESCRIPTIONS.items())
)


def add_mode(parser: argparse.ArgumentParser, default: str = "the first") -> None:
    parser.add_argument(
        "--mode",
        metavar="NAME",
        help=f"one code of a design with several, by name or index (default: {default})",
    )


def mode_from(arguments: argparse.Namespace) -> Design:
    """The design, in the mode that was chosen."""
    return in_mode(design_from(arguments), arguments.mode)


def in_mode(design: Design, mode: str | None) -> Design:
    if design.other_modes and mode is None:
        cli.tell(
            f"note: {design.name} has {len(design.modes)} modes, and this is the first, "
            f"{design.code.name}: --mode NAME chooses another"
        )
    return design.in_mode(0 if mode is None else mode)


def add_raw_ber(parser: argparse.ArgumentParser, several: bool = True) -> None:
    parser.add_argument(
        "--raw-ber",
        metavar="P",
        help="for bsc and flash, in place of --ebn0: the share of bits that a hard read gets wrong"
        + ", as a list or FIRST:LAST:STEP" * several,
    )


def values_of(text: str, option: str) -> list[float]:
    values: list[float] = []
    for part in text.split(","):
        try:
            numbers = [finite(word) for word in part.split(":")]
        except argparse.ArgumentTypeError:
            numbers = []
        match numbers:
            case [value]:
                values.append(value)
            case [first, last, step] if step and (steps := (last - first) / step) >= 0:
                count = math.floor(min(steps, MAX_POINTS) + 1e-9) + 1
                values += (first + i * step for i in range(count))
            case _:
                span, listed = _EXAMPLES[option]
                raise InputError(
                    f"{option} {text}: cannot read {part!r}: "
                    f"write FIRST:LAST:STEP as in {span}, or a list as in {listed}"
                )
    if len(values) > MAX_POINTS:
        raise InputError(f"{option} {text}: more than {MAX_POINTS} points: use a larger step")
    return values


def noise_from(arguments: argparse.Namespace) -> tuple[list[float] | None, list[float] | None]:
    """The values of --ebn0 and of --raw-ber."""
    ebn0_db, raw_ber = (
        None if text is None else values_of(str(text), option)
        for option, text in (("--ebn0", arguments.ebn0), ("--raw-ber", arguments.raw_ber))
    )
    return ebn0_db, raw_ber


def points_from(arguments: argparse.Namespace, design: Design, default: str = "") -> list[float]:
    """Each as an Eb/N0 of the design's mode 0. The default is for links that are given in dB."""
    link = link_from(arguments)
    if points := ebn0_points(design, link, *noise_from(arguments)):
        return points
    if link.is_read:
        raise InputError(f"--channel {link.channel} needs its noise: add --raw-ber, such as 0.005")
    return ebn0_points(design, link, values_of(default, "--ebn0") if default else None, None)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=whole(0, 10**15), default=0, help="of codewords and noise (default: 0)"
    )


def add_link(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "link", "On any link but BPSK over AWGN, the decoder gets LLRs at a fixed gain."
    )
    group.add_argument(
        "--channel",
        type=str.lower,
        choices=CHANNELS,
        default=PLAIN.channel,
        help="rayleigh fades each symbol on its own, by a known gain; bsc gives hard reads of a "
        "memory, and flash soft ones (default: %(default)s)",
    )
    group.add_argument(
        "--read-bits",
        type=whole(1, MAX_READ_BITS),
        metavar="B",
        help=f"of a read of flash, the sign included (default: {DEFAULT_READ_BITS})",
    )
    group.add_argument(
        "--modulation",
        type=str.lower,
        choices=BITS_PER_SYMBOL,
        default=PLAIN.modulation,
        help="Gray-mapped (default: %(default)s)",
    )
    group.add_argument(
        "--level",
        type=positive,
        metavar="X",
        help=f"the median magnitude that the gain gives the LLRs (default: {DEFAULT_LEVEL:g})",
    )


def link_from(arguments: argparse.Namespace) -> Link:
    return Link(arguments.channel, arguments.modulation, arguments.level, arguments.read_bits)


def add_drop_rest(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--drop-rest", action="store_true", help="ignore a last frame that the file cuts short"
    )


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace existing output files")


def add_running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running (none of this changes a count)")
    where = group.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=whole(1, MAX_JOBS), metavar="J", help="cores to use (default: all)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    group.add_argument(
        "--state",
        type=Path,
        default=Path("build", "progress"),
        metavar="DIR",
        help="where progress is kept, so that a rerun resumes (default: %(default)s)",
    )
    group.add_argument("--fresh", action="store_true", help="ignore earlier progress")


def workers_from(arguments: argparse.Namespace) -> AbstractContextManager[workers.Workers]:
    if arguments.scheduler is not None:
        return workers.cluster(arguments.scheduler, cli.warn)
    return workers.threads(arguments.jobs or workers.available_cores())


def store_from(arguments: argparse.Namespace) -> Store:
    return Store(arguments.state, cli.warn)


def prepare_engine(algorithms: Iterable[Algorithm]) -> str:
    """Builds the kernel if need be, warns where there is none, and names the engine."""
    engines = []
    for algorithm in algorithms:
        try:
            engines.append(algorithm.prepare())
        except Unavailable as reason:
            if algorithm.slow_engine not in engines:
                cli.warn(workers.slow_warning(algorithm, reason))
            engines.append(algorithm.slow_engine)
            warnings.simplefilter("ignore", SlowEngineWarning)
    return max(engines, key=lambda name: (len(name), name))
