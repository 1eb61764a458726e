"""The frames of the C++ bench, with the results that the spec gives for them."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from codegen.plan.dma import frames_in_flight
from spec import Design, Result, decode

EBN0_DB = (4.0, 6.0, 4.5, 5.0, 7.0, 5.5)
# Bit updates that plain Python does in a few seconds.
MOST_UPDATES = 3_000_000
# More than an iteration spends in any core's pipeline.
_PIPELINE_CLOCKS = 16


@dataclass(frozen=True)
class Vector:
    """A frame as sent, perhaps cut short or without TLAST, and what must come back."""

    id: int
    samples: list[int]
    tlast: bool
    framing_error: bool
    result: Result


def make_vectors(design: Design, core: dict[str, Any]) -> list[Vector]:
    """Frames for every path through the core, and more of them than it has contexts."""
    code, draw = design.code, random.Random(1)
    rate = max(code.rate, 0.1)

    def received(ebn0_db: float) -> list[int]:
        bits = code.encode([int(draw.random() < 0.5) for _ in range(code.k)])
        # Codes of higher rate need a better channel to converge.
        sigma = math.sqrt(1 / (2 * rate * 10 ** ((ebn0_db + 3 * (rate - 0.5)) / 10)))
        return design.quantize(1 - 2 * bit + draw.gauss(0, sigma) for bit in bits)

    def vector(samples: list[int], tlast: bool = True) -> Vector:
        missing = code.n - len(samples)
        result = decode(design, samples + [0] * missing)
        frame_id = (0xFFFF - 0x1357 * len(vectors)) % 0x10000
        return Vector(frame_id, samples, tlast, bool(missing) or not tlast, result)

    vectors: list[Vector] = []
    if code.n * design.max_iterations <= MOST_UPDATES:
        vectors.append(vector(received(0.0)))
    vectors.append(vector(received(math.inf)))
    vectors.append(vector(received(6.0), tlast=False))
    if all_but_a_beat := (core["s_axis"]["beats"] - 1) * core["s_axis"]["samples_per_beat"]:
        vectors.append(vector(received(8.0)[:all_but_a_beat]))
    extreme = 1 << design.sample_bits - 1
    vectors.append(vector([min(max(4 * y, -extreme), extreme - 1) for y in received(8.0)]))
    for i in range(max(len(EBN0_DB), frames_in_flight(core))):
        vectors.append(vector(received(EBN0_DB[i % len(EBN0_DB)])))
    return vectors


def in_transfers(vectors: list[Vector], positions: Sequence[int]) -> list[Vector]:
    """The same frames for the DMA interface, where TLAST ends a transfer of several."""
    changed = []
    for vector in vectors:
        short = vector.tlast and vector.framing_error
        result = replace(vector.result, bits=[vector.result.bits[k] for k in positions])
        tlast = vector.framing_error or vector is vectors[-1]
        changed.append(replace(vector, tlast=tlast, framing_error=short, result=result))
    return changed


def patience(design: Design, core: dict[str, Any]) -> int:
    """More clocks than can pass between two results while the core has frames."""
    hardware = core["hardware"]
    iteration = hardware.get("iteration_clocks") or hardware["groups"]
    decoding = (design.max_iterations + 1) * (iteration + _PIPELINE_CLOCKS)
    longest = max(mode["n"] for mode in core.get("modes", [core["code"]]))
    return int(2 * frames_in_flight(core) * (decoding + hardware["load_clocks"] + longest))
