"""The parallel rules that the search may try. It moves real numbers, which are then rounded."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from spec import Design, NodeRule, ParallelRule
from spec.parallel import rule as limits

# Steps that change the cost about equally. One of a node's small integers is a large change, so
# only a long stride reaches the next.
_LOG_SCALE, _BIAS, _ITERATIONS, _SHAKE, _LOG_WEIGHT = 0.05, 0.5, 1.2, 1.5, 0.2
_NOISE, _CUT, _TERM = 1.0, 2.5, 0.27


@dataclass(frozen=True)
class ParallelSpace:
    """Around `rule`. The number of cuts stays, and with it the size of a node."""

    design: Design
    rule: ParallelRule
    keep_scale: bool = False

    def start(self) -> list[float]:
        rule = self.rule
        vector = [
            math.log(rule.scale) / _LOG_SCALE,
            max(rule.warm_up, default=0) / _BIAS,
            _length_of_ramp(rule.warm_up) / _ITERATIONS,
            math.log(rule.quiet + 1) / _LOG_WEIGHT,
            math.log(rule.busy) / _LOG_WEIGHT,
            rule.shake / _SHAKE,
        ]
        for node in rule.nodes:
            vector += [node.noise / _NOISE, *(cut / _CUT for cut in node.cuts)]
            whole = (*node.terms, node.momentum, node.threshold)
            vector += [value / _term_step(node) for value in whole]
        return vector[1:] if self.keep_scale else vector

    def candidate(self, vector: Sequence[float]) -> Design:
        values = iter(vector)
        scale = self.rule.scale
        if not self.keep_scale:
            scale = round(min(max(math.exp(next(values) * _LOG_SCALE), 0.5), 64), 1)
        height = min(max(next(values) * _BIAS, 0), limits.LARGEST_TRUST)
        length = min(max(next(values) * _ITERATIONS, 1), limits.SHAKE_PERIOD)
        ramp = (round(height * (1 - t / length)) for t in range(math.ceil(length)))
        checks = self.design.code.m
        quiet, busy = (math.exp(min(next(values) * _LOG_WEIGHT, 20)) for _ in range(2))
        busy = _whole(busy, 1, checks + 1)
        rule = replace(
            self.rule,
            scale=scale,
            warm_up=tuple(filter(None, ramp)),
            quiet=_whole(quiet - 1, 0, busy),
            busy=busy,
            shake=_whole(next(values) * _SHAKE, 0, limits.SHAKE_PERIOD),
            nodes=tuple([_node(node, values) for node in self.rule.nodes]),
        )
        return replace(self.design, parallel=rule)


def _node(node: NodeRule, values: Iterator[float]) -> NodeRule:
    def take(count: int, step: float, low: int, high: int) -> list[int]:
        return [_whole(next(values) * step, low, high) for _ in range(count)]

    step = _term_step(node)
    (noise,) = take(1, _NOISE, 0, limits.MAX_NOISE)
    cuts = take(len(node.cuts), _CUT, -limits.MAX_CUT, limits.MAX_CUT)
    terms = take(len(node.terms), step, -limits.MAX_TERM, limits.MAX_TERM)
    (momentum,) = take(1, step, 0, limits.MAX_MOMENTUM)
    (threshold,) = take(1, step, -limits.MAX_THRESHOLD, limits.MAX_THRESHOLD)
    return NodeRule(
        degree=node.degree,
        noise=noise,
        cuts=tuple(sorted(cuts)),
        terms=tuple(sorted(terms)),
        momentum=momentum,
        threshold=threshold,
    )


def _term_step(node: NodeRule) -> float:
    return _TERM * math.sqrt(max(node.degree, 2) / 2)


def _length_of_ramp(warm_up: tuple[int, ...]) -> float:
    """That of the straight ramp with the same height and sum."""
    return 2 * sum(warm_up) / max(warm_up) - 1 if any(warm_up) else 1


def _whole(value: float, low: int, high: int) -> int:
    return min(max(round(float(value)), low), high)
