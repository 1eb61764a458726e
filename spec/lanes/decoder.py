"""Algorithm 1 of the paper, in its fixed-point arithmetic."""

from typing import TYPE_CHECKING

from spec.fixed import round_away
from spec.result import Result
from spec.thresholds import decayed

if TYPE_CHECKING:
    from spec.design import Design


def decode(design: "Design", y: list[int], limit: int) -> Result:
    code = design.code
    bits = [int(sample < 0) for sample in y]
    syndrome = code.syndrome(bits)
    s0 = sum(syndrome)
    if s0 == 0:
        return Result(bits, 0, 0)

    w, alpha, decay, amplitude = design.frame_parameters(s0)
    rho_max, scale = design.reliability_limit, design.weight_scale
    minima = (min([rho_max, *(abs(y[k]) for k in check)]) for check in code.checks)
    weights = [w + round_away(alpha * minimum, rho_max) for minimum in minima]
    thresholds = [design.initial_threshold] * code.n
    reset_threshold = design.reset_threshold
    votes = [0] * code.n
    perturbations = design.noise.perturbations()

    for t in range(1, limit + 1):
        # Fixed for the whole iteration, which makes the flips synchronous.
        signed = [-weight if z else weight for weight, z in zip(weights, syndrome, strict=True)]
        for k, checks in enumerate(code.checks_of_bit):
            channel_term = -y[k] if bits[k] else y[k]
            check_term = round_away(sum([signed[i] for i in checks]), scale)
            if channel_term + check_term + amplitude * next(perturbations) < thresholds[k]:
                bits[k] ^= 1
                thresholds[k] = reset_threshold
            else:
                thresholds[k] = decayed(thresholds[k], decay)
        syndrome = code.syndrome(bits)
        if t > limit - design.vote_window:
            votes = [vote + 1 - 2 * bit for vote, bit in zip(votes, bits, strict=True)]
        if not any(syndrome):
            return Result(bits, t, 0)

    bits = [bit if vote == 0 else int(vote < 0) for vote, bit in zip(votes, bits, strict=True)]
    return Result(bits, limit, sum(code.syndrome(bits)), votes.count(0))
