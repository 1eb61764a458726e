"""Options that several commands share."""

import argparse
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path

from ref.decoders import DESCRIPTIONS
from ref.engines.algorithm import Algorithm
from ref.engines.compiler import Unavailable
from ref.link.channel import CHANNELS, DEFAULT_LEVEL, PLAIN, Link
from ref.link.demodulator import BITS_PER_SYMBOL
from ref.runs import workers
from ref.runs.store import Store
from reports import cli
from spec.support.numbers import positive, whole

MAX_JOBS = 1024

DECODERS_HELP = "\n\ndecoders (settings may follow, as in min-sum:iterations=50,scale=0.75):\n" + (
    "\n".join(f"  {name:<23}{text}" for name, text in DESCRIPTIONS.items())
)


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
        help="rayleigh fades each symbol on its own, by a known gain (default: %(default)s)",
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
    return Link(arguments.channel, arguments.modulation, arguments.level)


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
    try:
        return max((algorithm.prepare() for algorithm in algorithms), key=lambda s: (len(s), s))
    except Unavailable as reason:
        cli.warn(f"{reason}: {workers.ON_NUMPY}")
        return "NumPy"
