"""The channels of a memory: hard and soft reads at a raw bit error rate."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ref
import spec
from ref.__main__ import main
from ref.architectures.cascade import method as cascade_method
from ref.architectures.parallel import method as parallel_method
from ref.calibration.method import Round
from ref.link.channel import Channel

DESIGN = spec.load("wifi-648-r56", architecture="layered")


@given(st.floats(1e-9, 0.45))
def test_a_raw_ber_survives_being_carried_as_eb_n0(raw_ber):
    raw_ber = float(f"{raw_ber:.4g}")
    assert ref.raw_ber_at(DESIGN, ref.ebn0_at(DESIGN, raw_ber)) == raw_ber


@pytest.mark.parametrize("bits", [1, 2, 3])
def test_a_read_has_its_bits_the_raw_ber_and_true_llrs(bits):
    link = ref.Link("flash", read_bits=bits) if bits > 1 else ref.Link("bsc")
    ebn0_db = ref.ebn0_at(DESIGN, 0.05)
    sent, real, _ = ref.transmit(DESIGN, ebn0_db, 1500, link=link)
    assert len(np.unique(real)) == 2**bits and np.median(np.abs(real)) == 1
    wrong = (real < 0) != sent
    assert wrong.mean() == pytest.approx(0.05, rel=0.02)
    for size in np.unique(np.abs(real)):
        share = wrong[np.abs(real) == size].mean()
        llr = size * Channel(DESIGN.code, ebn0_db, link=link).llr_factor
        assert np.log((1 - share) / share) == pytest.approx(llr, abs=0.15)


def test_each_further_bit_of_a_read_helps():
    links = [ref.Link("bsc"), *(ref.Link("flash", read_bits=bits) for bits in (2, 3)), ref.Link()]
    errors = [ref.simulate(DESIGN, 3.5, 3000, link=link).frame_errors for link in links]
    assert errors[0] > 2 * errors[1] > 3 * errors[2] and errors[2] < 2 * errors[3]


def test_the_commands_take_and_show_raw_ber(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(words, status=0):
        assert main(words.split()) == status
        return capsys.readouterr()

    ber = "ber wifi-648-r56 --channel bsc --raw-ber 0.008,0.02 --errors 10 --target-fer 0.2"
    shown = run(f"{ber} --decoder sum-product --save-failed failed.jsonl -o curve.json").out
    assert "Raw BER" in shown and "Eb/N0" not in shown and "FER 2e-1 at raw BER 0.0" in shown
    points = json.loads((tmp_path / "curve.json").read_text())["points"]
    assert [point["raw_ber"] for point in points] == [0.008, 0.02]
    replayed = json.loads(run("decode wifi-648-r56 failed.jsonl --json").out)["results"]
    assert sum(row["bit_errors"] for row in replayed) == sum(p["bit_errors"] for p in points)
    run("encode wifi-648-r56 --random 9 --channel flash --read-bits 2 --raw-ber 0.01 -o reads.npy")
    assert len(np.unique(np.load("reads.npy"))) == 4
    for words, message in {
        "--channel bsc": "add --raw-ber",
        "--raw-ber 0.01": "use the channel bsc or flash",
        "--channel bsc --raw-ber 0.6": "from 1e-09 to 0.45",
        "--channel bsc --raw-ber 0.01 --ebn0 3": "only one of them",
        "--channel bsc --raw-ber 0.01 --read-bits 2": "use the channel flash",
        "--channel flash --raw-ber 0.01 --modulation 16qam": "no modulation",
        "--channel bsc --raw-ber 1%": "--raw-ber 1%: cannot read",
    }.items():
        assert message in run(f"ber wifi-648-r56 {words}", status=2).err


def test_on_hard_reads_both_stages_of_a_cascade_are_calibrated(monkeypatch):
    links = []

    def first_stage(design, points, frames, meter, descend):
        links.append(meter.search.link)
        return design

    monkeypatch.setattr(parallel_method, "improved", first_stage)
    monkeypatch.setattr(cascade_method, "ROUNDS", (Round(1, 1, 0, 256, 1),))
    monkeypatch.setattr(cascade_method, "LIMITS", (1,))
    design, link = spec.load("wimax-576-r56", architecture="cascade"), ref.Link("bsc")
    found = ref.calibrate(design, raw_ber=0.004, link=link, effort=0.02, jobs=1).design
    assert links == [link]
    assert found.rule.second.scale < 1 == design.rule.second.scale
