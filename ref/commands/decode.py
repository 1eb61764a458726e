"""`python -m ref decode`: users' own frames, or those that `ber` saved."""

import argparse
import csv
import io
import json
import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import IO, Any

from ref.commands import _options
from ref.decoders import resolve
from ref.framefiles.codings import CODINGS, MAX_WORD_BITS
from ref.framefiles.decoding import Results, decode_batches, replay
from ref.framefiles.probing import fit_of_samples
from ref.framefiles.reading import FORMATS, is_json, read_rows
from ref.framefiles.samples import KINDS, Interpreter
from ref.framefiles.writing import SUFFIXES, row_writer
from ref.link.channel import noise_sigma
from ref.runs import records
from ref.runs.saved import read_saved
from reports import cli
from reports.output_files import check_output
from spec import Design, InputError
from spec.arguments import add_design_arguments, design_from
from spec.support.files import replacing
from spec.support.numbers import finite, positive, whole

FORMAT = "hars-decode"

DESCRIPTION = "Decode a file of frames exactly as the hardware would, or replay saved ones."
EXAMPLE = "python -m ref decode wimax frames.csv -o bits.csv --status status.csv"
EXAMPLE += _options.DECODERS_HELP


def add_options(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser, hardware=False, sample_formats=FORMATS)
    _options.add_mode(parser, "the first, or that of saved frames")
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="samples, positive for bit 0, as .npy, CSV, text, $readmemh hex or raw numbers "
        "(- is standard input); or the file of `ber --save-failed`",
    )
    samples = parser.add_argument_group("samples")
    samples.add_argument(
        "--kind",
        choices=KINDS,
        help="real (+-1 plus noise), the design's integers (Q7 for wimax), or LLRs, "
        "log(P(0)/P(1)), whose scale is found unless the noise is given "
        "(default: integer if they are whole and some exceed 4, otherwise real)",
    )
    noise = samples.add_mutually_exclusive_group()
    noise.add_argument(
        "--noise-variance",
        type=positive,
        metavar="V",
        help="of the channel: LLRs are multiplied by V/2, which suits BPSK without fading; "
        "without --kind, it marks the samples as LLRs",
    )
    noise.add_argument(
        "--ebn0",
        type=finite,
        metavar="DB",
        help="the noise as Eb/N0, which NGDBF and sum-product need too; without --kind, the "
        "samples are LLRs if they have the size of such LLRs",
    )
    samples.add_argument(
        "--scale", type=finite, default=1.0, metavar="X", help="multiply the samples by X"
    )
    samples.add_argument(
        "--coding",
        choices=CODINGS,
        help="how unsigned words hold the sign (default: as the parity checks show)",
    )
    samples.add_argument(
        "--word-bits",
        type=whole(2, MAX_WORD_BITS),
        metavar="B",
        help="width of such words (default: that of the largest)",
    )
    _options.add_drop_rest(parser)
    parser.add_argument("--decoder", metavar="NAME", help="(default: hars, or a saved frame's own)")
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="bits: .npy, .csv or .txt (default: print)",
    )
    output.add_argument("--information", action="store_true", help="only the k information bits")
    output.add_argument(
        "--status", type=Path, metavar="FILE", help="a .csv of each frame's iterations and parity"
    )
    output.add_argument("--json", action="store_true", help="print each frame's results as JSON")
    _options.add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    design = design_from(arguments)
    _check_outputs(arguments)
    warnings: list[str] = []

    def warn(message: str) -> None:
        warnings.append(message)
        cli.warn(message)

    replaying = not arguments.sample_format and is_json(arguments.file)
    mode = arguments.mode
    if replaying and mode is None and design.other_modes:
        saved = read_saved(arguments.file)[0].code
        mode = next((code.name for code in design.modes if code == saved), None)
    design = _options.in_mode(design, mode)
    interpreter, batches = _batches(arguments, design, replaying, warn)
    printing_bits = not (arguments.output or arguments.json or replaying)
    totals = {"frames": 0, "parity_ok": 0, "iterations": 0}
    with ExitStack() as stack:
        write = stack.enter_context(row_writer(arguments.output))
        status = stack.enter_context(replacing(arguments.status)) if arguments.status else None
        # JSON waits on disk, so that memory stays flat and an error leaves no half of it.
        spool = stack.enter_context(tempfile.TemporaryFile("w+")) if arguments.json else None
        bar = stack.enter_context(cli.progress(wanted=bool(arguments.output)))
        task = bar.add_task("decoding", total=None)
        for bits, rows in batches:
            if arguments.information:
                bits = bits[:, list(design.code.information_positions)]
            if arguments.output or printing_bits:
                write(bits)
            if status:
                status.write(_csv(rows, header=not totals["frames"]))
            for row, word in zip(rows, bits, strict=True):
                if spool:
                    extra = {} if arguments.output else {"bits": (word + 48).tobytes().decode()}
                    spool.write(json.dumps(row | extra) + "\n")
                elif replaying and not arguments.output:
                    cli.say(_replayed(row))
                for key in totals:
                    totals[key] += row.get(key, 1)
            bar.update(task, description=f"{totals['frames']:,} frames")
        bar.stop()
        summary = {
            "input": "replayed" if replaying else str(interpreter),
            "taken_for": "saved frames" if replaying else interpreter.taken_for,
            "found_scale": interpreter.found_scale,
            "frames": totals["frames"],
            "parity_ok": totals["parity_ok"],
            "mean_iterations": totals["iterations"] / max(totals["frames"], 1),
            "warnings": warnings,
        }
        if spool:
            _print_json(records.header(FORMAT, arguments.command_line) | summary, spool)
    if not arguments.json:
        say = cli.tell if printing_bits else cli.say
        if not replaying:
            say(f"took {arguments.file} for {interpreter.taken_for}")
        if interpreter.found_scale:
            say(
                f"found the scale {interpreter.found_scale:g}: "
                f"--kind real --scale={interpreter.found_scale:g} repeats it"
            )
        line = (
            "decoded {frames:,} frames ({input}): {parity_ok:,} satisfy all checks; "
            "{mean_iterations:.1f} iterations on average"
        )
        say(line.format(**summary))
    return cli.OK


