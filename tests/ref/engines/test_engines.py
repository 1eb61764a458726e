"""The fast decoders against `spec`, and the two engines against each other."""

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
from ref.architectures import FOLDERS
from ref.decoders import DESCRIPTIONS, resolve
from ref.engines import compiler
from ref.engines.compiled_engine import Kernel
from ref.engines.perturbations import lfsr_perturbations
from ref.link.channel import Channel
from spec.code import BaseMatrix

WIMAX = spec.load("wimax")
needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


def mappings(limit):
    bounds = st.lists(st.floats(0, limit), min_size=2, max_size=2).map(sorted)
    return st.builds(
        lambda slope, intercept, ends: spec.Mapping(
            slope=slope, intercept=intercept, min=ends[0], max=ends[1]
        ),
        st.floats(-0.1, 0.1),
        st.floats(0, limit),
        bounds,
    )


def noises():
    words = lambda low: st.tuples(*[st.integers(low, 2**32 - 1)] * 4)  # noqa: E731
    return st.builds(spec.Noise, masks=words(2**31), seeds=words(1))


@st.composite
def designs(draw):
    rng = random.Random(draw(st.integers(0, 10**6)))
    n, m = draw(st.integers(3, 45)), draw(st.integers(1, 30))
    heaviest = draw(st.integers(1, n - 1))
    # The last bit is in no check, so the code always has an information bit.
    checks = (sorted(rng.sample(range(n - 1), rng.randint(1, heaviest))) for _ in range(m))
    limit, y_max = draw(st.integers(1, 25)), draw(st.floats(0.5, 3.9))
    parameters = st.builds(
        spec.Parameters,
        w=mappings(1.999),
        alpha=mappings(1.999),
        decay=mappings(0.999),
        eta=mappings(1.999),
        theta_0=st.floats(-4, 0),
        theta_reset=st.floats(-4, 0),
    )
    return spec.Design(
        name="drawn",
        code=spec.Code(n, tuple(map(tuple, checks))),
        parameters=draw(st.just(WIMAX.parameters) | parameters),
        frac_bits=draw(st.integers(3, 7)),
        max_iterations=limit,
        vote_window=draw(st.integers(1, limit)),
        y_max=y_max,
        rho_max=draw(st.floats(0.25, y_max)),
        noise=draw(st.just(spec.Noise()) | noises()),
    )


def assert_equals_spec(design, frames):
    decoded = ref.decode(design, frames)
    for row, frame in enumerate(frames):
        expected = spec.decode(design, frame.tolist())
        assert decoded.bits[row].tolist() == expected.bits
        assert decoded.iterations[row] == expected.iterations
        assert decoded.syndrome_weight[row] == expected.syndrome_weight
        assert decoded.parity_ok[row] == expected.parity_ok


def assert_engines_agree(design, decoder, ebn0_db, first, frames, all_zero=False):
    algorithm = resolve(design, decoder, ebn0_db)
    run = (Channel(design.code, ebn0_db, 5, all_zero), first, frames)
    compiled = Kernel(algorithm).simulate(*run)
    plain = algorithm.simulate_with(algorithm.decode_slowly, *run)
    for name, values in vars(plain).items():
        assert getattr(compiled, name).tolist() == values.tolist(), name
    return compiled


@pytest.mark.parametrize("cc", ["", "none"])
@settings(max_examples=120)
@given(design=designs(), seed=st.integers(0, 999), frames=st.integers(1, 45))
def test_fixed_point_equals_spec(cc, design, seed, frames):
    rng = np.random.default_rng(seed)
    spreads = rng.choice([0.3, 0.8, 3], (frames, 1))
    samples = rng.normal(1, spreads, (frames, design.code.n)) * 2**design.frac_bits
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HARS_CC", cc)
        assert_equals_spec(design, samples.astype(np.int64))


@needs_compiler
@settings(max_examples=200)
@given(
    design=designs(),
    decoder=st.just("hars") | st.sampled_from(list(DESCRIPTIONS)),
    ebn0_db=st.floats(-3, 12),
    first=st.integers(0, 10**12),
    frames=st.integers(0, 150),
    all_zero=st.booleans(),
)
def test_engines_simulate_alike(design, decoder, ebn0_db, first, frames, all_zero):
    assert_engines_agree(design, decoder, ebn0_db, first, frames, all_zero)


@needs_compiler
@pytest.mark.parametrize("decoder", DESCRIPTIONS)
def test_engines_agree_on_wimax(decoder):
    outcomes = assert_engines_agree(
        WIMAX, decoder, 1.0 if "sum-product" in decoder else 1.75, 61, 40
    )
    assert outcomes.bit_errors.any()


@pytest.mark.parametrize("frac_bits", [3, 7])
def test_wimax_equals_spec_up_to_the_vote(frac_bits):
    design = replace(WIMAX, frac_bits=frac_bits, max_iterations=60, vote_window=8)
    frames = ref.transmit(design, 3.0, 6).samples
    assert not ref.decode(design, frames).parity_ok.all()
    assert_equals_spec(design, frames)


def test_known_answers(wimax_answers):
    known = wimax_answers
    decoded = ref.decode(WIMAX, [each["samples"] for each in known])
    assert ["".join(map(str, bits)) for bits in decoded.bits] == [each["bits"] for each in known]
    assert decoded.iterations.tolist() == [each["iterations"] for each in known]


