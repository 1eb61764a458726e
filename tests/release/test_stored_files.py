"""What users stored with a release opens whole, and its progress resumes. See record.py."""

import csv
import json
import os
import re
import struct
import threading
import tomllib
import tty
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

import pytest

import codegen
import ref
import spec
from codegen.tester import protocol
from tests.release import survey
from tests.release.survey import FIRST, SECOND, contains, released

second_only = pytest.mark.parametrize("release", [SECOND])


def read_json(path):
    return json.loads(Path(path).read_text())


def lost_keys(release, command, result):
    return set(released(release)["keys"][command]) - survey.keys(result)


@pytest.mark.parametrize(
    ("release", "name"),
    [(FIRST, "tiny.toml"), *((SECOND, f"{name}.toml") for name in ("tiny", "lanes", "found"))],
)
def test_a_design_file(stored, name):
    written = tomllib.loads(Path(name).read_text())
    today = spec.to_dict(spec.load(name))
    assert contains(today, written | {"version": today["version"]})


@second_only
def test_a_board_file(stored):
    manifest = codegen.emit(spec.load("tiny.toml"), "fresh", board=codegen.load_board("board.toml"))
    assert contains(manifest.manifest["board"], read_json("project/design.json")["board"])


def test_a_project_is_reported_fresh_and_emitted_again(stored):
    summary = survey.run("reports project", statuses=(0, 1))
    results = {path.stem: read_json(path) for path in Path("project/results").glob("*.json")}
    assert summary["steps"].keys() >= results.keys() - {"prove", "soak", "soak-replay"}
    for path in Path("project/tester/results").glob("*.json"):
        results[f"tester/{path.stem}"] = read_json(path)
    for step, shown in summary["steps"].items():
        assert (shown["passed"], shown["stale"]) == (results[step]["passed"], False), step
    assert summary["synthesis"]["resources"] == results["synth"]["resources"]
    assert survey.run("codegen tiny.toml -o project")["kept"] == []


def test_a_project_passes_todays_regression(release, stored):
    lost = lost_keys(release, "verif", survey.run(f"{survey.VERIF} --only batches"))
    # Only a whole run reads the ROMs.
    assert not {key for key in lost if not key.startswith("roms.")}


def assert_nothing_is_simulated_again(command, earlier):
    for new, old in zip(survey.run(command)["points"], earlier["points"], strict=True):
        # Equal `seconds` show that the stored progress was found.
        assert {key: new[key] for key in old} == {k: pytest.approx(v) for k, v in old.items()}


def test_progress_resumes_with_the_same_figures(release, stored):
    command = f"{survey.BER} --frames 64 -o ber.json -o ber.csv"
    assert_nothing_is_simulated_again(command, read_json("ber.json"))
    columns = [(each / "ber.csv").read_text().split()[0] for each in (stored, release)]
    assert set(columns[0].split(",")) >= set(columns[1].split(","))

    longer = survey.run(f"{survey.BER} --frames 256")["points"]
    figures = [[point["bit_errors"], point["mean_iterations"]] for point in longer]
    assert figures == released(release)["longer"]


@second_only
def test_progress_on_a_fading_channel_resumes(stored):
    assert_nothing_is_simulated_again(survey.LANES_BER, read_json("fading.json"))


def test_saved_frames_still_fail_as_they_did(stored):
    design, frames = ref.read_saved(Path("failed.jsonl"))
    assert design == spec.load("tiny.toml")
    frames = list(frames)
    assert [frame.decoder for frame in frames] == ["hars", "hars", "min-sum", "min-sum"]
    for frame in frames[:2]:
        assert ref.transmit(design, 2, 64).samples[frame.frame].tolist() == frame.samples
        assert ref.decode(design, [frame.samples]).bits[0].tolist() != frame.sent


