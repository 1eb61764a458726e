"""The word-level delay on recurrences, and the instruction count."""

import re

import pytest

from hls.checks import size

WORD = "static ap_uint<64> word; const ap_uint<64> old = word;"
SEND = "beat.data = old ^ old >> 16 ^ old >> 32 ^ old >> 48;"
EACH_BIT = WORD + "for (int i = 0; i < 64; i++) {{ {} }}" + SEND
MODULE = """static ap_uint<26> twice(ap_uint<26> slow, ap_uint<26> other) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const ap_uint<26> a = slow - 1 - other, b = other - a;
  return b;
}"""


def nanoseconds(found):
    return float(re.search(r"about ([\d.]+) ns", " ".join([found.summary, *found.findings]))[1])


def test_conditional_updates_of_one_word_form_a_chain(check):
    found = check("delays", EACH_BIT.format("if (valid) word[i] = beat.data[i % 16];"))
    (finding,) = found.findings
    assert "toy.cpp:19: the path to word takes about 84.5 ns, of 12.17 ns" in finding
    assert "64 x phi at toy.cpp:19" in finding


def test_the_same_bits_chosen_one_by_one_do_not(check):
    assert check("delays", EACH_BIT.format("word[i] = valid ? beat.data[i % 16] : old[i];")).passed


def test_a_chain_of_selects_is_found_with_the_line_of_its_call(check):
    definitions = """static ap_uint<8> pick(ap_uint<8> index) {
#pragma HLS INLINE
  ap_uint<8> value = 0;
  for (int i = 1; i < 24; i++) if (index == i) value = i * 7;
  return value;
}"""
    found = check("delays", "static ap_uint<8> at; at = pick(at); beat.data = at;", definitions)
    assert "select at toy.cpp:5 from toy.cpp:24" in found.findings[0]


def test_logic_outside_a_recurrence_may_take_any_time(check):
    statements = "for (int i = 0; i < 40; i++) beat.data = (beat.data ^ beat.user) - i;"
    assert check("delays", statements).passed


@pytest.mark.parametrize(
    ("update", "expected"),
    [
        ("x - beat.data - beat.user", 2 * 2.08),
        ("(x(12, 0), x(25, 13)) - beat.data", 2.08),
        ("((x & beat.data) ^ x >> 1 | x >> 2) - beat.user", 0.81 + 2.08),
        ("x + (x >> 1) + (x >> 2) + (x >> 3) + (x >> 4) + (x >> 5) + (x >> 6) + (x >> 7)", 6.3),
        ("beat.user[0] ? ap_uint<26>(x - beat.data) : ap_uint<26>(x >> 1)", 2.08 + 0.72),
        ("twice(beat.data, x)", 3 * 2.08),
        ("(ap_uint<32>(beat.data) >> ap_uint<5>(x)) & 1", 3 * 1.32),
        ("ap_uint<32>(beat.data)[ap_uint<5>(x)]", 3 * 1.32 + 0.81 + 2.19),
    ],
    ids=["adders", "wiring", "gates", "balanced sum", "select", "call", "shift", "bit select"],
)
def test_operators_cost_what_the_reports_show(check, update, expected):
    statements = f"static ap_uint<26> x; x = {update}; beat.data = x >> 10 ^ x;"
    assert nanoseconds(check("delays", statements, MODULE)) == pytest.approx(expected, abs=0.11)


@pytest.mark.parametrize(
    ("part", "clock_mhz", "passed"),
    [("xc7a200tfbg484-2", 380, True), ("xc7a200tfbg484-2", 400, False), ("xc7z020-1", 380, False)],
)
def test_the_limit_follows_clock_and_speed_grade(toy, check, part, clock_mhz, passed):
    toy.manifest["hardware"] |= {"part": part, "clock_mhz": clock_mhz}
    vars(toy).pop("info")
    assert check("delays").passed == passed


def test_size_counts_a_module_once_and_warns(check, monkeypatch):
    monkeypatch.setattr(size, "WARNING_INSTRUCTIONS", 100)
    busy = "for (int i = 0; i < 300; i++) other = (other ^ slow) - i;\n  const"
    statements = "for (int i = 0; i < 10; i++) beat.data = twice(beat.data, beat.user);"
    found = check("size", statements, MODULE.replace("const", busy))
    own = int(re.search(r"twice, has about ([\d,]+)", found.summary)[1].replace(",", ""))
    total = int(re.search(r"about ([\d,]+) with", found.details[0])[1].replace(",", ""))
    assert own >= 600
    assert 10 * own < total < 11 * own
    assert found.details[1].startswith("warning: ")
