"""Scenarios for the corners that every decoder has."""

import numpy as np

from verif.plan.frames import Maker
from verif.plan.scenario import Scenario
from verif.sim.script import Drain, Frame, Send, Step

_HEAVY_STEPS = 6
_NODE_UPDATES = 3_000_000


def _zero_syndrome(make: Maker) -> list[Step]:
    # Punctured bits start as 0, so a clean frame of another codeword may need iterations.
    frames = [make.exact(np.abs(make.library.clean[0])), *make.clean(2 * make.contexts)]
    for _ in range(make.contexts):
        frames += make.ordinary(1) + make.clean(1)
    return [Send(frames)]


def _iteration_limit(make: Maker) -> list[Step]:
    hopeless = make.library.hopeless
    frames = [make.exact(row) for row in (*hopeless[:2], *make.library.last_moment())]
    # A slip in the last bit changes about one update in 100,000, and short frames have few.
    more = hopeless[2:][: 1 + _NODE_UPDATES // (make.design.code.n * make.design.max_iterations)]
    return [Send(frames + (make.bulk(more) if len(more) else []))]


def _context_reuse(make: Maker) -> list[Step]:
    """What a frame that ran to the limit leaves in a context must not reach the next one."""
    hard = make.library.hopeless[:2]
    frames: list[Frame] = []
    for row in hard:
        frames += [make.exact(row) for _ in range(make.contexts)]
    return [Send(frames + make.ordinary(make.contexts) + make.clean(make.contexts))]


def extreme_samples(make: Maker) -> list[Step]:
    n, limit, rng = make.design.code.sent, make.design.sample_limit, make.rng
    lowest, highest = make.interface.sample_range
    edges = np.clip([0, 1, limit - 1, limit, limit + 1, highest + 1], 0, highest + 1)
    signs = np.where(make.library.clean[0] < 0, -1, 1)
    # A codeword at full scale, but for a few samples of any edge value and either sign.
    spoilt = np.where(signs < 0, lowest, highest)
    positions = rng.choice(n, max(n // 40, 2), replace=False)
    spoilt[positions] = rng.choice([*edges, *-edges], len(positions))
    rows = [
        np.zeros(n, int),
        np.full(n, lowest),
        np.full(n, highest),
        spoilt,
        3 * make.library.ordinary[0],
        rng.choice([*edges, *-edges], n),
        rng.choice([lowest, highest], n),
    ]
    frames = []
    for row in (np.clip(row, lowest, highest) for row in rows):
        frames.append(make.exact(row, extremes=int(np.isin(row, (lowest, highest)).sum())))
    return [Send(frames)]


def _syndrome_weights(make: Maker) -> list[Step]:
    return [Send(make.bulk(make.library.by_syndrome_weight()))]


def _heavy_syndromes(make: Maker) -> list[Step]:
    """The top bits of both counts in every context, and the far end of the parameter ROMs."""
    falling, stubborn = make.library.heavy_syndromes(_HEAVY_STEPS)
    rows = np.array([*[falling[0]] * make.contexts, *[stubborn] * make.contexts, *falling[1:]])
    return [Send(make.bulk(rows)), Drain(), Send(make.ordinary(make.contexts))]


DECODING = (
    Scenario("zero-syndrome", "frames of no iteration", ("zero syndrome",), _zero_syndrome),
    Scenario("iteration-limit", "frames at the limit", ("limit",), _iteration_limit, searched=True),
    Scenario("context-reuse", "frames in a used context", ("reuses",), _context_reuse),
    Scenario("extreme-samples", "samples at full scale", ("extremes",), extreme_samples),
    Scenario("syndrome-weights", "values of S0", ("frames",), _syndrome_weights, 2, searched=True),
    Scenario("heavy-syndromes", "frames", ("frames",), _heavy_syndromes),
)
