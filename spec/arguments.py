"""The command-line options that choose a design, the same in every command."""

import argparse
import sys
from collections.abc import Callable, Sequence

from spec.architectures import ALGORITHMS, one_of
from spec.design import Design
from spec.formats import FORMATS
from spec.loading import load
from spec.support.errors import InputError, SettingError
from spec.support.numbers import whole

# The design itself knows each range, and explains it.
_COUNT = whole(0, 10**9)
_Options = tuple[tuple[str, Callable[[str], object], str, str], ...]
_DECODER: _Options = (
    ("code", str, "FILE", "another code: a parity-check file, or a preset's name"),
    ("parity_rows", _COUNT, "R", "5G NR: keep the first R rows of the base graph, 4 or more"),
    ("architecture", str, "NAME", one_of([f"{a.name} ({a.summary})" for a in ALGORITHMS.values()])),
    ("frac_bits", _COUNT, "F", "fractional bits of samples and metric, 3 to 7"),
    ("max_iterations", _COUNT, "T", "iteration limit; in a cascade, that of the first stage"),
    ("vote_window", _COUNT, "L", "last iterations that vote when the limit is reached"),
)
_HARDWARE: _Options = (
    ("lanes", _COUNT, "P", "bits updated per clock; for the lanes, a multiple of Z that divides N"),
    ("contexts", _COUNT, "C", "frames in flight"),
    ("samples_per_beat", _COUNT, "S", "samples in one input transfer"),
    ("bits_per_beat", _COUNT, "B", "decisions in one output transfer"),
    ("part", str, "PART", "AMD part, such as xc7a200tfbg484-2"),
    ("clock_mhz", float, "MHZ", "target clock"),
    ("interface", str, "KIND", "stream (the default), or dma: records that an AXI DMA can move"),
    ("dma_bits", _COUNT, "W", "with dma: width of the input, a power of two from 32 to 1024"),
    ("information_bits", bool, "", "with dma or a layered core: send only the information bits"),
    ("frame_limit", bool, "", "parallel: each frame brings its own iteration limit"),
    ("queue", _COUNT, "Q", "cascade: frames that can wait while the second stage is busy"),
)


def add_design_arguments(
    parser: argparse.ArgumentParser,
    hardware: bool = True,
    required: bool = True,
    sample_formats: Sequence[str] = (),
) -> None:
    parser.add_argument(
        "design",
        metavar="DESIGN",
        nargs=None if required else "?",
        help="a preset (see `python -m codegen --list`), a TOML design file or a parity-check file",
    )
    add_file_arguments(parser, sample_formats)
    group = parser.add_argument_group("changes to the design")
    for name, kind, metavar, text in _DECODER + (_HARDWARE if hardware else ()):
        if kind is bool:
            group.add_argument(_option(name), action=argparse.BooleanOptionalAction, help=text)
        else:
            group.add_argument(_option(name), type=kind, metavar=metavar, help=text)


def add_file_arguments(parser: argparse.ArgumentParser, sample_formats: Sequence[str] = ()) -> None:
    """One --format serves a command's code and its samples, whose formats have other names."""

    class Format(argparse.Action):
        def __call__(self, _: object, namespace: object, name: object, __: object = None) -> None:
            setattr(namespace, "sample_format" if name in sample_formats else self.dest, name)

    layouts = ", ".join(name for name in FORMATS if not name.endswith("-transposed"))
    for_samples = f". For the samples: {', '.join(sample_formats)}. Give it twice for both"
    group = parser.add_argument_group("reading files")
    group.add_argument("--z", type=_COUNT, metavar="Z", help="block size of a base-matrix file")
    group.add_argument(
        "--format",
        action=Format,
        dest="code_format",
        choices=(*FORMATS, *sample_formats),
        metavar="NAME",
        help=f"the code file's layout, where it is in doubt: {layouts}; all but qc, base and sums "
        f"also as NAME-transposed{for_samples * bool(sample_formats)}",
    )
    group.add_argument(
        "--variable", metavar="NAME", help="which matrix of a .mat, .npz or source file"
    )
    parser.set_defaults(sample_format=None)


def design_from(arguments: argparse.Namespace) -> Design:
    changes = {name: getattr(arguments, name, None) for name, *_ in _DECODER + _HARDWARE}
    for keyword, name in (("z", "z"), ("format", "code_format"), ("variable", "variable")):
        changes[keyword] = getattr(arguments, name, None)
    source = arguments.design or changes.pop("code")
    if not source:
        raise InputError("no design given: name a preset such as wimax, or a file")
    try:
        design = load(source, **changes)
    except SettingError as error:
        option = _option(error.key.rpartition(".")[2])
        raise InputError(f"{option} {error.value}: {error.remedy}") from None
    if design.code.reading:
        print(f"note: {design.code.reading}", file=sys.stderr)
    return design


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")
