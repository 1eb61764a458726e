"""The real host against the whole test system in Verilator, through a pseudo-terminal."""

import json
import os
import re
import shutil
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pytest

from bench import simulated_board
from codegen import load_board
from codegen.tester import protocol
from codegen.tester.protocol import FLAG, Command
from hls.project import Project
from reports.__main__ import main as reports
from verif.__main__ import main
from verif.board import link

# The simulator is as slow as the machine is busy, and no test may depend on that.
PATIENT = ("--timeout", 120)
SHORT = ("--batch-frames", 6, "--ebn0", 4, *PATIENT)
BATCH_CLOCKS = 50_000


@pytest.fixture(scope="module")
def built(emit_small):
    folder = emit_small(board=load_board("arty-a7-100"))
    return folder, simulated_board.build(Project.open(folder))


@pytest.fixture
def project(built):
    shutil.rmtree(built[0] / "results", ignore_errors=True)
    return built[0]


@pytest.fixture
def board(built):
    return partial(simulated_board.plugged_in, built[1], BATCH_CLOCKS)


def cable(fault):
    """`fault` gets each byte's message, counted from 0, its place in that, and the byte."""
    flags = place = 0

    def carry(data):
        nonlocal flags, place
        arrived = b""
        for byte in data:
            if (result := fault(flags // 2, place, bytes([byte]))) is None:
                return None
            arrived += result
            flags += byte == FLAG
            place = 0 if byte == FLAG and flags % 2 == 0 else place + 1
        return arrived

    return carry


def flipped(byte):
    return bytes([byte[0] ^ 0x10])


def plant(monkeypatch, place):
    """Flips a bit in this byte of the expected decisions."""

    def planted(*batch, loads=protocol.loads):
        *samples, expected = loads(*batch)
        assert expected.command == Command.LOAD_EXPECTED
        words = bytearray(expected.words)
        words[place] ^= 1 << place % 6
        return [*samples, replace(expected, words=bytes(words))]

    monkeypatch.setattr(protocol, "loads", planted)


def batches(result):
    return [batch for point in result["points"] for batch in point["batches"]]


def test_a_full_batch_passes_in_the_clocks_of_the_regression(project, board, verif):
    with board() as port:
        status, result = verif(project, "--serial", port, "--ebn0", 4, *PATIENT)
    assert (status, result["failures"], result["retries"]) == (0, [], 0)
    (on_board,) = batches(result)
    (simulated,) = batches(verif(project, "--only", "batches", "--ebn0", 4)[1])
    assert on_board["frames"] == 128
    assert [on_board[key] for key in ("iterations", "clocks")] == [
        simulated[key] for key in ("iterations", "clocks")
    ]
    (point,) = result["throughput"]["points"]
    assert point["mbps"] == pytest.approx(128 * 48 * 60 / on_board["clocks"])


def test_the_parallel_core_passes_and_its_wrong_word_is_caught(
    wrapped_parallel, verif, monkeypatch
):
    simulator = simulated_board.build(Project.open(wrapped_parallel))
    with simulated_board.plugged_in(simulator, BATCH_CLOCKS) as port:
        status, result = verif(wrapped_parallel, "--serial", port, "--ebn0", 20, *PATIENT)
        assert (status, result["failures"]) == (0, [])
        # Frames without errors leave the core waiting for nothing but its three beats of input.
        assert batches(result)[0]["clocks"] < 128 * 3 + 16

        plant(monkeypatch, 3 * 17)
        status, result = verif(wrapped_parallel, "--serial", port, *SHORT)
    assert (status, len(result["failures"])) == (1, 1)
    assert result["failures"][0].startswith("4dB-0, frame 5: 1 word(s) of decisions")


def test_the_table_has_seven_points_and_the_report_repeats_it(project, board, capsys):
    with board() as port:
        assert main([str(project), "--serial", port, "--batch-frames=3", "--timeout=120"]) == 0
    shown = capsys.readouterr().out
    rows = [line.split() for line in shown.splitlines() if "this board" in line]
    assert [row[-2:] for row in rows] == [["3", "0"]] * 7
    assert "all 21 frames equal the spec" in shown
    assert reports([str(project)]) == 0
    again = capsys.readouterr().out
    assert [line.split() for line in again.splitlines() if "this board" in line] == rows


@pytest.mark.parametrize("word", [0, 29, 47])
def test_the_board_catches_a_planted_wrong_word(project, board, verif, monkeypatch, word):
    plant(monkeypatch, word)
    with board() as port:
        status, result = verif(project, "--serial", port, *SHORT)
    assert (status, result["throughput"]["points"][0]["mismatches"]) == (1, 1)
    assert result["failures"][0].startswith(f"4dB-0, frame {word // 8}: 1 word(s) of decisions")


# Messages 1 to 4 load samples, load decisions, run, and read the log.
@pytest.mark.parametrize(
    ("way", "message", "place", "damage"),
    [
        ("down", 1, 100, flipped),
        ("down", 1, 100, lambda byte: b""),
        ("down", 1, 100, lambda byte: bytes([FLAG])),
        ("down", 2, 30, lambda byte: byte * 2),
        # A load of decisions turned into one of samples, which would spoil those already there.
        ("down", 2, 1, lambda byte: bytes([Command.LOAD_SAMPLES])),
        ("down", 3, 10, flipped),
        ("up", 3, 4, flipped),
        ("up", 4, 40, lambda byte: b""),
    ],
)
def test_a_damaged_byte_is_retried(project, board, verif, way, message, place, damage):
    noisy = cable(lambda *at: damage(at[2]) if at[:2] == (message, place) else at[2])
    with board(**{way: noisy}) as port:
        status, result = verif(project, "--serial", port, *SHORT)
    assert (status, result["failures"]) == (0, [])
    assert result["retries"] >= 1


def test_a_lost_request_is_sent_again(project, board, verif):
    with board(down=cable(lambda message, _, byte: b"" if message == 2 else byte)) as port:
        status, result = verif(project, "--serial", port, *SHORT, "--timeout", 3)
    assert (status, result["retries"] >= 1) == (0, True)


def test_a_line_that_always_damages_is_given_up(project, board, verif):
    with board(down=cable(lambda _, place, byte: flipped(byte) if place == 50 else byte)) as port:
        status, message = verif(project, "--serial", port, *SHORT)
    assert (status, "damaged 10 times in a row" in message) == (2, True)


def test_an_unplugged_board_keeps_its_batches_and_the_run_goes_on(project, board, verif):
    options = (*SHORT, "--batches", 3)
    with board(down=cable(lambda message, _, byte: None if message == 10 else byte)) as port:
        status, message = verif(project, "--serial", port, *options)
    assert status == 2
    assert "was the board unplugged?\n2 of 3 batches are kept in" in message
    kept = json.loads((project / "results" / "serial.json").read_text())
    assert (kept["unfinished"], kept["passed"], len(batches(kept))) == (True, False, 2)

    with board() as port:
        status, result = verif(project, "--serial", port, *options)
        assert (status, result["resumed"], batches(result)[:2]) == (0, 2, batches(kept))
        afresh = verif(project, "--serial", port, *options)[1]
    assert (afresh["resumed"], batches(afresh)) == (0, batches(result))


def test_mismatches_before_the_cable_was_pulled_are_a_failure(project, board, capsys, monkeypatch):
    plant(monkeypatch, 0)
    with board(down=cable(lambda message, _, byte: None if message == 10 else byte)) as port:
        status = main([*map(str, (project, "--serial", port, *SHORT, "--batches", 3))])
    out, error = capsys.readouterr()
    assert (status, out.count("1 word(s) of decisions differ")) == (1, 2)
    assert re.search(r"unplugged\?\n2 of 3 batches are kept .* with 2 mismatch", error)


def test_another_designs_bitstream_is_refused(emit_small, board, verif):
    other = emit_small(board=load_board("arty-a7-100"), max_iterations=39)
    with board() as port:
        status, message = verif(other, "--serial", port, *SHORT)
    assert (status, "the board holds another design" in message) == (2, True)
    assert not (other / "results").exists()


def test_a_batch_that_outlasts_its_clocks_is_a_hang(project, board, verif, monkeypatch):
    monkeypatch.setattr("verif.board.session.patience", lambda design, core: 20)
    with board() as port:
        status, result = verif(project, "--serial", port, *SHORT, "--batches", 2)
    assert (status, len(batches(result))) == (1, 1)
    assert "stopped answering: reset the board" in result["failures"][0]
    assert "frame 5: no result has its id" in result["failures"][-1]


@contextmanager
def bare_terminal():
    cable, port = os.openpty()
    yield os.ttyname(port)
    os.close(cable)
    os.close(port)


def test_a_silent_port_a_busy_one_and_other_chatter_are_told_apart(project, verif, monkeypatch):
    options = ("--ebn0", 4, "--timeout", 0.01)
    with bare_terminal() as port:
        assert "no answer at 1,000,000 baud" in verif(project, "--serial", port, *options)[1]
        with link.connect(port, 9600, 0, 1):
            assert "close the program" in verif(project, "--serial", port, *options)[1]
        monkeypatch.setattr("serial.Serial.read", lambda port, size: b"login: ~")
        assert "is no hars test system" in verif(project, "--serial", port, *options)[1]


def test_bad_input_is_refused(project, emit_small, verif, tmp_path):
    port = tmp_path / "port"
    for arguments, remedy in (
        ((project, "--serial", port), "(No such file or directory): plug the board in"),
        ((project, "--serial", project / "README.md"), "name a serial port"),
        ((project, "--serial", port, "--batch-frames", 129), "holds at most 128"),
        ((project, "--serial", port, "--only", "gaps"), "--only is for the simulator"),
        ((project, "--timeout", 1), "add --serial"),
        ((project / "tester",), "name the core's folder"),
        ((emit_small(), "--serial", port), "emit it again with --board"),
    ):
        status, message = verif(*arguments)
        assert status == 2
        assert remedy in message
