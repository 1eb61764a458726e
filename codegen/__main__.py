"""python -m codegen"""

import argparse
import shlex
import sys
from pathlib import Path

from codegen.board import board_names, load_board
from codegen.fit import fit_warning
from codegen.part_name import part_warning
from codegen.plan.encoder.core import encoder_name
from codegen.project import Emitted, emit
from reports import cli, render
from spec import InputError
from spec.arguments import add_design_arguments, design_from
from spec.presets import preset_rows, preset_table


def main() -> int:
    parser = cli.parser(
        "codegen",
        "Emit the Vitis HLS project of an LDPC decoder.",
        "python -m codegen wimax\n  python -m codegen wifi-648-r12 --lanes 54 -o build/mine\n"
        "  python -m codegen wifi --interface dma --part xc7z020clg400-1",
    )
    add_design_arguments(parser, required=False)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="where to emit (default: build/DESIGN)"
    )
    parser.add_argument(
        "--board",
        metavar="NAME",
        help=f"add the test system for a board: {', '.join(board_names())}, or a board file",
    )
    parser.add_argument(
        "--encoder",
        action="store_true",
        help="emit the design's encoder in place of its decoder",
    )
    parser.add_argument("--list", action="store_true", help="show the presets")
    parser.add_argument("--json", action="store_true", help="print JSON")
    arguments = parser.parse_args()
    return cli.run(lambda: (_list if arguments.list else _emit)(arguments), InputError)


def _list(arguments: argparse.Namespace) -> int:
    keys = ("name", "n", "k", "z", "description")
    if arguments.json:
        cli.print_json({"presets": [dict(zip(keys, row, strict=True)) for row in preset_rows()]})
        return cli.OK
    header = ("Name", "N", "K", "Z", "")
    render.show([render.Section("Presets", header, *preset_table(), text_columns=5)])
    return cli.OK


def _emit(arguments: argparse.Namespace) -> int:
    design = design_from(arguments)
    board = None if arguments.board is None else load_board(arguments.board)
    if board and board.family == "amd" and (arguments.part or board.part).lower() != board.part:
        raise InputError(f"--part {arguments.part}: {board.name} has {board.part}: leave it out")
    name = encoder_name(design) if arguments.encoder else design.name
    folder = arguments.output or Path("build") / name
    emitted = emit(design, folder, board=board, encoder=arguments.encoder)
    warnings = (part_warning(design.hardware.part), fit_warning(emitted.manifest))
    for note in filter(None, (*emitted.manifest["notes"], *warnings)):
        cli.warn(note)
    for copy in emitted.kept:
        cli.warn(f"you had edited {copy.name}; your version is now {copy}")
    if arguments.json:
        kept = [str(copy) for copy in emitted.kept]
        cli.print_json({"folder": str(emitted.folder), "kept": kept, **emitted.manifest})
    else:
        _describe(emitted)
    return cli.OK


def _describe(emitted: Emitted) -> None:
    manifest, folder = emitted.manifest, shlex.quote(str(emitted.folder))
    hardware = manifest["hardware"]
    s_axis, m_axis = manifest["s_axis"], manifest["m_axis"]
    if manifest["interface"] == "dma":
        sizes = "records of {record_bytes} bytes on {tdata_bits} bits".format_map
        ports = f"DMA: in, {sizes(s_axis)}; out, {sizes(m_axis)}"
    else:
        ports = "samples per beat: {samples_per_beat}, bits per beat: {bits_per_beat}"
        ports = ports.format_map(s_axis | m_axis)
    modes = manifest["modes"]
    codes = f"N = {modes[0]['n']}" if len(modes) == 1 else f"{len(modes)} codes"
    cli.say(
        f"Emitted {manifest['top']} into {folder}\n"
        f"  {codes}; {hardware['title']}\n"
        f"  for {hardware['part']} at {hardware['clock_mhz']:g} MHz\n"
        f"  {ports}\n"
        f"Next: python -m hls csim {folder}, then `hls rtl` (the open flow) or `hls vitis`"
    )
    if board := manifest.get("board"):
        step = "route" if board["family"] == "ecp5" else "vivado"
        cli.say(
            f"The test system runs at {board['clock_mhz']:.5g} MHz on {board['name']} "
            f"({board['part']}). For its bitstream: python -m hls {step} {folder}"
        )


if __name__ == "__main__":
    sys.exit(main())
