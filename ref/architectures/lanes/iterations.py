"""The iterations of HARS and NGDBF in NumPy. Results equal the C kernel's."""

from typing import TYPE_CHECKING

import numpy as np

from ref.arrays import Array, round_away
from ref.engines import perturbations
from ref.engines.graph import TannerGraph
from ref.engines.numpy_engine import Iterations, keep
from spec.fixed import PARAMETER_BITS

if TYPE_CHECKING:
    from ref.architectures.lanes.engine import Adjustment, BitFlipping


def iterate(algorithm: "BitFlipping", graph: TannerGraph, y: Array) -> Iterations:
    design, fixed, tables = algorithm.design, algorithm.fixed_point, algorithm.tables()
    n, limit = design.code.n, design.max_iterations
    y = np.clip(y.astype(np.int32) if fixed else y, -tables.y_max, tables.y_max)
    bits = y < 0
    syndrome = graph.syndrome(bits)
    w, alpha, decay, amplitude = (table[syndrome.sum(axis=0)] for table in tables[:4])
    minima = np.empty(syndrome.shape, y.dtype)
    for members, neighbours in graph.checks:
        minima[members] = np.abs(y)[neighbours].min(axis=0, initial=tables.rho_max)
    if fixed:
        weights = w + round_away(alpha * minima, design.reliability_limit)
    else:
        weights = w + alpha * minima / tables.rho_max
    thresholds = np.full_like(y, tables.theta_0)
    votes = np.zeros(y.shape, np.int16)
    fingerprints = perturbations.fingerprints(y)
    last_metric = np.abs(y)

    for t in range(1, limit + 1):
        going = yield bits, syndrome
        y, bits, syndrome, weights, thresholds, votes, decay, amplitude, fingerprints = keep(
            going, y, bits, syndrome, weights, thresholds, votes, decay, amplitude, fingerprints
        )
        signed = np.where(syndrome, -weights, weights)
        if algorithm.adjustment:
            check_term = _adjusted_sums(algorithm.adjustment, graph, signed, last_metric[:, going])
        else:
            check_term = np.empty_like(y)
            for members, neighbours in graph.bits:
                check_term[members] = sum(signed[checks] for checks in neighbours)
        if fixed:
            check_term = round_away(check_term, design.weight_scale)
        if algorithm.gaussian:
            starts = perturbations.window_starts(fingerprints, t - 1)
            noise = perturbations.gaussian_pool(n)[graph.bit_rank[:, None] + starts]
        else:
            noise = perturbations.lfsr_perturbations(design.noise, n, limit)[t - 1, :, None]
        metric = check_term + np.where(bits, -y, y) + amplitude * noise
        if algorithm.single_flip:
            flips = graph.bit_rank[:, None] == metric[graph.bit_order].argmin(axis=0)
            last_metric = np.where(flips, -metric, metric)
        else:
            flips = metric < thresholds
            thresholds = thresholds * decay
            if fixed:
                thresholds = round_away(thresholds, 1 << PARAMETER_BITS)
            thresholds[flips] = tables.theta_reset
        bits = bits ^ flips
        syndrome = graph.syndrome(bits)
        if t > limit - design.vote_window:
            votes += 1 - 2 * bits.astype(np.int16)

    bits = np.where(syndrome.any(axis=0) & (votes != 0), votes < 0, bits)
    yield bits, graph.syndrome(bits)


def _adjusted_sums(
    adjustment: "Adjustment", graph: TannerGraph, signed: Array, last_metric: Array
) -> Array:
    threshold, doubted, trusted = np.array(adjustment, np.float32)
    suspects = last_metric < threshold
    counts = np.empty(signed.shape, np.int32)
    for members, neighbours in graph.checks:
        counts[members] = suspects[neighbours].sum(axis=0)
    sums = np.empty_like(last_metric)
    for members, neighbours in graph.bits:
        sums[members] = sum(
            np.where(counts[checks] > suspects[members], doubted, trusted) * signed[checks]
            for checks in neighbours
        )
    return sums
