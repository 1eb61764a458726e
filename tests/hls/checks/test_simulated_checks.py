"""The checks that run the bench on the Verilog, on a delay line with planted faults."""

from pathlib import Path

from hls.checks import run_checks

HERE = Path(__file__).parent


def checked(toy, *defines):
    text = "".join(f"#define {name}\n" for name in defines) + (HERE / "delay.cpp").read_text()
    toy.sources[0].write_text(text)
    toy.testbench[0].write_text((HERE / "delay_bench.cpp").read_text())
    return {check.name: check.findings for check in run_checks(toy.folder) if not check.passed}


def test_sound_core_passes(toy):
    assert checked(toy) == {}


def test_false_claims_and_missing_resets_are_named(toy):
    failed = checked(toy, "FALSE_CLAIMS", "MISSING_RESETS")
    assert set(failed) == {"dependences", "resets"}
    claims = "\n".join(failed["dependences"])
    assert len(failed["dependences"]) == 3
    assert "line has a RAW dependence at a distance of 5 (at full rate)" in claims
    assert "line has a WAR dependence at a distance of 3" in claims
    assert "idle has a RAW dependence at a distance of 1 (with input gaps)" in claims
    # `pause` changes no result, only the clock in which a beat is taken.
    assert [finding.rpartition("=")[2] for finding in failed["resets"]] == ["filled", "pause"]


def test_reliance_on_initial_ram_contents_is_found(toy):
    assert checked(toy, "TRUSTS_THE_RAM") == {
        "resets": ["the core depends on what a RAM holds before it is first written"]
    }


def test_wrong_result_fails_the_simulation(toy):
    failed = checked(toy, "WRONG_RESULT")
    assert failed["simulation"][0] == "at full rate: beat 5 is wrong"
    assert failed["resets"] == []
