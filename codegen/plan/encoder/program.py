"""The machine's program for each mode."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from codegen.plan.encoder.encoding import encoding_of
from codegen.plan.encoder.rows import Row, beats_of
from codegen.plan.encoder.schedule import Instruction, schedule
from codegen.plan.encoder.sharing import terms_behind
from codegen.plan.encoder.sizes import MAX_LANES, Sizes
from codegen.plan.encoder.words import Word
from spec import Code, InputError

MAX_INSTRUCTIONS = 1 << 17


class Programs(NamedTuple):
    """The memory begins with two slots of `slot_rows`, for the input beats of two frames."""

    slot_rows: int
    of_mode: list[list[Instruction]]


def compile_programs(codes: Sequence[Code], sizes: Sizes) -> Programs:
    input_beats = [math.ceil(code.k / sizes.input_bits) for code in codes]
    slot_rows = 1 << max(max(input_beats) - 1, 1).bit_length()
    programs, room = [], MAX_INSTRUCTIONS
    for code, count in zip(codes, input_beats, strict=True):
        assert code.circulants
        z, inputs = code.circulants.z, [Row() for _ in range(count)]
        sent = encoding_of(code, code.circulants, Word())
        # A lower bound first, so that a hopeless program is not written.
        _require_room(code, room, terms_behind(sent) * (z // sizes.lanes) // 2)
        programs.append(schedule(beats_of(sent, inputs, z, sizes), inputs, 2 * slot_rows))
        _require_room(code, room, len(programs[-1]))
        room -= len(programs[-1])
    return Programs(slot_rows, programs)


def _require_room(code: Code, room: int, instructions: int) -> None:
    if instructions > room:
        raise InputError(
            f"with {code.name}, the encoder's programs pass the limit of {MAX_INSTRUCTIONS:,} "
            f"instructions: use more --lanes (up to {MAX_LANES}), wider beats or fewer modes"
        )
