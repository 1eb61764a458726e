"""The layered kernel against `spec`, and every decoder on codes that do not send all their bits."""

import platform
import random
import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ref
import spec
from ref.__main__ import main
from ref.decoders import resolve
from ref.engines.compiled_engine import Kernel, SlowEngineWarning
from ref.link.channel import Channel
from spec.code import Circulants
from spec.presets import new_design

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
LINKS = [ref.Link(), ref.Link("bsc"), ref.Link("flash", read_bits=2, level=1.5)]


@st.composite
def codes(draw):
    """With sums of circulants, and bits that are punctured, shortened or fill."""
    rng = random.Random(draw(st.integers(0, 10**6)))
    z, rows = draw(st.integers(2, 6)), draw(st.integers(1, 3))
    columns = rows + draw(st.integers(2, 4))
    cells = [(column, shift) for column in range(columns) for shift in range(z)]
    table = [{*rng.sample(cells, rng.randint(2, 6))} for _ in range(rows)]
    for column in range(columns):
        rng.choice(table).add((column, 0))
    code = spec.Code.from_circulants(Circulants(z, columns, tuple(map(tuple, map(sorted, table)))))
    unsent = rng.sample(range(code.n), draw(st.integers(0, 3)))
    return replace(code, punctured=unsent[:2], shortened=unsent[2:], fill=draw(st.integers(0, 2)))


@st.composite
def designs(draw):
    design = new_design("drawn", "layered", [draw(codes())])
    sample_bits, message_bits = draw(st.integers(2, 8)), draw(st.integers(3, 8))
    least = max(sample_bits, message_bits) + 1
    rule = replace(
        design.rule,
        gain=(draw(st.floats(0.3, 1.2)) * 2 ** (sample_bits - 1),),
        sample_bits=sample_bits,
        message_bits=message_bits,
        sum_bits=min(least + draw(st.integers(0, 2)), 10),
        offset=draw(st.integers(0, 2)),
        scale=draw(st.just(16) | st.integers(4, 16)) / 16,
        rows_at_once=draw(st.integers(1, 6)),
    )
    return replace(design, rule=rule, max_iterations=draw(st.integers(1, 9)), vote_window=1)


def assert_equals_spec(design, frames, decoded, modes=None, limits=None):
    for row, frame in enumerate(frames):
        control = (modes[row], limits[row]) if modes else ()
        expected = spec.decode(design, frame.tolist(), *control)
        padding = [0] * (decoded.bits.shape[1] - len(expected.bits))
        assert decoded.bits[row].tolist() == expected.bits + padding
        assert decoded.iterations[row] == expected.iterations
        assert decoded.syndrome_weight[row] == expected.syndrome_weight


@needs_compiler
@settings(max_examples=80)
@given(design=designs(), seed=st.integers(0, 999), frames=st.integers(1, 70))
def test_the_kernel_equals_spec(design, seed, frames):
    rng = np.random.default_rng(seed)
    spreads = rng.choice([0.5, 1, 5], (frames, 1))
    real = rng.normal(1, spreads, (frames, design.code.sent))
    assert ref.quantize(design, real[0]).tolist() == design.quantize(real[0])
    samples = (real * design.sample_unit).astype(np.int64)
    assert_equals_spec(design, samples, ref.decode(design, samples))


@needs_compiler
@settings(max_examples=100)
@given(
    design=designs(),
    architecture=st.sampled_from(["layered", "parallel", "lanes"]),
    decoder=st.just("hars") | st.sampled_from(["hars-float", "min-sum", "layered-sum-product"]),
    link=st.sampled_from(LINKS),
    first=st.integers(0, 200),
)
def test_the_kernels_draw_the_frames_of_transmit(design, architecture, decoder, link, first):
    if architecture != "layered":
        design = spec.load(design.code, architecture=architecture, max_iterations=12)
    run = {"seed": 3, "first": first, "link": link, "whole": True}
    codewords, real, samples = ref.transmit(design, 2.0, 70, **run)
    algorithm = resolve(design, decoder, 2.0, link)
    decoded = algorithm.decode(samples if decoder == "hars" else algorithm.from_real(real))
    drawn = Kernel(algorithm).simulate(Channel(design.code, 2.0, 3, link=link), first, 70)
    assert drawn.bit_errors.tolist() == (decoded.bits != codewords).sum(axis=1).tolist()
    assert drawn.iterations.tolist() == decoded.iterations.tolist()
    assert drawn.s0.tolist() == decoded.s0.tolist()
    if decoder == "hars":
        assert_equals_spec(design, samples[:3], decoded)


