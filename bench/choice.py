"""The cores that a benchmark's command line names."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

import codegen
import spec
from hls.project import Project


def parse_names(
    parser: ArgumentParser, cores: Sequence[str], argv: Sequence[str] | None = None
) -> Namespace:
    """The arguments, whose `names` are the cores asked for, or else all of them."""
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(cores)} (all)")
    arguments = parser.parse_args(argv)
    arguments.names = arguments.names or cores
    for name in set(arguments.names) - set(cores):
        parser.error(f"no core {name!r}: use one of {', '.join(cores)}")
    return arguments


def emitted_core(name: str) -> Project:
    """A core is a preset or a design file here; `-dma` adds that interface."""
    preset, folder = name.removesuffix("-dma"), Path("build/cores") / name
    own = Path(__file__).with_name(f"{preset}.toml")
    interface = "stream" if name == preset else "dma"
    codegen.emit(spec.load(own if own.exists() else preset, interface=interface), folder)
    return Project.open(folder)


def chosen_cores(parser: ArgumentParser, cores: Sequence[str]) -> Iterator[tuple[str, Project]]:
    for name in parse_names(parser, cores).names:
        yield name, emitted_core(name)
