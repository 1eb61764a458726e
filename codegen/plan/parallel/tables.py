"""The rule as tables of six inputs, each filled by calling the spec's own functions."""

from dataclasses import dataclass
from itertools import islice, product

from spec import Noise
from spec.lfsr import stepped
from spec.parallel.rule import (
    LARGEST_MAGNITUDE,
    LARGEST_PUSH,
    NOISE_SOURCES,
    SHAKE_PERIOD,
    NodeRule,
    ParallelRule,
)

LOWEST_BIAS = -1
LOWEST_DRAW = -2
PERTURBATIONS = range(LOWEST_DRAW + LOWEST_BIAS, LARGEST_PUSH + 1)

Table = list[list[int]]


@dataclass(frozen=True)
class NodeTables:
    """The tables of one degree class.

    `reliabilities` gives the reliability index, by perturbation and magnitude. `needed` gives the
    number of unsatisfied checks that flips a node, by that index and by its dissent now and an
    iteration ago.
    """

    rule: NodeRule
    reliabilities: Table
    needed: Table

    @property
    def reliability_bits(self) -> int:
        return len(self.rule.cuts).bit_length()

    @property
    def flips_at_tolerance(self) -> bool:
        """Whether a node can flip with no unsatisfied check, which takes a tolerance of -1.

        The table is unsigned, so it then holds one more, and the kernel compares with >=.
        """
        return any(0 in row for row in self.needed)

    @property
    def tolerances(self) -> Table:
        return [[count - (not self.flips_at_tolerance) for count in row] for row in self.needed]


def node_tables(node: NodeRule) -> NodeTables:
    def needed(reliability: int, dissent: int, just_flipped: int) -> int:
        counts = range(node.degree + 1)
        return sum(not node.flips(reliability, dissent, just_flipped, count) for count in counts)

    states = [(now, now ^ before) for now, before in product((0, 1), repeat=2)]
    return NodeTables(
        node,
        [
            [node.level(size, perturbation) for size in range(LARGEST_MAGNITUDE + 1)]
            for perturbation in PERTURBATIONS
        ],
        [
            [needed(reliability, *state) for state in states]
            for reliability in range(len(node.terms))
        ],
    )


def warm_up(rule: ParallelRule) -> list[int]:
    return [rule.trust(t, 0) - LOWEST_BIAS for t in range(SHAKE_PERIOD)]


def planes(table: Table, count: int) -> list[int]:
    """The table as `count` bit planes: bit i of plane b is bit b of entry i."""
    entries = [entry for row in table for entry in row]
    return [sum((entry >> b & 1) << i for i, entry in enumerate(entries)) for b in range(count)]


def draws(noise: Noise, rule: ParallelRule, iteration: int) -> list[int]:
    first = rule.first_draw + iteration
    return [q - LOWEST_DRAW for q in islice(noise.perturbations(), first, first + NOISE_SOURCES)]


def first_perturbations(noise: Noise, rule: ParallelRule) -> list[int]:
    bias = warm_up(rule)[0]
    return [min(draw + bias, len(PERTURBATIONS) - 1) for draw in draws(noise, rule, 0)]


def first_states(noise: Noise, rule: ParallelRule) -> list[int]:
    states = list(noise.seeds)
    for _ in range(rule.first_draw + 1 + NOISE_SOURCES):
        states = list(map(stepped, noise.masks, states))
    return states
