"""Where frames are simulated: on this machine's cores, or on a Dask cluster."""

import logging
import os
import platform
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from ref.decoders import resolve
from ref.engines.algorithm import Algorithm
from ref.engines.compiler import Unavailable
from ref.outcomes import Outcomes
from ref.runs.point import Point
from spec import InputError
from spec.support.extras import require_package

CONNECT_SECONDS = 10
POLL_SECONDS = 0.5


class Chunk(NamedTuple):
    outcomes: Outcomes
    seconds: float


class Workers(NamedTuple):
    """`depth` says how many chunks to keep in flight, and `collect` waits for one.

    Past its deadline, in `time.monotonic`, `collect` gives None if there is no worker to wait for.
    """

    submit: Callable[[Point, int, int], Any]
    collect: Callable[[Any, float], Chunk | None]
    depth: Callable[[], int]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def slow_warning(algorithm: Algorithm, reason: Unavailable) -> str:
    return (
        f"{reason}: running on {algorithm.slow_engine}, with the same results; "
        "gcc or clang is far faster"
    )


def simulate_chunk(point: Point, first: int, frames: int) -> Chunk:
    start = time.perf_counter()
    outcomes = point.simulate(first, frames)
    return Chunk(outcomes, time.perf_counter() - start)


def simulate_remotely(point: Point, first: int, frames: int) -> tuple[Chunk, str | None]:
    """Also gives a warning for the client to show, as nobody reads a worker's log."""
    warning, algorithm = None, resolve(point.design, point.decoder, point.ebn0_db, point.link)
    try:
        algorithm.prepare()
    except Unavailable as reason:
        warning = f"a Dask worker on {platform.node()}: {slow_warning(algorithm, reason)}"
    return simulate_chunk(point, first, frames), warning


@contextmanager
def threads(jobs: int) -> Iterator[Workers]:
    """Threads suffice, as the kernel runs without the interpreter's lock."""
    pool = ThreadPoolExecutor(jobs)
    try:
        # With more chunks than threads, none waits while an earlier chunk is being finished.
        yield Workers(
            lambda *task: pool.submit(simulate_chunk, *task),
            lambda future, deadline: future.result(),
            lambda: 2 * jobs,
        )
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def cluster(address: str, warn: Callable[[str], None]) -> Iterator[Workers]:
    """Dask itself gives a lost worker's chunks to the others."""
    require_package("distributed", "cluster")
    dask = import_module("distributed")
    # Dask would log a traceback for each failure that is explained below.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler at {address} ({error}): start one with `dask scheduler`"
        ) from None

    @contextmanager
    def explained() -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            cause = str(error).partition("\n")[0]
            raise InputError(
                f"the cluster at {address} failed ({type(error).__name__}: {cause}): check that it "
                "runs and that scheduler and workers have this release of hars; a rerun resumes"
            ) from None

    def submit(point: Point, first: int, frames: int) -> Any:
        with explained():
            return client.submit(simulate_remotely, point, first, frames, pure=False)

    warn_once = cache(warn)

    def collect(future: Any, deadline: float) -> Chunk | None:
        with explained():
            while not future.done():
                if time.monotonic() > deadline and not client.nthreads():
                    return None
                with suppress(TimeoutError):
                    future.exception(POLL_SECONDS)
            chunk, warning = future.result()
        if warning:
            warn_once(warning)
        return Chunk(*chunk)

    def depth() -> int:
        with explained():
            return 2 * max(int(sum(client.nthreads().values())), 1)

    with client:
        if not client.nthreads():
            warn(f"waiting for workers: start some with `dask worker {address}`")
        yield Workers(submit, collect, depth)