def _check_outputs(arguments: argparse.Namespace) -> None:
    for path, suffixes in ((arguments.output, SUFFIXES), (arguments.status, (".csv",))):
        if path:
            check_output(path, suffixes, arguments.force)
    paths = [p.resolve() for p in (arguments.file, arguments.output, arguments.status) if p]
    if len(set(paths)) < len(paths):
        raise InputError("FILE, --output and --status must all differ: choose another name")


def _batches(
    arguments: argparse.Namespace, design: Design, replaying: bool, warn: Callable[[str], None]
) -> tuple[Interpreter, Iterator[Results]]:
    variance, ebn0_db = arguments.noise_variance, arguments.ebn0
    kind = arguments.kind or ("llr" if variance else None)
    if arguments.scale == 0:
        raise InputError("--scale 0 would erase the samples: use another factor")
    described = kind or arguments.coding or arguments.word_bits or arguments.scale != 1
    if replaying and (described or ebn0_db is not None):
        raise InputError(f"{arguments.file} describes its own samples: drop the sample options")
    if ebn0_db is not None:
        variance = noise_sigma(design.code, ebn0_db) ** 2
    elif variance:
        ebn0_db = 20 * math.log10(noise_sigma(design.code, 0)) - 10 * math.log10(variance)
    interpreter = Interpreter(
        design, kind, variance, arguments.scale, arguments.coding, arguments.word_bits
    )
    decoder = arguments.decoder or "hars"
    _options.prepare_engine([resolve(design, decoder, 0.0 if replaying else ebn0_db)])
    if replaying:
        return interpreter, replay(design, arguments.file, arguments.decoder, warn)
    batches = read_rows(
        arguments.file,
        design.code.sent,
        "samples",
        form=arguments.sample_format,
        drop_rest=arguments.drop_rest,
        fit=partial(fit_of_samples, design),
        codeword_bits=design.code.n,
    )
    return interpreter, decode_batches(batches, interpreter, decoder, ebn0_db, warn)


def _csv(rows: list[dict[str, Any]], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _replayed(row: dict[str, Any]) -> str:
    return (
        "{decoder}, {ebn0_db:g} dB, frame {frame}: {iterations} iterations, "
        "syndrome weight {syndrome_weight}, {bit_errors} bit errors"
    ).format(**row)


def _print_json(summary: dict[str, Any], spool: IO[str]) -> None:
    sys.stdout.write(json.dumps(summary, indent=2).removesuffix("\n}") + ',\n  "results": [')
    spool.seek(0)
    for index, line in enumerate(spool):
        sys.stdout.write(f"{',' if index else ''}\n    {line.rstrip()}")
    sys.stdout.write("\n  ]\n}\n")