@given(code=codes(), seed=st.integers(0, 999))
def test_the_encoder_equals_spec(code, seed):
    design = new_design("drawn", "layered", [code])
    information = np.random.default_rng(seed).integers(2, size=(3, code.k))
    codewords = [code.encode(row) for row in information.tolist()]
    assert ref.encode(design, information, whole=True).tolist() == codewords
    assert ref.encode(design, information).tolist() == [*map(code.as_sent, codewords)]


def two_modes():
    names = ("nr-bg2-3-rows4", "nr-bg2-2-rows6")
    return new_design("two", "layered", [spec.load_code(name) for name in names])


def test_each_frame_has_its_own_mode_and_limit():
    design = two_modes()
    modes, limits = [0, "nr-bg2-2-rows6", 1, 0, 1, 0] * 3, [0, 1, 99, 2, 3, 1] * 3
    frames = [ref.transmit(design, 0, 1, first=i, mode=m).samples[0] for i, m in enumerate(modes)]
    decoded = ref.decode(design, frames, mode=modes, max_iterations=limits)
    assert_equals_spec(design, frames, decoded, modes, limits)
    assert {1, 2, 3, 20} <= {*decoded.iterations.tolist()}
    with pytest.raises(spec.InputError, match="one for each frame"):
        ref.decode(design, frames, mode=modes[1:])


def test_without_a_compiler_the_spec_decodes_with_a_warning(monkeypatch, capsys, tmp_path):
    design = two_modes()
    expected = ref.simulate(design, 2, 20, mode=1)
    monkeypatch.setenv("HARS_CC", "none")
    with pytest.warns(SlowEngineWarning):
        assert ref.simulate(design, 2, 20, mode=1) == expected
    words = f"ber nr-bg2-3-rows4 --ebn0 3 --frames 5 --state {tmp_path}"
    assert main(words.split()) == 0
    assert "running on the pure-Python spec" in capsys.readouterr().err


def test_the_commands_deal_in_one_modes_bits_as_sent(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    design = two_modes()
    spec.save(design, "two.toml")
    code, mode = design.modes[1], "two.toml --mode nr-bg2-2-rows6"

    def run(words):
        assert main(words.split()) == 0
        return capsys.readouterr()

    information = np.random.default_rng(0).integers(2, size=(9, code.k))
    np.save("information.npy", information)
    run(f"encode {mode} information.npy -o sent.npy")
    run(f"encode {mode} information.npy --ebn0 9 -o samples.npy")
    run(f"decode {mode} samples.npy --information -o decoded.npy")
    assert np.load("samples.npy").shape == (9, code.sent) != (9, code.n)
    assert np.load("sent.npy").tolist() == ref.encode(design, information, mode=1).tolist()
    assert np.load("decoded.npy").tolist() == information.tolist()
    assert f"({code.sent},{code.k})" in run(f"ber {mode} --ebn0 1 --errors 3 --save-failed f").out
    # The saved frames tell their mode.
    assert run("decode two.toml f").out.count("bit errors") == 3
    assert "--mode NAME chooses" in run("encode two.toml --random 1").err


def test_the_noise_counts_the_bits_that_are_sent():
    design = spec.load("nr-bg2-3-rows4")
    sent, real, _ = ref.transmit(design, 3, 2000)
    assert (design.code.k, design.code.sent, design.code.n) == (30, 36, 42)
    assert np.var(real - (1.0 - 2 * sent)) == pytest.approx(36 / (2 * 30 * 10**0.3), rel=0.02)


@needs_compiler
@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 instruction set")
def test_the_oldest_instruction_set_builds_cleanly_and_agrees(monkeypatch):
    design = spec.load("ccsds-tc-128", architecture="layered")
    expected = ref.simulate(design, 2.5, 200)
    monkeypatch.setenv("HARS_CFLAGS", "-march=x86-64 -Wall -Wextra -Werror")
    assert resolve(design, "hars").prepare() == "compiled, 16 lanes"
    assert ref.simulate(design, 2.5, 200) == expected


@needs_compiler
@pytest.mark.parametrize("name", ["wimax-576-r12", "nr-bg2-16"])
def test_wrong_samples_at_full_scale_are_corrected(name):
    design = spec.load(name, architecture="layered")
    link = ref.Link("bsc", level=100)
    assert ref.simulate(design, ref.ebn0_at(design, 0.005), 500, link=link).frame_errors == 0
