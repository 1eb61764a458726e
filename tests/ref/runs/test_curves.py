"""What a curve tells besides its error rates, and curves from Python."""

import errno
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ref
import spec
from ref.__main__ import main
from ref.commands import ber as ber_command
from ref.runs.crossing import crossing
from ref.runs.iterations import Histogram
from ref.simulator import simulate_frames

SMALL = spec.load("ccsds-tc-128", architecture="layered")
HAMMING = spec.load([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ber(capsys):
    def run(words, status=0):
        assert main(["ber", *words.split(), "--jobs", "1"]) == status
        return capsys.readouterr()

    return run


def test_python_and_the_command_give_the_same_curve(ber):
    words = "ccsds-tc-128 --architecture layered --ebn0 2,3,4 --errors 30 --target-fer 0.02"
    document = json.loads(ber(f"{words} --json").out)
    curve = ref.curve(SMALL, np.arange(2, 5), errors=3e1, jobs=2)
    assert curve.column("frame_errors").tolist() == [30, 30, 30]
    for key in ("frames", "fer_interval", "iteration_percentiles"):
        assert curve.column(key).tolist() == [point[key] for point in document["points"]]
    (found,) = document["crossings"]
    low, high = found["ebn0_db_interval"]
    assert 3 < low < found["ebn0_db"] == curve.crossing(fer=0.02) < high < 4
    assert f"FER 2e-2 at Eb/N0 = {found['ebn0_db']:.2f} dB" in ber(words).out
    assert "BER 1e-9: not found" in ber(f"{words} --target-ber 1e-9").out


def test_a_crossing_lies_on_the_straight_line_of_a_log_plot():
    points = [{"ebn0_db": x, "fer": y} for x, y in ((3, 1e-4), (2, 1e-2), (4, 0))]
    assert crossing(points, "fer", 1e-3) == pytest.approx(2.5)
    assert crossing(points, "fer", 1e-5) is crossing(points, "fer", 0.1) is None


def test_the_fer_at_a_lower_limit_is_that_of_a_run_with_it():
    (point,) = ref.curve(SMALL, 2, frames=2000, jobs=1)["points"]
    iterations = simulate_frames(SMALL, 2, 2000).iterations
    assert point["iteration_histogram"] == np.bincount(iterations).tolist()
    assert point["iteration_percentiles"]["50"] == np.sort(iterations)[999]
    for limit in (1, 4, 20):
        rerun = ref.simulate(SMALL, 2, 2000, decoder=f"hars:iterations={limit}")
        assert point["fer_by_limit"][limit] == rerun.fer


@given(st.lists(st.integers(0, 30), min_size=1, max_size=300), st.sampled_from([50, 90, 99, 100]))
def test_a_percentile_is_the_least_count_that_holds_that_share(iterations, percent):
    found = Histogram(tuple(np.bincount(iterations))).percentile(percent)
    if percent < 100 and len(iterations) * (100 - percent) < 100:
        assert found is None
    else:
        within = [100 * np.sum(np.array(iterations) <= most) for most in (found - 1, found)]
        assert within[0] < percent * len(iterations) <= within[1]


def test_undetected_errors_end_a_point_at_their_very_frame(tmp_path):
    def point(**limits):
        return ref.curve(HAMMING, 2, decoder="min-sum", state="state", **limits)["points"][0]

    assert point(frames=3000)["undetected_errors"] > 7
    found = point(undetected=7)
    assert (found["undetected_errors"], found["stopped_by"]) == (7, "undetected")
    assert ref.simulate(HAMMING, 2, found["frames"] - 1, decoder="min-sum").undetected_errors == 6
    low, high = found["undetected_rate_interval"]
    assert low < found["undetected_rate"] == 7 / found["frames"] < min(high, found["fer"])


def test_progress_without_a_histogram_goes_on(tmp_path):
    ref.curve(SMALL, 2, frames=100, state="state")
    (path,) = Path("state").iterdir()
    stored = json.loads(path.read_text())
    del stored["histogram"], stored["last_undetected"], stored["counts"]["information_frame_errors"]
    path.write_text(json.dumps(stored))
    (point,) = ref.curve(SMALL, 2, frames=300, state="state")["points"]
    assert point["bit_errors"] == ref.simulate(SMALL, 2, 300).bit_errors
    assert (sum(point["iteration_histogram"]), point["information_fer"]) == (200, None)


def test_progress_is_kept_apart_by_the_bits_that_are_sent_and_by_the_rule(tmp_path):
    for index, text in enumerate(["", "punctured = [0]", "shortened = [0]", "[layered]\ngain = 4"]):
        header = '[decoder]\narchitecture = "layered"\n[code]\nstandard = "ccsds-tc-128"\n'
        Path("design.toml").write_text(header + text)
        ref.curve(spec.load("design.toml"), 2, frames=10, state="state")
        assert len([*Path("state").iterdir()]) == index + 1


def test_a_curve_bears_a_designs_name_only_if_its_decoder_ran(ber):
    other = ber("wimax-parallel --decoder hars-f7 --ebn0 4 --frames 32")
    assert "hars-f7: the paper's HARS, F7" in other.out and "parallel" not in other.out
    assert "`--decoder hars` runs the parallel one" in other.err
    assert "wimax-parallel: parallel HARS" in ber("wimax-parallel --ebn0 4 --frames 32").out


def test_a_full_disk_is_named_and_the_table_still_printed(ber, monkeypatch):
    def full(path, content):
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    monkeypatch.setattr(ber_command, "write_atomically", full)
    shown = ber("ccsds-tc-128 --ebn0 4 --frames 77 -o curve.csv", status=2)
    assert "curve.csv: No space left" in shown.err and " 77 " in shown.out


def test_a_function_stands_in_for_a_decoder_on_the_same_frames():
    def min_sum(samples):
        decoded = ref.decode(SMALL, samples, decoder="min-sum")
        return decoded.bits, decoded.iterations

    assert ref.simulate(SMALL, 2, 300, decoder=min_sum) == ref.simulate(
        SMALL, 2, 300, decoder="min-sum"
    )
    factors = set()

    def signs(samples, llr_factor):
        factors.add(llr_factor)
        return samples < 0

    curve = ref.curve(SMALL, 0, frames=1000, decoder=signs)
    assert curve["points"][0]["ber"] == pytest.approx(ref.raw_ber_at(SMALL, 0), rel=0.03)
    assert (curve["decoders"], [*factors]) == (["signs"], [pytest.approx(2)])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ref.simulate(SMALL, 2, 9, decoder=lambda y: y), "each 0 or 1"),
        (lambda: ref.simulate(SMALL, 2, 9, decoder=lambda y: (y < 0, [1])), "one for each frame"),
        (lambda: ref.simulate(SMALL, 2, 2.5), "whole number"),
        (lambda: ref.transmit(SMALL, 2, "9"), "whole number"),
        (lambda: ref.curve(SMALL), "needs points"),
        (lambda: ref.curve(SMALL, 2, errors=0), "errors = 0"),
        (lambda: ref.curve(SMALL, raw_ber=0.01), "use the channel bsc or flash"),
        (lambda: ref.curve(SMALL, 2, decoder=np.sign, state="state"), "leave out state"),
        (lambda: ref.decode(SMALL, np.ones(128), decoder="sum-product"), "give Eb/N0"),
        (lambda: ref.read_saved("missing.jsonl"), "check the path"),
        (lambda: ref.read_saved(3), "give a path"),
    ],
)
def test_bad_arguments_are_explained(call, words):
    with pytest.raises(spec.InputError, match=words):
        call()


def test_paths_may_be_strings_and_counts_floats(ber):
    assert ref.simulate(SMALL, 2, 1e2, seed=1e1, first=2e1) == ref.simulate(
        SMALL, 2, 100, seed=10, first=20
    )
    ber("ccsds-tc-128 --ebn0 1 --errors 2 --save-failed failed.jsonl")
    assert len([*ref.read_saved("failed.jsonl")[1]]) == 2
