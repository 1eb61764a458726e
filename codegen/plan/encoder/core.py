"""The plan of a design's encoder, which is the same whatever decodes that design."""

import math
from dataclasses import replace

from codegen.plan.block_rams import block_rams
from codegen.plan.core import Core, Mode
from codegen.plan.encoder import schedule
from codegen.plan.encoder.program import compile_programs
from codegen.plan.encoder.sizes import choose_sizes
from codegen.plan.encoder.tables import make_tables
from spec import Design, InputError

BLOCKS = {
    "receive": "input",
    "next_instruction": "sequencer",
    "access_rows": "memory",
    "cut_window": "shifter",
    "accumulate": "sum",
    "send": "output",
}
_SUFFIX, _LONGEST_NAME = "-encoder", 64


def encoder_name(design: Design) -> str:
    """It differs from the decoder's, so that both can be in one FPGA."""
    return design.name.removesuffix(_SUFFIX)[: _LONGEST_NAME - len(_SUFFIX)] + _SUFFIX


def plan_encoder(design: Design) -> Core:
    sizes = choose_sizes(design)
    for code in design.modes:
        if not code.k:
            raise InputError(f"{code.name} has no information bits, so there is nothing to encode")
    programs = compile_programs(design.modes, sizes)
    input_beats = [math.ceil(code.k / sizes.input_bits) for code in design.modes]
    tables = make_tables(programs, sizes, input_beats)
    modes = tuple(
        Mode(
            code=code,
            samples=math.ceil(code.k / sizes.sample_bits),
            positions=range(code.sent),
            iteration_clocks=len(program),
            # The next frame may take as long to arrive as this one takes to encode.
            load_clocks=max(beats, len(program) // 2),
        )
        for code, program, beats in zip(design.modes, programs.of_mode, input_beats, strict=True)
    )
    hardware = replace(design.hardware, information_bits=False, frame_limit=False)
    return Core(
        design=replace(design, name=encoder_name(design), hardware=hardware),
        role="encoder",
        title=f"encoder, {sizes.lanes} lanes",
        own_sample_bits=sizes.sample_bits,
        samples_per_beat=sizes.input_bits // sizes.sample_bits,
        bits_per_beat=sizes.output_bits,
        modes=modes,
        frames_in_flight=3,
        in_order=True,
        selects_mode=True,
        shrink_by=("lanes",),
        hardware={"lanes": sizes.lanes, "instructions": len(tables.rom)},
        blocks=BLOCKS,
        block_rams=2 * block_rams(tables.rows, sizes.lanes)
        + block_rams(len(tables.rom), tables.instruction_bits),
        template_values={
            "sizes": sizes,
            "slot_rows": programs.slot_rows,
            "tables": tables,
            "schedule": schedule,
        },
    )
