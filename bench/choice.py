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


def source_of(name: str) -> str:
    """A design is a preset, or a design file here."""
    own = Path(__file__).with_name(f"{name}.toml")
    return str(own) if own.exists() else name


def emitted_core(name: str) -> Project:
    """A name that ends in `-dma` adds that interface."""
    design, folder = name.removesuffix("-dma"), Path("build/cores") / name
    interface = "stream" if name == design else "dma"
    codegen.emit(spec.load(source_of(design), interface=interface), folder)
    return Project.open(folder)


def chosen_cores(parser: ArgumentParser, cores: Sequence[str]) -> Iterator[tuple[str, Project]]:
    for name in parse_names(parser, cores).names:
        yield name, emitted_core(name)
