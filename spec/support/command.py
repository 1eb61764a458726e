"""The `hars` command. It runs what `python -m` runs, but a user's own ref.py cannot shadow it."""

import argparse
import re
import runpy
import shlex
import sys

from spec.resources import generator

PROGRAMS = {
    "codegen": "emit the Vitis HLS project of a decoder",
    "hls": "run a tool on an emitted project",
    "verif": "check a project's Verilog against the spec",
    "verif.fifo": "size the FIFO for a constant input rate",
    "verif.sweep": "compare the sizes of a design",
    "ref": "simulate, decode, encode and calibrate",
    "reports": "show throughput, latency and resources",
}
_AS_MODULE = re.compile(rf"\bpython -m (?=({'|'.join(PROGRAMS)})\b)")
_started_as_hars = False


def main() -> None:
    global _started_as_hars
    listing = "".join(f"  {name:<14}{job}\n" for name, job in PROGRAMS.items())
    parser = argparse.ArgumentParser(
        prog="hars",
        usage="hars [-h] [--version] COMMAND ...",
        description=f"LDPC decoders for FPGAs.\n\ncommands:\n{listing}",
        epilog="example:\n  hars codegen wimax",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=generator())
    parser.add_argument("program", choices=PROGRAMS, metavar="COMMAND", help="each has --help")
    program = parser.parse_args(sys.argv[1:2] or ["--help"]).program
    del sys.argv[1]
    _started_as_hars = True
    runpy.run_module(program, run_name="__main__", alter_sys=True)


def spelt(text: str) -> str:
    """Text with our commands as this user starts them: under pipx, `python -m` finds nothing."""
    return _AS_MODULE.sub("hars ", text) if _started_as_hars else text


def command_line(program: str, *words: object) -> str:
    """One of our commands, as a result records it for a replay."""
    return f"{spelt(f'python -m {program}')} {shlex.join(map(str, words))}".rstrip()
