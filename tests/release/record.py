"""Wrote stored/c7b526d. Run it as a script, with PYTHONPATH naming a checkout of that release.

Vitis and Vivado did not run: their results in the project come from the tests' stand-ins. The
board is the test system in Verilator.
"""

import contextlib
import json
import os
import re
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path
from unittest import mock

import survey

import ref
import spec
from bench import simulated_board
from codegen.tester.protocol import FLAG
from hls import Project

RELEASE = Path(spec.__file__).parents[1]
MATRIX = "1 0 2 0 -\n0 3 - 0 0\n2 - 1 - 0\n"
BOARD_CLOCKS = 50_000
FILES = [
    *("tiny.txt", "tiny.toml", "lanes.toml", "found.toml", "board.toml", "ber.json", "ber.csv"),
    *("fading.json", "failed.jsonl", "llrs.npy", "status.csv", "sweep/sweep.json"),
    *("found.toml.progress", "fading.toml.progress"),
]


def write_designs():
    Path("tiny.txt").write_text(MATRIX)
    shutil.copy(RELEASE / "hls/board/ulx3s-85f.toml", "board.toml")
    for name, choices in {
        "tiny": {"architecture": "parallel", "interface": "dma", "max_iterations": 20},
        "lanes": {"lanes": 4, "contexts": 2, "max_iterations": 20, "vote_window": 4},
    }.items():
        spec.save(spec.load("tiny.txt", z=4, **choices), f"{name}.toml")


def simulate():
    survey.run(
        f"{survey.BER} --frames 64 -o ber.json -o ber.csv --save-failed failed.jsonl --max-saved 2"
    )
    survey.run(f"{survey.LANES_BER} -o fading.json")
    survey.run("ref encode tiny.toml --random 2 --ebn0 3 --kind llr -o llrs.npy")
    with mock.patch.object(Path, "unlink"):
        printed = {"calibrate": survey.run(survey.CALIBRATE)}
        survey.run(survey.LANES_CALIBRATE, statuses=(0, 1))
    # As a kill would leave them.
    for journal in Path().glob("*.toml.progress"):
        journal.write_text("".join(journal.read_text().splitlines(keepends=True)[:4]))
    return printed


def build():
    survey.run("codegen tiny.toml -o project --board board.toml")
    steps = ("csim", "rtl", "check", "synth")
    printed = {step: survey.run(f"hls {step} project") for step in steps}
    printed["route"] = survey.run("hls route project --part LFE5U-25F-6BG256C", statuses=(0, 1))
    printed["verif"] = survey.run(survey.VERIF, statuses=(0, 1))
    printed["prove"] = survey.run("verif project --prove --jobs 1")
    survey.run(f"{survey.SOAK} 200 --only episode-1")
    printed["soak"] = survey.run(f"{survey.SOAK} 200")
    os.environ |= {"MOCK_REPORTS": str(Path.cwd()), "MOCK_SETUP": "0.25", "MOCK_HOLD": "0"}
    for tool, launcher in (("vitis", "vitis-run"), ("vivado", "vivado")):
        stand_in = RELEASE / f"tests/hls/tools/{tool}_stand_in.tcl"
        Path(launcher).write_text(f'#!/bin/sh\nexec tclsh {stand_in} "$@"\n')
        Path(launcher).chmod(0o755)
        printed[tool] = survey.run(f"hls {tool} project --launcher ./{launcher}", statuses=(0, 1))
    return printed


def run_on_board(stored):
    """Pulls the cable after two of three batches. Keeps all that is said when the run goes on."""
    simulator = simulated_board.build(Project.open("project"))
    down, up = bytearray(), bytearray()

    def tap(heard, messages=1000):
        def carry(data):
            heard.extend(data)
            return data if heard.count(FLAG) <= 2 * messages else None

        return carry

    def run(**cables):
        with simulated_board.plugged_in(simulator, BOARD_CLOCKS, **cables) as port:
            Path("port").unlink(missing_ok=True)
            Path("port").symlink_to(port)
            return survey.run(f"{survey.SERIAL} port", statuses=(0, 2))

    with contextlib.suppress(json.JSONDecodeError):
        run(down=tap(bytearray(), messages=10))
    unfinished = Path("project/results/serial.json").read_text()
    printed = run(down=tap(down), up=tap(up))
    Path("project/results/serial.json").write_text(unfinished)
    requests, replies = (re.findall(rb"~[^~]+~", each) for each in (down, up))
    lines = [f"{one.hex()} {other.hex()}\n" for one, other in zip(requests, replies, strict=True)]
    (stored / "serial.txt").write_text("".join(lines))
    return printed


def store_project(stored):
    def kept(member):
        scratch = re.search(r"/work/(?!soak$|soak/journal|vivado$|vivado/.*rpt$)", member.name)
        return None if scratch else member.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(stored / "project.tar.xz", "w:xz") as archive:
        archive.add("project", filter=kept)


def parallel_answers():
    """For each Eb/N0, the frame that takes longest of some. A sample is a hex digit, plus 8."""
    design = spec.load("wimax-parallel")
    for ebn0 in (8, 4, 3, 2.5, 0):
        frames = ref.transmit(design, ebn0, 16).samples
        samples = frames[ref.decode(design, frames).iterations.argmax()].tolist()
        result = spec.decode(design, samples)
        yield {
            "samples": "".join(f"{sample + 8:x}" for sample in samples),
            "bits": survey.digest(result.bits),
            "iterations": result.iterations,
            "syndrome_weight": result.syndrome_weight,
        }


def record(stored):
    shutil.copytree(RELEASE / "tests/reports/vendor/samples", ".", dirs_exist_ok=True)
    write_designs()
    longer = survey.run(f"{survey.BER} --frames 256 --state elsewhere")
    printed = simulate() | build() | {"serial": run_on_board(stored)}
    store_project(stored)
    # The keys of a report are those of the project as it is stored.
    shutil.rmtree("project")
    with tarfile.open(stored / "project.tar.xz") as archive:
        archive.extractall(filter="data")
    printed |= {name: survey.run(command) for name, command in survey.SECOND_QUICK.items()}
    shutil.copytree("progress", stored / "progress")
    (stored / "sweep").mkdir()
    for name in FILES:
        shutil.copyfile(name, stored / name)

    cores = {core: survey.streams(core) for core in survey.CORES}
    survey.run("hls rtl parallel")
    presets = {each["name"]: spec.load(each["name"]) for each in printed["presets"]["presets"]}
    interface = {
        "names": {module: survey.names(module) for module in survey.MODULES},
        "flags": {k: v for program in survey.PROGRAMS for k, v in survey.flags(program).items()},
        "keys": {name: sorted(survey.keys(document)) for name, document in printed.items()},
        "presets": {
            name: [design.code.fingerprint, *survey.sample_scale(design)]
            for name, design in presets.items()
        },
        "cores": cores,
        "parallel ports": survey.ports(Path("parallel")),
        "wimax-parallel": list(parallel_answers()),
        "longer": [[p["bit_errors"], p["mean_iterations"]] for p in longer["points"]],
    }
    # A line for each list.
    text = re.sub(r"\n {7,}|\n {6}(?=[]}])", "", json.dumps(interface, indent=2))
    text = re.sub(r"\n {6}(?=-?\d)", "", text)
    (stored / "interface.json").write_text(text + "\n")


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    target.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        record(target)
