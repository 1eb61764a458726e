"""`python -m ref encode`: the bits as sent, or the samples that a noisy channel makes of them."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ref.arrays import Array, quantize
from ref.commands import _options
from ref.framefiles.batch import rows_per_batch
from ref.framefiles.reading import FORMATS, read_rows
from ref.framefiles.writing import SUFFIXES, row_writer
from ref.link.channel import MAX_FRAMES, Channel
from ref.link.encoder import encode
from ref.link.unsent import as_sent
from reports import cli
from reports.output_files import check_output
from spec import Design, InputError
from spec.arguments import add_design_arguments
from spec.support.numbers import finite, whole

DESCRIPTION = "Encode information bits and, on request, send them through the noisy channel."
EXAMPLE = "python -m ref encode wimax --random 100 --ebn0 3.5 -o frames.csv"


def add_options(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser, hardware=False, sample_formats=FORMATS)
    _options.add_mode(parser)
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="k bits a frame, as .npy, CSV, text or raw bytes; - is standard input",
    )
    parser.add_argument(
        "--random", type=whole(1, MAX_FRAMES), metavar="N", help="N random frames instead"
    )
    parser.add_argument(
        "--ebn0", type=finite, metavar="DB", help="write received samples, not bits"
    )
    _options.add_raw_ber(parser, several=False)
    parser.add_argument(
        "--kind",
        choices=("real", "integer", "llr"),
        help="of those samples: real (the default), the design's integers, or LLRs",
    )
    _options.add_drop_rest(parser)
    _options.add_seed(parser)
    _options.add_link(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help=".npy, .csv or .txt (default: print them)"
    )
    parser.add_argument("--json", action="store_true", help="with -o, print the summary as JSON")
    _options.add_force(parser)


def run(arguments: argparse.Namespace) -> int:
    design = _options.mode_from(arguments)
    if (arguments.file is None) == (arguments.random is None):
        raise InputError("give either a FILE of information bits or --random N")
    link = _options.link_from(arguments)
    points = _options.points_from(arguments, design)
    if len(points) > 1:
        raise InputError(f"--raw-ber {arguments.raw_ber}: give one value")
    if (arguments.kind or not link.is_plain) and not points:
        raise InputError("--kind and the link describe received samples: add --ebn0 DB")
    if arguments.output:
        check_output(arguments.output, SUFFIXES, arguments.force)
    elif arguments.json:
        raise InputError("--json prints a summary: add -o FILE for the frames")
    channel = Channel(design.code, points[0] if points else 0.0, arguments.seed, link=link)
    variance = channel.sigma**2
    frames = 0
    with row_writer(arguments.output) as write, cli.progress(wanted=bool(arguments.output)) as bar:
        task = bar.add_task("encoding", total=arguments.random)
        for rows in _codewords(arguments, design, channel):
            if points:
                receive = channel.llrs if arguments.kind == "llr" else channel.samples
                rows = receive(frames + np.arange(len(rows)), rows)
            write(quantize(design, rows) if arguments.kind == "integer" else rows)
            frames += len(rows)
            bar.update(task, completed=frames, description=f"{frames:,} frames")
    if arguments.json:
        summary = {"frames": frames, "n": design.code.n, "k": design.code.k}
        summary["sent"] = design.code.sent
        cli.print_json(summary | {"noise_variance": variance if points else None})
    elif arguments.output:
        noise = f"; the noise variance is {variance:.6g}" if points and not link.is_read else ""
        cli.say(f"wrote {frames:,} frames to {arguments.output}{noise}")
    return cli.OK


def _codewords(arguments: argparse.Namespace, design: Design, channel: Channel) -> Iterator[Array]:
    if arguments.file is None:
        step = rows_per_batch(design.code.n)
        for start in range(0, arguments.random, step):
            numbers = np.arange(start, min(start + step, arguments.random))
            yield as_sent(design.code, channel.codewords(numbers))
        return
    options = {"form": arguments.sample_format, "drop_rest": arguments.drop_rest}
    batches = read_rows(arguments.file, design.code.k, "information bits", **options)
    for index, batch in enumerate(batches):
        batch.refuse((batch.values != 0) & (batch.values != 1), "is not a bit: use 0 or 1")
        if not (index or batch.layout.by_rows):
            cli.tell(f"took {batch.name} for {batch.layout.description}")
        yield encode(design, batch.values)