@second_only
def test_stored_llrs_decode_as_they_did(release, stored):
    survey.run(survey.SECOND_QUICK["decode llrs"])
    tables = [(each / "status.csv").read_text().splitlines() for each in (stored, release)]
    for today, then in zip(*map(csv.DictReader, tables), strict=True):
        assert contains(today, then)


@pytest.mark.parametrize(
    ("release", "command", "output"),
    [
        (FIRST, survey.CALIBRATE, "found.toml"),
        (SECOND, survey.CALIBRATE, "found.toml"),
        (SECOND, survey.LANES_CALIBRATE, "fading.toml"),
    ],
    ids=["lanes", "parallel", "fading"],
)
def test_a_calibration_resumes_from_its_journal(release, stored, command, output, capsys):
    trials = Path(f"{output}.progress").read_text().splitlines()[1:]
    with mock.patch.object(Path, "unlink"):
        resumed = survey.run(f"{command} --force", statuses=(0, 1))
        assert "resuming with 3 trials" in capsys.readouterr().err
        survey.run(f"{command} -o anew.toml", statuses=(0, 1))
    # A run from nothing meets the same trials under the same keys, so those were found.
    anew = [json.loads(line) for line in Path("anew.toml.progress").read_text().splitlines()[1:]]
    assert contains(dict(anew), dict(map(json.loads, trials)))
    assert command != survey.CALIBRATE or not lost_keys(release, "calibrate", resumed)


@second_only
def test_a_soak_resumes_from_its_journal(release, stored):
    (journal,) = Path("project/work/soak").glob("journal-*.json")
    progress = journal.read_text()
    # A journal's name is a hash of the Verilog and of the soak's own sources, because episodes
    # that another bench passed prove nothing of this one. So put it under today's name.
    journal.unlink()
    survey.run(f"{survey.SOAK} 100")
    (journal,) = Path("project/work/soak").glob("journal-*.json")
    journal.write_text(progress)
    result = survey.run(f"{survey.SOAK} 300")
    assert (result["resumed_frames"], result["frames"]) == (200, 300)
    assert not lost_keys(release, "soak", result)


@contextmanager
def released_board(exchanges):
    """A serial port that answers as the released test system did, while the requests are equal."""
    cable, port = os.openpty()
    tty.setraw(port)
    heard = []

    def answer():
        with suppress(OSError), os.fdopen(cable, "r+b", buffering=0) as line:
            for request, reply in exchanges:
                heard.append(b"")
                while not re.fullmatch(rb"~[^~]+~", heard[-1]):
                    heard[-1] += line.read(1)
                if heard[-1] != request:
                    return
                line.write(reply)
            # Closing now would drop the last reply.
            line.read(1)

    board = threading.Thread(target=answer, daemon=True)
    board.start()
    try:
        yield os.ttyname(port)
    finally:
        os.close(port)
        board.join(10)
        assert heard == [request for request, _ in exchanges]


@second_only
def test_a_board_run_resumes_and_speaks_the_released_protocol(release, stored, monkeypatch):
    lines = Path("serial.txt").read_text().splitlines()
    exchanges = [[*map(bytes.fromhex, line.split())] for line in lines]
    # A frame's third beat ends in 16 bits of random padding, which are no part of the protocol.
    # With those that were drawn then, the requests must be equal to the last byte.
    released, loads = struct.unpack_from("<12I", exchanges[1][0], 17), protocol.loads

    def with_released_padding(core, tdata, *rest):
        padding = [0, 0, 0xFFFF0000] * 4
        beats = zip(tdata, released, padding, strict=True)
        return loads(core, [new & ~mask | old & mask for new, old, mask in beats], *rest)

    monkeypatch.setattr(protocol, "loads", with_released_padding)
    with released_board(exchanges) as port:
        result = survey.run(f"{survey.SERIAL} {port}")
    (point,) = result["points"]
    assert (result["passed"], result["resumed"], len(point["batches"])) == (True, 2, 3)
    assert not lost_keys(release, "serial", result)
