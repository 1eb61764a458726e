import random
from dataclasses import replace

import pytest

import spec

WIMAX = spec.load("wimax")


def noisy_codeword(seed, sigma):
    rng = random.Random(seed)
    word = WIMAX.code.encode([rng.getrandbits(1) for _ in range(WIMAX.code.k)])
    return word, WIMAX.quantize(rng.gauss(1 - 2 * bit, sigma) for bit in word)


def test_known_answers(wimax_answers):
    for known in wimax_answers:
        result = spec.decode(WIMAX, known["samples"])
        assert "".join(map(str, result.bits)) == known["bits"], known["case"]
        assert result.iterations == known["iterations"], known["case"]
        assert result.syndrome_weight == known["syndrome_weight"], known["case"]


def test_corrects_a_noisy_codeword():
    word, samples = noisy_codeword(1, sigma=0.63)
    assert [int(y < 0) for y in samples] != word
    result = spec.decode(WIMAX, samples)
    assert (result.bits, result.parity_ok) == (word, True)
    assert 0 < result.iterations < 300


def test_zero_decides_zero_and_skips_iteration():
    assert spec.decode(WIMAX, [0] * 1056) == spec.Result([0] * 1056, 0, 0)


def test_samples_beyond_the_limit_are_clipped():
    _, samples = noisy_codeword(2, sigma=0.7)
    assert any(abs(y) == 320 for y in samples)
    overdriven = [y * 5 if abs(y) == 320 else y for y in samples]
    assert spec.decode(WIMAX, overdriven) == spec.decode(WIMAX, samples)


def test_vote_is_the_majority_and_a_tie_keeps_the_last_decision():
    _, samples = noisy_codeword(3, sigma=1.0)
    history = [
        spec.decode(replace(WIMAX, max_iterations=t, vote_window=1), samples).bits
        for t in (9, 10, 11, 12)
    ]
    result = spec.decode(replace(WIMAX, max_iterations=12, vote_window=4), samples)
    per_bit = list(zip(*history, strict=True))
    assert result.bits == [bits[-1] if sum(bits) == 2 else int(sum(bits) > 2) for bits in per_bit]
    assert result.vote_ties == sum(sum(bits) == 2 for bits in per_bit) > 0
    assert result.syndrome_weight == sum(WIMAX.code.syndrome(result.bits)) > 0


@pytest.mark.parametrize(
    ("samples", "words"), [([1] * 5, "got 5 samples"), ([0.5] * 1056, "design.quantize")]
)
def test_bad_frames_are_named(samples, words):
    with pytest.raises(spec.InputError, match=words):
        spec.decode(WIMAX, samples)
