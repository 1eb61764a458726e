"""The programs as one ROM, in words no wider than they need."""

import math
from dataclasses import dataclass
from itertools import accumulate

from codegen.plan import block_rams
from codegen.plan.encoder.program import Programs
from codegen.plan.encoder.schedule import Instruction
from codegen.plan.encoder.sizes import Sizes
from codegen.plan.packing import index_bits, join
from spec import InputError

_WIDEST_WORD = 64
# A frame of an unknown mode is answered by one beat of zeros.
_ERROR_PROGRAM = [Instruction(keeps=False, sends=True)]


@dataclass(frozen=True, kw_only=True)
class Tables:
    """The lists have an entry for each mode, and a last one for a frame of an unknown mode."""

    rows: int
    grain_bits: int
    instruction_bits: int
    field_lsbs: dict[str, int]
    rom: list[int]
    first_instruction: list[int]
    last_instruction: list[int]
    last_input_row: list[int]


def make_tables(programs: Programs, sizes: Sizes, input_beats: list[int]) -> Tables:
    lengths = [*map(len, programs.of_mode), len(_ERROR_PROGRAM)]
    steps = [step for program in (*programs.of_mode, _ERROR_PROGRAM) for step in program]
    rows = block_rams.depth(max(2 * programs.slot_rows, *((s.store or 0) + 1 for s in steps), 8))
    grain = math.gcd(sizes.lanes, *(step.first for step in steps))
    widths = {
        **dict.fromkeys(("Keeps", "Takes", "Stores", "Sends"), 1),
        **dict.fromkeys(("Low", "High", "Target"), (rows - 1).bit_length()),
        "Shift": (sizes.lanes - 1).bit_length(),
        "FirstGrain": index_bits(sizes.lanes // grain),
    }
    *lsbs, bits = accumulate(widths.values(), initial=0)
    if bits > _WIDEST_WORD:
        raise InputError(
            f"beats of {sizes.input_bits} bits need {rows:,} rows of memory, more than the "
            "encoder's instructions can name: use a larger --bits-per-beat or fewer --lanes"
        )

    def packed(s: Instruction) -> int:
        flags = (s.keeps, s.takes, s.store is not None, s.sends)
        fields = (*flags, s.low, s.high, s.store or 0, s.shift, s.first // grain)
        return join(fields, list(widths.values()))

    *starts, _ = accumulate(lengths, initial=0)
    return Tables(
        rows=rows,
        grain_bits=grain,
        instruction_bits=bits,
        field_lsbs=dict(zip(widths, lsbs, strict=True)),
        rom=list(map(packed, steps)),
        first_instruction=starts,
        last_instruction=[end - 1 for end in accumulate(lengths)],
        last_input_row=[*(beats - 1 for beats in input_beats), 0],
    )
