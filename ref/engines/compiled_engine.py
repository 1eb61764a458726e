"""Lays out codes and frames for a decoder's C kernel, and calls it."""

import ctypes
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ref.arrays import Array
from ref.engines import compiler, native
from ref.engines.algorithm import Algorithm
from ref.engines.graph import graph_of
from ref.link.channel import Channel, Link
from ref.link.encoder import program
from ref.link.normal import CELLS, quantiles
from ref.outcomes import Decoded, Outcomes
from spec import Code

BLOCK = 4
_PUNCTURED, _SHORTENED = 1, 2


class SlowEngineWarning(RuntimeWarning):
    """A decoder without a NumPy twin runs on the spec."""


class Compiled(Algorithm):
    """A decoder in C, and a slow twin with equal results for machines without a compiler."""

    @property
    @abstractmethod
    def source(self) -> Path:
        """The C file. It defines `run`, which `kernel/interface.h` describes."""

    @property
    @abstractmethod
    def element(self) -> str:
        """The type that `kernel/vectors.h` puts in each lane."""

    @abstractmethod
    def settings(self) -> native.Structure:
        """The `Settings` of the C file."""

    @abstractmethod
    def decode_slowly(self, samples: Array) -> Decoded: ...

    def prepare(self) -> str:
        return f"compiled, {Kernel(self).lanes} lanes"

    def decode(self, samples: Array) -> Decoded:
        try:
            return Kernel(self).decode(samples)
        except compiler.Unavailable:
            return self.decode_slowly(samples)

    def simulate(self, channel: Channel, first: int, frames: int) -> Outcomes:
        if channel.link.is_gaussian:
            with suppress(compiler.Unavailable):
                return Kernel(self).simulate(channel, first, frames)
        return super().simulate(channel, first, frames)


class Kernel:
    """Raises `compiler.Unavailable` where it cannot be built."""

    def __init__(self, algorithm: Compiled) -> None:
        self.algorithm = algorithm
        library = compiler.library(algorithm.source, algorithm.element)
        if isinstance(library, compiler.Unavailable):
            raise compiler.Unavailable(*library.args)
        self.library = library

    @property
    def lanes(self) -> int:
        return int(self.library.lanes())

    def decode(self, samples: Array) -> Decoded:
        samples = self.algorithm.whole(samples)
        decoded = Decoded.empty(*samples.shape)
        source = native.Source(frames=len(samples), samples=samples)
        written = {name: array for name, array in vars(decoded).items() if name != "stage"}
        self._run(source, native.Results(**written), counting=False)
        return decoded

    def simulate(self, channel: Channel, first: int, frames: int) -> Outcomes:
        assert channel.link.is_gaussian, "the kernel draws neither fading nor QAM"
        settings = _noise(channel.sigma, channel.link)
        if self.algorithm.takes_integers:
            clip, unit = self.algorithm.design.sample_limit, self.algorithm.design.sample_unit
            cells = _cells(self.library, channel.sigma, channel.link, clip, unit)
            settings |= {"clip": clip, "unit": unit, "cells": cells}
        encoder = program(channel.code)
        source = native.Source(
            first=first,
            frames=frames,
            all_zero=channel.all_zero,
            steps=len(encoder.targets),
            **encoder._asdict(),
            fates=_fates(channel.code),
            known=self.algorithm.known,
            **{f"{name}_key": channel.key(name) for name in ("bits", "coarse", "fine")},
            **settings,
        )
        outcomes = Outcomes.empty(frames)
        self._run(source, native.Results(**vars(outcomes)), counting=True)
        return outcomes

    def _run(self, source: native.Source, results: native.Results, counting: bool) -> None:
        graph, settings = _graph(self.algorithm.code, counting), self.algorithm.settings()
        if self.library.run(*map(ctypes.byref, (graph, settings, source, results))):
            raise MemoryError


def _noise(sigma: float, link: Link) -> dict[str, Any]:
    settings: dict[str, Any] = {"sigma": sigma, "quantiles": quantiles()}
    if reader := link.reader(sigma):
        step, sizes, _ = reader
        settings |= {"regions": len(sizes), "read_step": step, "read_sizes": sizes}
    return settings


def _fates(code: Code) -> Array | None:
    if code.sends_all:
        return None
    fates = np.zeros(code.n, np.uint8)
    fates[list(code.punctured)], fates[list(code.shortened)] = _PUNCTURED, _SHORTENED
    return fates


@lru_cache(maxsize=64)
def _cells(library: ctypes.CDLL, sigma: float, link: Link, clip: float, unit: float) -> Array:
    cells = np.empty(2 * CELLS, np.int16)
    source = native.Source(**_noise(sigma, link), clip=clip, unit=unit)
    library.fill_cells(ctypes.byref(source), ctypes.c_void_p(cells.ctypes.data))
    return cells


def padded(count: int) -> int:
    return -(-count // BLOCK) * BLOCK


@lru_cache(maxsize=4)
def _graph(code: Code, counting: bool) -> native.KernelGraph:
    """Only counting needs the information positions, which take long to find in a large code."""
    graph = graph_of(code)
    check_order = np.concatenate([group.members for group in graph.checks])
    return native.KernelGraph(
        bits=_side(code.checks_of_bit, graph.bit_order, np.argsort(check_order)),
        checks=_side(code.checks, check_order, graph.bit_rank),
        bit_order=graph.bit_order.astype(np.int32),
        is_information=graph.is_information if counting else None,
    )


def _side(adjacency: Sequence[Sequence[int]], order: Array, other_rank: Array) -> native.Side:
    ranks, neutral = other_rank.tolist(), padded(len(other_rank))
    lists = [[ranks[other] for other in adjacency[node]] for node in order.tolist()]
    lists += [[]] * (padded(len(lists)) - len(lists))
    blocks = [lists[start : start + BLOCK] for start in range(0, len(lists), BLOCK)]
    degrees = [max(1, *map(len, block)) for block in blocks]
    neighbours = [
        node[edge] if edge < len(node) else neutral
        for block, degree in zip(blocks, degrees, strict=True)
        for edge in range(degree)
        for node in block
    ]
    return native.Side(
        count=len(order),
        padded=len(lists),
        degrees=np.array(degrees, np.int32),
        neighbours=np.array(neighbours, np.uint32),
    )
