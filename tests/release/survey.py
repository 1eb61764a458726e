"""What users can rest on: names, signatures, flags and JSON keys, as plain data."""

import argparse
import contextlib
import hashlib
import inspect
import io
import json
import re
import shlex
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

# A folder for each release, named after its commit.
FIRST, SECOND = (Path(__file__).with_name("stored") / name for name in ("cd8894b", "c7b526d"))
MODULES = [
    *("spec", "spec.formats", "ref", "codegen", "verif", "reports", "reports.vendor"),
    *("hls", "hls.checks", "hls.openflow", "hls.synthesis"),
]
PROGRAMS = ["codegen", "hls", "ref", "reports", "verif", "verif.sweep"]
BER = "ref ber tiny.toml --ebn0 2 --decoder hars --decoder min-sum --jobs 1 --state progress"
CALIBRATE = "ref calibrate tiny.toml -o found.toml --effort 0.001 --jobs 1"
VERIF = "verif project --ebn0 4 --batch-frames 8 --jobs 1"
QUICK = {
    "codegen": "codegen tiny.toml -o fresh",
    "presets": "codegen --list",
    "code": "ref code tiny.toml",
    "standard code": "ref code wimax-576-r12",
    "ber": f"{BER} --frames 64",
    "encode": "ref encode tiny.toml --random 2 --ebn0 3 -o frames.csv",
    "decode": "ref decode tiny.toml failed.jsonl",
    "reports": "reports project",
    "vendor": "reports csynth.xml timing.rpt utilization.rpt export_impl.xml toy_cosim.rpt",
    "sweep": "verif.sweep tiny.toml --lanes 4 --frames 16 -o sweep",
}
# The rest came with the second release. Its tiny.toml is a parallel core with DMA.
FADING = "--channel rayleigh --modulation qpsk"
LANES_BER = f"ref ber lanes.toml --ebn0 6 {FADING} --jobs 1 --state progress --frames 64"
LANES_CALIBRATE = f"ref calibrate lanes.toml -o fading.toml {FADING} --effort 0.001 --jobs 1"
SOAK = "verif project --jobs 1 --soak"
SERIAL = "verif project --batch-frames 4 --batches 3 --ebn0 3 --timeout 120 --serial"
SECOND_QUICK = QUICK | {
    "codegen": "codegen tiny.toml -o fresh --board board.toml",
    "lanes": "codegen lanes.toml -o fresh-lanes --board arty-a7-100",
    "fading": LANES_BER,
    "decode llrs": "ref decode tiny.toml llrs.npy --kind llr --ebn0 3 --force --status status.csv",
    "sweep": "verif.sweep lanes.toml --lanes 4 --frames 16 -o sweep",
}
CORES = {
    "parallel": "tiny.txt --z 4 --architecture parallel",
    "parallel with DMA": "tiny.toml",
    "lanes": "lanes.toml",
    "lanes with DMA": "lanes.toml --interface dma",
    "wimax-parallel": "wimax-parallel",
}
# The keys of these are names of files, functions or blocks, not a part of the format.
_MAPS = {"inputs", "outputs", "files", "modules", "blocks", "cells", "lut_kinds"}


def run(command, statuses=(0,)):
    """What a command prints with --json."""
    program, *words = shlex.split(command)
    with (
        mock.patch.object(sys, "argv", [program, *words, "--json"]),
        contextlib.redirect_stdout(io.StringIO()) as printed,
    ):
        assert import_module(f"{program}.__main__").main() in statuses, command
    return json.loads(printed.getvalue())


def keys(value, path=""):
    """Every path to a value, such as points[].ber."""
    found = {path} - {""}
    if isinstance(value, dict):
        is_map = path.rpartition(".")[2] in _MAPS
        for key, item in value.items():
            found |= keys(item, f"{path}.{'*' if is_map else key}".lstrip("."))
    elif isinstance(value, list):
        found = found.union(*(keys(item, f"{path}[]") for item in value if isinstance(item, dict)))
    return found - {f"{path}[]"}


def released(release):
    return json.loads((release / "interface.json").read_text())


def contains(new, old):
    if isinstance(old, dict):
        return all(key in new and contains(new[key], old[key]) for key in old)
    return new == old


