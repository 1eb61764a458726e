"""Layered min-sum, bit for bit."""

from spec.code import Code
from spec.fixed import clip
from spec.layered.layers import layers
from spec.layered.rule import LayeredRule
from spec.result import Result


def decode(code: Code, rule: LayeredRule, limit: int, samples: list[int]) -> Result:
    assert code.circulants
    z, schedule = code.circulants.z, layers(code.circulants, rule.rows_at_once)
    lowest, highest = rule.sum_range
    sums = code.with_unsent(samples, known=highest)
    messages = [[[0] * len(edges) for _ in rows] for rows, edges in schedule]

    for t in range(limit + 1):
        bits = [int(total < 0) for total in sums]
        weight = sum(code.syndrome(bits))
        if weight == 0 or t == limit:
            break
        for (rows, edges), of_layer in zip(schedule, messages, strict=True):
            updated = {}
            for r, of_row in zip(rows, of_layer, strict=True):
                members = [edge.column * z + (r + edge.shift) % z for edge in edges]
                # A saturated sum may not hold all of the old message, so none is taken from it.
                inputs = [
                    sums[k] - old if lowest < sums[k] < highest else sums[k]
                    for k, old in zip(members, of_row, strict=True)
                ]
                for j, message in enumerate(_check_node(rule, inputs)):
                    if t % edges[j].period == edges[j].turn:
                        of_row[j] = message
                        updated[members[j]] = clip(inputs[j] + message, lowest, highest)
            for k, total in updated.items():
                sums[k] = total
    return Result(bits, t, weight)


def _check_node(rule: LayeredRule, inputs: list[int]) -> list[int]:
    """For each input, the product of the others' signs with the least of their magnitudes."""
    least, second, *_ = sorted(map(abs, inputs))
    usual, for_least = rule.corrected(least), rule.corrected(second)
    odd = sum(value < 0 for value in inputs) % 2
    sizes = (for_least if abs(value) == least else usual for value in inputs)
    return [-size if odd ^ (value < 0) else size for value, size in zip(inputs, sizes, strict=True)]
