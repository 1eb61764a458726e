"""The frames of the C++ bench, with the results that the spec gives for them."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from codegen.plan.dma import frames_in_flight, largest_limit
from spec import Design, decode

EBN0_DB = (4.0, 6.0, 4.5, 5.0, 7.0, 5.5)
# Where a first stage gives up, and a second one mostly succeeds.
HARD_EBN0_DB = (1.5, 2.0, 1.75, 2.25)
# Bit updates that plain Python does in a few seconds.
MOST_UPDATES = 3_000_000
# Of all the modes that get a frame, for the same reason. The regression tries the others too.
MOST_EDGES = 400_000
# More than an iteration spends in any core's pipeline.
_PIPELINE_CLOCKS = 16


@dataclass(frozen=True)
class Vector:
    """A frame as sent, perhaps cut short or without TLAST, and what must come back.

    `control` and `status` hold the fields of the two TUSERs but for the id, by name.
    """

    id: int
    control: dict[str, int]
    samples: list[int]
    tlast: bool
    bits: list[int]
    status: dict[str, int]


def make_vectors(design: Design, core: dict[str, Any]) -> list[Vector]:
    """Frames for every path through the core, and more of them than it can hold."""
    maker, code = Maker(design, core), design.code
    add, received = maker.add, maker.received
    affordable = code.n * design.max_iterations <= MOST_UPDATES
    if affordable:
        add(received(0.0))
    add(received(math.inf))
    add(received(6.0), tlast=False)
    if all_but_a_beat := (core["s_axis"]["beats"] - 1) * core["s_axis"]["samples_per_beat"]:
        add(received(8.0)[:all_but_a_beat])
    extreme = 1 << design.sample_bits - 1
    add([min(max(4 * y, -extreme), extreme - 1) for y in received(8.0)])

    if "max_iterations" in core["s_axis"]["tuser"]:
        add(received(0.0), limit=1)
        add(received(0.0), limit=min(design.max_iterations // 2 + 1, 100) if affordable else 2)
        # Only its top bit tells this from a limit of 1.
        add(received(4.0), limit=largest_limit(design, core) // 2 + 2)
    if "mode" in core["s_axis"]["tuser"]:
        maker.add_unknown_mode(len(design.modes), received(6.0))
        for mode in modes_to_try(design):
            add(received(4.0, mode), mode)
        maker.add_unknown_mode(0xFF, received(6.0)[:1])
    if "stage" in core["m_axis"]["tuser"]:
        for ebn0_db in HARD_EBN0_DB:
            add(received(ebn0_db))

    for i in range(max(len(EBN0_DB), frames_in_flight(core))):
        add(received(EBN0_DB[i % len(EBN0_DB)]))
    return maker.vectors


class Maker:
    def __init__(self, design: Design, core: dict[str, Any]) -> None:
        self.design, self.core, self.draw = design, core, random.Random(1)
        self.vectors: list[Vector] = []

    def received(self, ebn0_db: float, mode: int = 0) -> list[int]:
        code, draw = self.design.modes[mode], self.draw
        rate = max(code.rate, 0.1)
        bits = code.as_sent(code.encode([int(draw.random() < 0.5) for _ in range(code.k)]))
        # Codes of higher rate need a better channel to converge.
        sigma = math.sqrt(1 / (2 * rate * 10 ** ((ebn0_db + 3 * (rate - 0.5)) / 10)))
        return self.design.quantize((1 - 2 * bit + draw.gauss(0, sigma) for bit in bits), mode)

    def add(self, samples: list[int], mode: int = 0, limit: int = 0, tlast: bool = True) -> None:
        shape = self.core["modes"][mode]
        missing = shape["samples"] - len(samples)
        result = decode(self.design, samples + [0] * missing, mode, limit)
        bits = [result.bits[k] for k in shape["positions"] or range(shape["bits"])]
        fields = {"mode": mode, "max_iterations": limit, "parity_ok": result.parity_ok}
        fields["framing_error"] = bool(missing) or not tlast
        self.append(samples, tlast, bits, vars(result) | fields)

    def add_unknown_mode(self, mode: int, samples: list[int]) -> None:
        self.append(samples, True, [0], {"mode": mode, "mode_error": 1})

    def append(
        self, samples: list[int], tlast: bool, bits: list[int], fields: dict[str, Any]
    ) -> None:
        control, status = (
            {name: int(fields.get(name, 0)) for name in self.core[port]["tuser"] if name != "id"}
            for port in ("s_axis", "m_axis")
        )
        frame_id = (0xFFFF - 0x1357 * len(self.vectors)) % 0x10000
        self.vectors.append(Vector(frame_id, control, samples, tlast, bits, status))


def modes_to_try(design: Design) -> Iterator[int]:
    """Long and short codes in turn, so that short frames can overtake long ones."""
    rising = sorted(range(len(design.modes)), key=lambda mode: design.modes[mode].edges)
    edges = 0
    for turn in range(len(rising)):
        mode = rising.pop(turn % 2 - 1)
        if turn < 2 or edges + design.modes[mode].edges <= MOST_EDGES:
            edges += design.modes[mode].edges
            yield mode


def in_transfers(vectors: list[Vector], positions: Sequence[int] | None) -> list[Vector]:
    """The same frames for the DMA interface, where TLAST ends a transfer of several.

    `positions` are the bits that the interface keeps of a result, unless it keeps all.
    """
    changed = []
    for vector in vectors:
        misframed = vector.status["framing_error"]
        status = vector.status | {"framing_error": int(vector.tlast and misframed)}
        bits = [vector.bits[k] for k in positions] if positions else vector.bits
        tlast = bool(misframed) or vector is vectors[-1]
        changed.append(replace(vector, tlast=tlast, bits=bits, status=status))
    return changed


def patience(design: Design, core: dict[str, Any]) -> int:
    """More clocks than can pass between two results while the core has frames."""
    hardware = core["hardware"]
    iteration = hardware.get("iteration_clocks") or hardware["groups"]
    decoding = (design.algorithm.most_iterations + 1) * (iteration + _PIPELINE_CLOCKS)
    longest = max(mode["n"] for mode in core.get("modes", [core["code"]]))
    return int(2 * frames_in_flight(core) * (decoding + hardware["load_clocks"] + longest))


def bench_values(vectors: list[Vector], manifest: dict[str, Any]) -> dict[str, Any]:
    """What the bench and its vector file need. Version 1 is for the ports of the first releases."""
    control, status = list(vectors[0].control), list(vectors[0].status)
    plain = not control and status[-1] == "framing_error"
    bits = [mode["bits"] for mode in manifest["modes"]]
    return {
        "vectors": vectors,
        "vectors_version": 1 if plain else 2,
        "control_fields": control,
        "status_fields": [name for name in status if name != "parity_ok" or not plain],
        "mode_samples": [mode["samples"] for mode in manifest["modes"]],
        "mode_bits": bits if "mode" in control else [len(vectors[0].bits)],
    }
