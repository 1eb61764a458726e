"""802.11n packets and 5G NR blocks, from the payload to the air and back."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ref
import spec
from spec.standards import standard_code

WIFI = spec.load("wifi")
FULL = WIFI.sample_limit
RATES = ["1/2", "2/3", "3/4", "5/6"]


def bits_for(packet, *packets):
    return np.random.default_rng(packet.sent_bits).integers(2, size=(*packets, packet.payload_bits))


def noisy(sent, sigma):
    noise = np.random.default_rng(1).normal(0, sigma, sent.shape)
    return 2 * (1 - 2.0 * sent + noise) / sigma**2


def core(*names):
    return spec.from_dict({"modes": [{"standard": name} for name in names]})


def test_every_packet_gives_its_known_answer_and_comes_back(link_answers):
    answers = [each for each in link_answers if each["link"] in ("wifi-packet", "nr-block")]
    assert len(answers) in (6, 20)
    for a in answers:
        if a["link"] == "wifi-packet":
            packet = ref.WifiPacket(
                a["info_bits"], a["coded_bits_per_symbol"], a["rate"], a["stbc"]
            )
        else:
            packet = ref.NrBlock(a["info_bits"], a["graph"], a["sent_bits"], a["rv"], a["qm"])
        assert packet.encode(a["info"]).tolist() == a["sent"], a["source"]
        # The other redundancy versions need not be decodable alone.
        if not a.get("rv"):
            received = packet.decode(spec.load(packet.code_name), 1 - 2 * np.array(a["sent"]))
            assert received.parity_ok and received.bits.tolist() == a["info"], a["source"]


@settings(max_examples=60)
@given(
    st.integers(1, 60) | st.integers(1, 700),
    st.sampled_from([52, 104, 108, 208, 312, 648, 2592]),
    st.sampled_from(RATES),
    st.booleans(),
)
def test_any_wifi_packet_fills_its_symbols_and_comes_back(octets, symbol, rate, stbc):
    packet = ref.WifiPacket(16 + 8 * octets, symbol, rate, stbc)
    assert packet.sent_bits == packet.symbols * symbol and packet.symbols % (1 + stbc) == 0
    whole = packet.codewords * standard_code(packet.code_name).n
    assert packet.sent_bits == whole - packet.shortened - packet.punctured + packet.repeated
    bits = bits_for(packet)
    received = packet.decode(WIFI, 1 - 2.0 * packet.encode(bits))
    assert received.parity_ok and (received.bits == bits).all()


def test_a_frame_has_sums_for_repeated_bits_and_padding_for_the_unsent():
    repeating, puncturing = ref.WifiPacket(24, 648, "5/6"), ref.WifiPacket(24, 52, "1/2")
    [frame] = repeating.frames(
        WIFI, np.full(648, -1.0), scale=1 / WIFI.in_mode("wifi-1296-r56").sample_unit
    )
    assert WIFI.modes[frame.mode].name == "wifi-1296-r56"
    # 240 bits are sent three times, but for the last 72.
    assert frame.samples.tolist() == [-3] * 24 + [FULL] * 1056 + [-3] * 144 + [-2] * 72
    [frame] = puncturing.frames(WIFI, np.full(104, -np.inf), scale=1)
    assert frame.samples.tolist() == [-FULL] * 24 + [FULL] * 300 + [-FULL] * 80 + [0] * 244


def test_the_frames_through_the_spec_give_what_decode_gives():
    packet = ref.WifiPacket(1136, 216, "1/2", stbc=True)
    llrs = noisy(packet.encode(bits_for(packet)), 0.7)
    results = [spec.decode(WIFI, each.samples, each.mode) for each in packet.frames(WIFI, llrs)]
    received = packet.decode(WIFI, llrs)
    assert received.iterations.tolist() == [result.iterations for result in results]
    assert (packet.payload(result.bits for result in results) == received.bits).all()
    assert (received.bits == bits_for(packet)).all() and received.iterations.all()


def test_many_packets_at_once_and_at_any_gain():
    packet = ref.WifiPacket(816, 208, 0.75)
    bits = bits_for(packet, 4)
    llrs = noisy(packet.encode(bits), 0.4) * np.array([[1e-3], [1], [1e3], [1]])
    llrs[3] = np.roll(llrs[3], 1)
    received = packet.decode(WIFI, llrs)
    assert received.parity_ok.tolist() == [True, True, True, False]
    assert (received.bits[:3] == bits[:3]).all()


def test_a_codeword_with_a_one_among_the_shortened_bits_is_not_ok(monkeypatch):
    packet = ref.WifiPacket(24, 52, "1/2")
    wrong = ref.decode(WIFI, 1 - 2 * ref.encode(WIFI, np.arange(324) == 100).astype(int))
    monkeypatch.setattr("ref.packets.packet.decode", lambda *_, **__: wrong)
    assert wrong.parity_ok.all() and not packet.decode(WIFI, np.ones(104)).parity_ok


def test_a_retransmission_rescues_a_block():
    first, second = ref.NrBlock(496, 2, 720, 0, 6), ref.NrBlock(496, 2, 900, 2, 2)
    both = ref.NrBlock(496, 2, [720, 900], rv=[0, 2], bits_per_symbol=[6, 2])
    design, bits = spec.load("nr-bg2-64"), bits_for(first, 8)
    assert (both.encode(bits) == np.hstack([first.encode(bits), second.encode(bits)])).all()
    llrs = noisy(both.encode(bits), 0.85)
    assert not first.decode(design, llrs[:, :720]).parity_ok.any()
    received = both.decode(design, llrs)
    assert received.parity_ok.all() and (received.bits == bits).all()


def test_a_block_takes_the_shortest_mode_that_holds_it():
    design = core("nr-bg1-7", "nr-bg2-7-rows20", "nr-bg2-7-rows8", "nr-bg2-8", "wifi-648-r12")
    for sent, rows, mode in [(44, 4, 2), (82, 8, 2), (83, 9, 1), (200, 25, 1)]:
        block = ref.NrBlock(40, 2, sent)
        assert (block.z, block.parity_rows, block.mode_in(design)) == (7, rows, mode)
        received = block.decode(design, 1 - 2.0 * block.encode(bits_for(block)))
        assert received.parity_ok and (received.bits == bits_for(block)).all()


def test_a_mode_may_leave_out_the_fillers_but_not_the_payload():
    block, code = ref.NrBlock(40, 2, 100), standard_code("nr-bg2-7")
    design = spec.load("nr-bg2-7", code=replace(code, shortened=range(40, 70)))
    [frame] = block.frames(design, np.ones(100))
    assert len(frame.samples) == 320 and np.count_nonzero(frame.samples) == 100
    with pytest.raises(spec.InputError, match="no mode for the code nr-bg2-7"):
        ref.NrBlock(41, 2, 100).mode_in(design)


PACKET = ref.WifiPacket(24, 52, "1/2")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ref.WifiPacket(0, 52, "1/2"), "payload_bits = 0"),
        (lambda: ref.WifiPacket(1e12, 52, "1/2"), "to 16,777,216"),
        (lambda: ref.WifiPacket(24, 52, "7/8"), 'use "1/2"'),
        (lambda: ref.WifiPacket(24, 52, "1/0"), 'use "1/2"'),
        (lambda: ref.NrBlock(3841, 2, 5000), "from 1 to 3,840"),
        (lambda: ref.NrBlock(40, 3, 50), "graph = 3"),
        (lambda: ref.NrBlock(40, 2, 50, rv=4), "rv = 4"),
        (lambda: ref.NrBlock(40, 2, 50, rv=[]), "1, 0 and 1 values"),
        (lambda: ref.NrBlock(40, 2, 50, bits_per_symbol=4), "a multiple of"),
        (lambda: ref.NrBlock(40, 2, 48, bits_per_symbol=3), "bits_per_symbol = 3"),
        (lambda: ref.NrBlock(40, 2, [50, 50, 50], rv=[0, 2]), "3, 2 and 1 values"),
        (lambda: PACKET.encode([0] * 23), "needs 24 payload bits"),
        (lambda: PACKET.encode([0] * 23 + [256]), "payload bit 23 is 256"),
        (lambda: PACKET.decode(WIFI, [1.0] * 648), "needs 104 LLRs"),
        (lambda: PACKET.decode(WIFI, [np.nan] * 104), "NaN"),
        (lambda: PACKET.decode(WIFI, [1.0] * 104, scale=0), "scale = 0"),
        (lambda: PACKET.decode(spec.load("wimax"), [1.0] * 104), "use the preset wifi"),
        (lambda: PACKET.payload([]), "has 1 codewords"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(spec.InputError, match=message):
        call()
