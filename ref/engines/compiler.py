"""Builds a C kernel for this processor on first use, and keeps it in the user's cache."""

import ctypes
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import tempfile
import threading
from functools import cache
from pathlib import Path

from spec.support.files import cache_folder

SOURCES = Path(__file__).parent / "kernel"
# Fused multiply-adds would make floating-point results differ from machine to machine.
FLAGS = ("-std=gnu11", "-O3", "-ffp-contract=off", "-shared", "-fPIC", "-Wno-psabi")
TUNINGS = ("-march=native", "-mcpu=native", "")

_building = threading.Lock()


class Unavailable(Exception):
    """Why there is no compiled kernel."""


def library(source: Path, element: str) -> ctypes.CDLL | Unavailable:
    """The kernel for an element type of vectors.h. HARS_CC and HARS_CFLAGS steer the build."""
    with _building:
        return _library(source, element, os.environ.get("HARS_CC"), os.environ.get("HARS_CFLAGS"))


@cache
def _library(
    source: Path, element: str, named: str | None, tuning: str | None
) -> ctypes.CDLL | Unavailable:
    try:
        compiler, macros = _toolchain(named, tuning)
        command = [*compiler, *FLAGS, f"-D{element}"]
        # The predefined macros name the compiler's version and the processor's extensions, so
        # machines that share a home folder never load each other's kernel.
        digest = hashlib.sha256(repr((command, macros, platform.machine())).encode())
        for file in (source, *sorted({*SOURCES.glob("*.h"), *source.parent.glob("*.h")})):
            digest.update(file.read_bytes())
        command += [f"-I{SOURCES}", str(source)]
        name = f"kernel-{digest.hexdigest()[:24]}.so"
        try:
            return _load(command, cache_folder() / name)
        except (OSError, RuntimeError):
            with tempfile.TemporaryDirectory() as scratch:
                return _load(command, Path(scratch) / name)
    except Unavailable as reason:
        return reason
    except OSError as error:
        return Unavailable(f"the compiled kernel does not load ({error})")


@cache
def _toolchain(named: str | None, tuning: str | None) -> tuple[list[str], list[str]]:
    if named == "none":
        raise Unavailable("HARS_CC is none")
    names = [named] if named else [os.environ.get("CC", ""), "cc", "gcc", "clang"]
    for compiler in map(shlex.split, names):
        if not compiler or not shutil.which(compiler[0]):
            continue
        for flags in TUNINGS if tuning is None else (tuning,):
            command = [*compiler, *shlex.split(flags)]
            probe = _run([*command, "-dM", "-E", "-x", "c", os.devnull])
            if probe.returncode == 0 and "__GNUC__" in probe.stdout:
                return command, sorted(probe.stdout.splitlines())
    raise Unavailable(f"HARS_CC={named} does not work" if named else "no C compiler was found")


def _load(command: list[str], path: Path) -> ctypes.CDLL:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            partial = Path(scratch) / path.name
            build = _run([*command, "-o", str(partial)])
            if build.returncode:
                errors = [line for line in build.stderr.splitlines() if "error" in line]
                cause = errors[0] if errors else f"status {build.returncode}"
                raise Unavailable(f"{command[0]} could not build the kernel ({cause})")
            partial.replace(path)
    return ctypes.CDLL(str(path))


def _run(command: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
