"""`python -m hls`: run a tool on an emitted project."""

import argparse
import signal
import sys
from collections.abc import Sequence

from hls.commands import check, csim, route, rtl, synth, vitis, vivado
from hls.project import Project
from reports import cli
from spec.support.given import as_path
from spec.support.locks import locked


def main(argv: Sequence[str] | None = None) -> int:
    parser = cli.parser(
        "hls", "Run a tool on a project that codegen emitted.", "python -m hls csim build/wimax"
    )
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("folder", metavar="DIR", help="the emitted project")
    shared.add_argument("--json", action="store_true", help="print the result as JSON")
    cli.subcommands(parser, [csim, check, rtl, synth, route, vitis, vivado], "build/wimax", shared)
    arguments = parser.parse_args(argv)
    return cli.run(lambda: _run(arguments))


def _run(arguments: argparse.Namespace) -> int:
    with locked(as_path(arguments.folder, "DIR"), shared=True):
        status: int = arguments.run(Project.open(arguments.folder), arguments)
    return status


if __name__ == "__main__":
    # A tool runs in a session of its own, so it must be stopped when this process is.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    sys.exit(main())
