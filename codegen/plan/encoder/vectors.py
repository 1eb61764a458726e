"""The frames of an encoder's C++ bench, with the bits that the spec sends for them."""

import random
from typing import Any

from codegen.vectors import Maker, Vector, modes_to_try
from spec import Design


def make_vectors(design: Design, core: dict[str, Any]) -> list[Vector]:
    """Whole and misframed frames, in the design's modes and in one that it lacks."""
    maker, draw, port = Maker(design, core), random.Random(1), core["s_axis"]
    width = port["sample_bits"]

    def add(mode: int, *, beats: int | None = None, tlast: bool = True) -> None:
        code, whole = design.modes[mode], core["modes"][mode]["samples"]
        count = beats * port["samples_per_beat"] if beats else whole
        samples = [draw.getrandbits(width) - (1 << width - 1) for _ in range(count)]
        bits = [sample >> i & 1 for sample in samples for i in range(width)] + [0] * code.k
        status = {"mode": mode, "parity_ok": 1, "framing_error": count < whole or not tlast}
        maker.append(samples, tlast, code.as_sent(code.encode(bits[: code.k])), status)

    add(0)
    add(0, tlast=False)
    if port["beats"] > 1:
        add(0, beats=port["beats"] - 1)
    maker.add_unknown_mode(len(design.modes), maker.vectors[0].samples)
    for mode in modes_to_try(design):
        add(mode)
    maker.add_unknown_mode(0xFF, maker.vectors[0].samples[:1])
    for _ in range(core["hardware"]["frames_in_flight"]):
        add(0)
    return maker.vectors
