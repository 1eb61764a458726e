import codecs
import sys
from dataclasses import replace

import pytest
from amaranth_boards.arty_a7 import ArtyA7_100Platform
from amaranth_boards.ulx3s import ULX3S_85F_Platform
from hypothesis import given
from hypothesis import strategies as st

from codegen import load_board
from codegen.__main__ import main
from codegen.board import board_names
from codegen.plan.clocking import plan_clocking
from spec import InputError
from spec.support.parts import capacity

MINE = """# My board
part = "xc7a35tcpg236-1"
block_rams = 50
oscillator_mhz = 100

[pins]
clock = "W5"
uart_rx = "B18"
uart_tx = "A18"
led = "U16 LVCMOS18"
"""


@pytest.mark.parametrize(
    ("name", "platform", "reset"),
    [("arty-a7-100", ArtyA7_100Platform, "rst"), ("ulx3s-85f", ULX3S_85F_Platform, "button_pwr")],
)
def test_the_pins_are_those_of_amaranth_boards(name, platform, reset):
    resources = {(each.name, each.number): each for each in platform.resources}

    def pins(resource, signal=None):
        ios = resources[resource, 0].ios
        return next(each for each in ios if each.name == signal).ios[0] if signal else ios[0]

    theirs = {"clock": pins(platform.default_clk), "reset_n": pins(reset), "led": pins("led")}
    theirs |= {f"uart_{signal}": pins("uart", signal) for signal in ("rx", "tx")}
    if name == "ulx3s-85f":
        theirs["high_0"] = pins("esp32", "gpio0")
    board = load_board(name)
    assert {port: [pin.site] for port, pin in board.pins.items()} == {
        port: pin.names for port, pin in theirs.items()
    }
    assert (theirs["uart_rx"].dir, theirs["uart_tx"].dir, theirs["reset_n"].invert) == ("i", "o", 1)
    assert board.oscillator_mhz * 1e6 == resources[platform.default_clk, 0].clock.frequency
    assert platform.package in board.part and platform.device.removesuffix("i") in board.part


def test_amd_boards_have_their_part_s_block_ram():
    boards = [board for board in map(load_board, board_names()) if board.family == "amd"]
    assert [board.block_rams for board in boards] == [capacity(b.part)["bram36"] for b in boards]
    assert len(boards) == 2


@given(st.sampled_from(board_names()), st.integers(100, 4000), st.integers(1000, 40000))
def test_the_pll_stays_within_its_limits(name, tenths, hundredths):
    board = replace(load_board(name), oscillator_mhz=tenths / 10, baud=9600)
    target = hundredths / 100
    try:
        pll = plan_clocking(board, target)
    except InputError:
        assert board.family == "amd" and 64 * board.oscillator_mhz < 800
        return
    detector = board.oscillator_mhz / pll.input_divider
    low, high = (800, 1200) if board.family == "amd" else (400, 800)
    assert detector >= 10 and low <= pll.vco_mhz <= high and pll.output_divider <= 128
    assert pll.vco_mhz == pytest.approx(detector * pll.multiplier)
    assert pll.mhz == pytest.approx(pll.vco_mhz / pll.output_divider)
    assert 0.6 * target < pll.mhz <= target
    assert pll.mhz * 1e6 / pll.clocks_per_bit == pytest.approx(9600, rel=0.02)


@pytest.mark.parametrize("name", board_names())
@pytest.mark.parametrize("mhz", [25, 50, 60, 75, 100])
def test_round_clocks_are_exact(name, mhz):
    pll = plan_clocking(load_board(name), mhz)
    assert (pll.mhz, pll.clocks_per_bit) == (mhz, mhz)


@pytest.mark.parametrize(
    ("mhz", "message"), [(5, "cannot make 5 MHz"), (10.5, "cannot time 1,000,000 baud")]
)
def test_a_clock_that_cannot_work_is_refused(mhz, message):
    with pytest.raises(InputError, match=message):
        plan_clocking(load_board("arty-a7-100"), mhz)


def test_a_file_reads_however_it_was_saved(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(MINE)
    clean = load_board(path)
    assert clean.pins["led"] == ("U16", "LVCMOS18") and clean.pins["clock"] == ("W5", "LVCMOS33")
    shouted = MINE.replace("xc7a35tcpg236", "XC7A35TCPG236").replace("U16 LVCMOS", "u16, lvcmos")
    for content in (
        codecs.BOM_UTF8 + MINE.encode(),
        shouted.replace("\n", "\r\n").encode("utf-16"),
    ):
        path.write_bytes(content)
        assert load_board(path) == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("uart_tx", "uart_txd", "line 9: unknown key pins.uart_txd: did you mean uart_tx"),
        ('uart_tx = "A18"\n', "", "pins.uart_tx is missing"),
        ('"A18"', '"B18"', "line 9: pins.uart_tx = 'B18': pins.uart_rx has this pin"),
        ('"W5"', '"W5} ; exit ; {"', "line 7: pins.clock = .*: give a pin such as"),
        ("xc7a35tcpg236-1", "xc7a35t [exit]", "line 2: part = .*: give a whole part name"),
        ("xc7a35tcpg236-1", "LFE5U-85F", "line 2: part = .*: give a whole part name"),
        ("= 100", "= 100_000_000", "line 4: oscillator_mhz = 100000000: use a value from 10"),
        ("= 100", '= "100 MHz"', "line 4: .* without quotes"),
        ("led", 'reset = "A1"\nreset_n', "keep either reset or reset_n"),
        ("led", "clock_n", "add the pair's standard"),
        ("led", "baud", "baud belongs above the first table"),
        ("# My board", "version = 2", "line 1: version = 2: .*upgrade"),
        ("# My board", 'version = "1"', "line 1: version = .* without quotes"),
        ("# My board", 'format = "hars-spec"', "not a board file"),
        ("# My board", 'programmer = "a; b"', "openFPGALoader --list-boards"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, message):
    (tmp_path / "mine.toml").write_text(MINE.replace(old, new))
    with pytest.raises(InputError, match=f"mine.toml.*{message}"):
        load_board(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--board", "ulx3s"], "did you mean ulx3s-85f?"),
        (["--board", "nexys-video", "--part", "xc7a35tcpg236-1"], "has xc7a200tsbg484-1"),
    ],
)
def test_the_command_refuses_a_wrong_board(monkeypatch, tmp_path, capsys, options, message):
    monkeypatch.setattr(sys, "argv", ["codegen", "wimax", "-o", str(tmp_path / "out"), *options])
    assert main() == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()
