"""The floating-point decoders against their equations, and against figures from outside."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import ref
import spec
from bench.simulator_peers import REFERENCES
from ref.architectures.lanes.variants import mean_s0
from ref.decoders import resolve
from ref.engines import perturbations
from ref.engines.box_plus import box_plus
from ref.engines.graph import graph_of
from ref.link.channel import noise_sigma

WIMAX = spec.load("wimax")
SMALL = replace(WIMAX, code=spec.load("wimax-576-r12").code, max_iterations=14, vote_window=4)
H = np.array([[k in check for k in range(576)] for check in map(set, SMALL.code.checks)])
EBN0_DB = 4.0
SIGMA = noise_sigma(SMALL.code, EBN0_DB)


def gaussians(y):
    clipped = np.clip(y, -2.5, 2.5).astype(np.float32)[:, None]
    for t in range(SMALL.max_iterations):
        start = perturbations.window_starts(perturbations.fingerprints(clipped), t)
        yield perturbations.gaussian_pool(576)[start + graph_of(SMALL.code).bit_rank] / 4096


def five_levels(y):
    values = SMALL.noise.perturbations()
    return (np.array([next(values) for _ in y]) for _ in range(SMALL.max_iterations))


def flip_bits(y, noise, parameters, thetas, single=False):
    """Algorithm 1 of the paper, in dense double-precision arrays."""
    y = np.clip(y, -2.5, 2.5)
    bits = (y < 0).astype(int)
    w, alpha, decay, eta = parameters((H @ bits % 2).sum())
    weights = w + alpha * np.where(H, np.abs(y), 1.5).min(axis=1).clip(max=1.5) / 1.5
    theta, history = np.full(len(y), thetas[0]), []
    for t, q in enumerate(noise, 1):
        metric = (1 - 2 * bits) * y + (weights * (1 - 2 * (H @ bits % 2))) @ H + eta * q
        flips = metric == metric.min() if single else metric < theta
        bits = bits ^ flips
        theta = np.where(flips, thetas[1], decay * theta)
        history.append(bits)
        if not (H @ bits % 2).any():
            return bits, t
    ones = np.sum(history[-SMALL.vote_window :], axis=0)
    return bits if single else np.where(ones == 2, bits, ones > 2), t


def mapped(s0):
    p = SMALL.parameters
    return [g.real(s0) for g in (p.w, p.alpha, p.decay, p.eta)]


HARS_THETAS = (-0.998, -0.542)
BIT_FLIPPING = {
    "hars-float": (gaussians, mapped, HARS_THETAS),
    "hars-float-lfsr": (five_levels, mapped, HARS_THETAS),
    "hars-s0-only": (gaussians, lambda s0: np.multiply(mapped(s0), [1, 0, 1, 1]), HARS_THETAS),
    "hars-reliability-only:s0=200": (gaussians, lambda s0: mapped(200), HARS_THETAS),
    "sm-ngdbf": (gaussians, lambda s0: (0.994, 0, 0.788, 0.876 * SIGMA), (-1.83, -0.97)),
    "s-ngdbf": (gaussians, lambda s0: (0.732, 0, 0, 0.678 * SIGMA), (0, 0), True),
}


@pytest.mark.parametrize("decoder", BIT_FLIPPING)
def test_bit_flipping_follows_the_paper(decoder):
    noise, *settings = BIT_FLIPPING[decoder]
    frames = ref.transmit(SMALL, EBN0_DB, 8).real
    decoded = ref.decode(SMALL, frames, decoder=decoder, ebn0_db=EBN0_DB)
    for y, bits, iterations in zip(frames, decoded.bits, decoded.iterations, strict=True):
        expected_bits, expected_iterations = flip_bits(y, noise(y), *settings)
        assert (bits.tolist(), iterations) == (expected_bits.tolist(), expected_iterations)


@pytest.mark.parametrize("cc", ["", "none"])
@pytest.mark.parametrize(("theta", "doubted", "trusted"), [(0, -0.3, 1), (0.4, 0.25, 1.5)])
def test_s_a_ngdbf_follows_its_rule(cc, theta, doubted, trusted, monkeypatch):
    monkeypatch.setenv("HARS_CC", cc)
    settings = f",theta_1={theta},lambda_1={doubted},lambda_2={trusted}" if theta else ""
    frames = ref.transmit(SMALL, EBN0_DB, 4).real
    decoder = f"s-a-ngdbf:iterations={SMALL.max_iterations}{settings}"
    decoded = ref.decode(SMALL, frames, decoder=decoder, ebn0_db=EBN0_DB)
    for y, found in zip(frames.clip(-2.5, 2.5), decoded.bits, strict=True):
        x, energy = np.sign(y), np.abs(y)
        for q in gaussians(y):
            suspects = H & (energy < theta)
            factors = np.where(suspects.sum(axis=1, keepdims=True) - suspects, doubted, trusted)
            energy = x * y + np.where(H, x, 1).prod(axis=1) @ (H * factors) + SIGMA * q
            least = energy.argmin()
            x[least], energy[least] = -x[least], -energy[least]
        assert found.tolist() == (x < 0).tolist()


CHECK_NODES = {
    "min-sum": lambda sizes: 0.844 * sizes.min(),
    "offset-min-sum": lambda sizes: max(sizes.min() - 0.5, 0),
    "sum-product": lambda sizes: 2 * np.arctanh(np.tanh(sizes / 2).prod()),
}


@pytest.mark.parametrize("schedule", ["", "layered-"])
@pytest.mark.parametrize("rule", CHECK_NODES)
def test_message_passing_follows_its_definition(schedule, rule):
    frames = ref.transmit(SMALL, 1.0, 2).real
    decoded = ref.decode(SMALL, frames, decoder=f"{schedule}{rule}:iterations=3e0", ebn0_db=1.0)
    assert decoded.iterations.tolist() == [3, 3]
    for y, bits in zip(frames * 2 / noise_sigma(SMALL.code, 1.0) ** 2, decoded.bits, strict=True):
        messages = np.zeros(H.shape)
        for _ in range(3):
            seen = messages if schedule else messages.copy()
            for i, check in enumerate(map(list, SMALL.code.checks)):
                incoming = y[check] + seen[:, check].sum(axis=0) - seen[i, check]
                for edge, k in enumerate(check):
                    others = np.delete(incoming, edge)
                    messages[i, k] = np.sign(others).prod() * CHECK_NODES[rule](np.abs(others))
        assert bits.tolist() == (y + messages.sum(axis=0) < 0).tolist()


@given(st.floats(0, 39, width=32), st.floats(0, 39, width=32))
def test_box_plus_is_exact_to_five_decimals(a, b):
    exact = min(a, b) + math.log1p(math.exp(-a - b)) - math.log1p(math.exp(-abs(a - b)))
    assert box_plus(np.array([[a], [b], [1]], np.float32))[2, 0] == pytest.approx(exact, abs=2e-5)


def test_gaussian_perturbations_are_standard_normal_and_uncorrelated():
    pool = perturbations.gaussian_pool(0) / 4096
    assert stats.kstest(pool[:200_000], "norm").pvalue > 0.01
    assert abs(pool.std() - 1) < 0.002
    assert abs(np.mean(pool[1:] * pool[:-1])) < 0.003


def test_pegreg_takes_the_papers_settings():
    pegreg = spec.load("pegreg")
    decays = [resolve(pegreg, "sm-ngdbf", db).design.parameters.decay.min for db in (3.25, 3.5, 4)]
    assert decays == [0.99, 0.97, 0.94]
    assert round(mean_s0(pegreg.code, 3.0)) == 162
    p = resolve(pegreg, "hars-reliability-only").design.parameters
    constants = [g.real(0) for g in (p.w, p.alpha, p.decay, p.eta)]
    assert constants == pytest.approx([0.684, 0.740, 0.902, 0.566], abs=6e-4)


@pytest.mark.parametrize(
    ("curve", "ebn0_db", "frames"),
    [(0, 1.5, 3000), (0, 2, 20000), (1, 1.5, 2000), (2, 1.5, 2000), (3, 1.5, 2000)],
)
def test_message_passing_meets_aff3cts_curves(curve, ebn0_db, frames):
    reference = REFERENCES[curve]
    run = ref.curve(reference.design(), ebn0_db, frames=frames, decoder=reference.decoder, jobs=1)
    ber, fer = reference.points[ebn0_db]
    # The reference rests on 100 frame errors. A tenth of a dB would move these rates by half.
    assert abs(math.log(run["points"][0]["information_fer"] / fer)) < 0.25
    assert abs(math.log(run["points"][0]["information_ber"] / ber)) < 0.3
