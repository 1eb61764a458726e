"""The rule that a code starts with: calibrated numbers if it has some, else from its degrees."""

from dataclasses import asdict, replace
from typing import Any

from spec.code import Code
from spec.parallel.rule import MAX_DEGREE, NodeRule, ParallelRule
from spec.resources import data_file
from spec.standards import identify, standard_code
from spec.support.errors import InputError

ITERATIONS = 1000
# Each 802.16e rate is calibrated at this length, and lends its rule to the other lengths.
WIMAX_LENDING_LENGTH = 1152


def rule_for(code: Code) -> ParallelRule:
    for table in data_file("parallel").values():
        if table["fingerprint"] == code.fingerprint:
            return rule_from(table)
    if (standard := identify(code) or "").startswith("wimax-"):
        lender = f"wimax-{WIMAX_LENDING_LENGTH}-{standard.rpartition('-')[2]}"
        return carried(rule_from(data_file("parallel")[lender]), standard_code(lender), code)
    return rule_from_degrees(code)


def carried(rule: ParallelRule, source: Code, code: Code) -> ParallelRule:
    """A rule of `source`, for a like code. Syndrome weights grow with the number of checks."""
    known = {node.degree: node for node in rule.nodes}
    ratio = code.m / source.m
    return replace(
        rule,
        quiet=round(rule.quiet * ratio),
        busy=max(round(rule.busy * ratio), 1),
        nodes=tuple(known.get(node.degree, node) for node in rule_from_degrees(code).nodes),
    )


def rule_from(table: dict[str, Any]) -> ParallelRule:
    """From the keys of a design file's [parallel]."""
    nodes = [NodeRule(**_with(tuple, node)) for node in table["nodes"]]
    return ParallelRule(**_with(tuple, table | {"nodes": nodes}))


def rule_table(rule: ParallelRule) -> dict[str, Any]:
    return _with(list, asdict(rule)) | {"nodes": [_with(list, asdict(n)) for n in rule.nodes]}


def _with(sequence: type, table: dict[str, Any]) -> dict[str, Any]:
    return {key: sequence(v) if isinstance(v, list | tuple) else v for key, v in table.items()}


def rule_from_degrees(code: Code) -> ParallelRule:
    """Drawn through the calibrations of PEGReg, 10GBASE-T and four rates of WiMAX."""
    degrees = code.bit_degrees
    if degrees[-1] > MAX_DEGREE:
        raise InputError(
            f"a bit of {code.name} has {degrees[-1]} checks, and the parallel decoder takes at "
            f"most {MAX_DEGREE}: use a sparser matrix, or --architecture lanes"
        )
    rate = max(1 - code.m / code.n, 0.25)
    check_degree = sum(map(len, code.checks)) / code.m
    return ParallelRule(
        # A higher rate works at less noise, where a sample of the same size says more.
        scale=round(13 * rate - 1, 1),
        warm_up=(3, 2, 1, 1),
        quiet=round(code.m / 24),
        busy=max(round(code.m / 5.5), 1),
        shake=8,
        restart=170,
        nodes=tuple(_node(degree, check_degree) for degree in degrees),
    )


def _node(degree: int, check_degree: float) -> NodeRule:
    def between(light: float, heavy: float, reached_at: int = 32) -> float:
        """A check of many bits says less about each, so their samples count for more."""
        share = min(max((check_degree - 6) / (reached_at - 6), 0), 1)
        return light + share * (heavy - light)

    if degree <= 2:
        noise, cuts, terms = 9.0, [-3, 22, 29.0], [-1, 0, 1, 2.0]
    elif degree == 3:
        noise, cuts, terms = 9, [-17, 14, between(45, 32, reached_at=10)], [-2, -1, 1, 2]
    else:
        noise, cuts = between(9, 4), [*map(between, (-14, 13, 30), (2, 16, 25))]
        terms = [degree / 6 * term for term in map(between, (-3, -1, 1, 3), (-1, 1, 2, 5))]
    return NodeRule(
        degree=degree,
        noise=round(noise),
        cuts=tuple(map(round, cuts)),
        terms=tuple(map(round, terms)),
        momentum=(degree + 1) // 2,
        threshold=0,
    )