@pytest.mark.parametrize(("weight", "element"), [(8, "INT16"), (9, "INT32")])
def test_heaviest_sums_do_not_overflow(weight, element):
    most = spec.Mapping.constant(1.999)
    design = replace(
        WIMAX,
        code=spec.Code(weight + 1, tuple((0, k + 1) for k in range(weight))),
        parameters=replace(WIMAX.parameters, w=most, alpha=most),
        max_iterations=3,
        vote_window=1,
    )
    assert resolve(design, "hars").element == element
    assert_equals_spec(design, np.array([[-320] + [320] * weight, [320] * weight + [-320]]))


@needs_compiler
@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 instruction sets")
@pytest.mark.parametrize("level", ["x86-64", "native -mno-avx512f", "native"])
def test_every_instruction_set_builds_cleanly_and_agrees(level, monkeypatch):
    monkeypatch.setenv("HARS_CFLAGS", f"-march={level} -Wall -Wextra -Werror")
    short = replace(WIMAX, max_iterations=40, vote_window=8)
    for decoder in ("hars", "hars-f3", "hars-float", "hars-float-lfsr", "s-ngdbf", "min-sum"):
        assert_engines_agree(short, decoder, 3.0, 3, 40)
    heavy = replace(short, code=spec.Code(31, tuple((0, k, k + 1) for k in range(1, 30))))
    assert resolve(heavy, "hars").element == "INT32"
    assert_engines_agree(heavy, "hars", 6.0, 3, 100)


@needs_compiler
def test_a_code_as_long_as_dvb_s2():
    rng = random.Random(1)
    rows = [[-1] * 180 for _ in range(90)]
    for column in range(90):
        for row in rng.sample(rows, 4):
            row[column] = rng.randrange(360)
        for row in rows[column : column + 2]:
            row[90 + column] = 0
    code = spec.Code.from_base(BaseMatrix(360, tuple(map(tuple, rows))))
    design = replace(WIMAX, code=code, max_iterations=12, vote_window=4)
    assert code.n == 64800
    outcomes = assert_engines_agree(design, "hars", -3.0, 0, 2)
    assert outcomes.s0.min() > 2**13
    assert not any(code.syndrome(ref.transmit(design, 4.0, 1).sent[0].tolist()))


@given(noise=noises(), n=st.integers(1, 90), iterations=st.integers(1, 9))
@settings(max_examples=30)
def test_perturbations_equal_the_stepped_lfsrs(noise, n, iterations):
    stepped = noise.perturbations()
    expected = [next(stepped) for _ in range(n * iterations)]
    assert lfsr_perturbations(noise, n, iterations).ravel().tolist() == expected


@needs_compiler
def test_new_parameters_compile_nothing(monkeypatch):
    before = ref.simulate(WIMAX, 3.0, 64)
    monkeypatch.setattr(compiler, "_run", lambda command: pytest.fail(f"ran {command}"))
    changed = replace(WIMAX, parameters=replace(WIMAX.parameters, theta_reset=-0.3), frac_bits=5)
    assert ref.simulate(changed, 3.0, 64) != before


@pytest.mark.parametrize("flags", [{"HARS_CC": "no-such-compiler"}, {"HARS_CFLAGS": "-DBLOCK=?"}])
def test_a_missing_or_failing_compiler_leaves_numpy(flags, monkeypatch):
    expected = ref.simulate(WIMAX, 4.0, 8)
    for name, value in flags.items():
        monkeypatch.setenv(name, value)
    assert isinstance(
        compiler.library(resolve(WIMAX, "hars").source, "INT16"), compiler.Unavailable
    )
    assert ref.simulate(WIMAX, 4.0, 8) == expected


@needs_compiler
def test_an_unusable_cache_folder_is_no_obstacle(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    monkeypatch.setenv("HARS_CFLAGS", "-DUNCACHED")
    assert_engines_agree(WIMAX, "hars", 4.0, 0, 8)


@pytest.mark.parametrize(
    ("frames", "options", "words"),
    [
        ([[1] * 5], {}, "each row needs 1056"),
        ([[1] * 1056, [1]], {}, "differ in length"),
        ([[0.5] * 1056], {}, "ref.quantize"),
        ([["a"] * 1056], {}, "real numbers"),
        ([[np.nan] * 1056], {"decoder": "min-sum"}, r"\[0, 0\] is NaN"),
        ([[0.5] * 1056], {"decoder": "sm-ngdbf"}, "give Eb/N0"),
        ([], {"decoder": "bp"}, "unknown decoder 'bp'"),
        ([], {"decoder": "s-a-ngdbf"}, "give Eb/N0"),
        ([], {"decoder": "min-sum:alpha=1"}, "it has iterations, scale"),
        ([], {"decoder": "min-sum:iterations=2.5"}, "whole number from 1"),
    ],
)
def test_bad_input_is_named(frames, options, words):
    with pytest.raises(spec.InputError, match=words):
        ref.decode(WIMAX, frames, **options)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.uint64, ">i4"])
def test_any_integer_type_and_layout_decodes(dtype):
    frames = np.abs(ref.transmit(WIMAX, 5.0, 2, all_zero=True).samples) // 4
    assert_equals_spec(WIMAX, np.asfortranarray(frames.astype(dtype)))
    assert ref.decode(WIMAX, np.empty((0, 1056), dtype)).bits.shape == (0, 1056)


def test_an_architecture_without_a_folder_fails_by_name(monkeypatch):
    monkeypatch.delitem(FOLDERS, "parallel")
    with pytest.raises(spec.InputError, match="no architecture 'parallel'"):
        ref.simulate(spec.load("wimax-parallel"), 3, 1)