def ports(project):
    top = json.loads((project / "design.json").read_text())["top"]
    header = re.search(r"(?s)module .*?\);", (project / "rtl" / f"{top}.v").read_text())[0]
    return sorted(line.strip(" ,") for line in header.splitlines()[1:-1])


def streams(core):
    """What a user's logic or driver sees of a core: its ports, a packed frame, and a result."""
    import codegen

    manifest = run(f"codegen {CORES[core]} -o '{core}'")
    n, port = manifest["code"]["n"], manifest["m_axis"]
    packed = codegen.pack(manifest, [[5 * i % 15 + i % 4 - 9 for i in range(n)]], [0xBEEF])
    if "record" in port:
        sent = packed.tobytes()
        output = bytes(37 * i % 251 for i in range(port["record_bytes"]))
    else:
        sent = b"".join(packed[field].tobytes() for field in ("tdata", "tuser", "tlast"))
        words = [
            0x9E3779B97F4A7C15 * (i + 1) % 2 ** port["tdata_bits"] for i in range(port["beats"])
        ]
        output = {"tdata": words, "tuser": [0x5A5A1234C7 % 2 ** port["tuser_bits"]] * len(words)}
    result = {
        key: each.tolist() for key, each in codegen.unpack(manifest, output)._asdict().items()
    }
    result["bits"] = digest(result["bits"][0])
    return {key: manifest[key] for key in ("top", "s_axis", "m_axis")} | {
        "packed": digest(sent),
        "unpacked": result,
    }


def sample_scale(design):
    """The integers that some real samples become, from below the least step to saturation."""
    return list(design.quantize([-100, -1.0, -0.3, -0.004, 0.0, 0.11, 0.5, 1.0, 1.37, 100]))


def digest(values):
    return hashlib.sha256(bytes(values)).hexdigest()[:16]


def names(module_name):
    """Each public name and member, with its parameters if it can be called."""
    module, found = import_module(module_name), {}
    for name in module.__all__:
        thing = getattr(module, name)
        found[name] = _parameters(thing)
        if not inspect.isclass(thing):
            continue
        members = set(getattr(thing, "__dataclass_fields__", ()))
        for base in thing.__mro__:
            if base.__module__ != "builtins":
                members |= {member for member in vars(base) if not member.startswith("_")}
            elif issubclass(base, Exception):
                found[f"{name} is a {base.__name__}"] = None
        for member in sorted(members):
            found[f"{name}.{member}"] = _parameters(getattr(thing, member, None))
    return found


def _parameters(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [_parameter(each) for each in parameters]


def _parameter(each):
    """As `name`, `*keyword` or `name=default`. Only a plain default is spelt out."""
    name = "*" * (each.kind is each.KEYWORD_ONLY) + each.name
    if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
        return f"*{name}=..."
    if each.default is each.empty:
        return name
    plain = isinstance(each.default, int | float | str | None)
    return f"{name}={each.default!r}" if plain else f"{name}=..."


def flags(program):
    """For the program and each subcommand: its arguments, with their choices."""

    def caught(parser, *_):
        raise LookupError(parser)

    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", caught),
        mock.patch.object(sys, "argv", [program]),
    ):
        try:
            import_module(f"{program}.__main__").main()
        except LookupError as stop:
            return dict(_flags(program, *stop.args))
    raise AssertionError(f"{program} parsed no arguments")


def _flags(command, parser):
    found = {}
    for index, action in enumerate(parser._get_positional_actions()):
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from _flags(f"{command} {name}", subparser)
        else:
            found[f"argument {index + 1}"] = _uses(action)
    found |= {flag: _uses(action) for flag, action in parser._option_string_actions.items()}
    yield command, found


def _uses(action):
    """The ways in which an argument may be given."""
    counts = {None: [1], "?": [0, 1], "*": [0, 1, 2], "+": [1, 2]}.get(action.nargs, [action.nargs])
    uses = [f"{count} values" for count in counts]
    uses += ["left out"] * (not action.required)
    uses += ["repeated"] * isinstance(action, argparse._AppendAction)
    return uses + [f"={choice}" for choice in action.choices or ["*"]]
