"""Seeded random layered designs: several codes, sums of circulants, and bits that are not sent."""

import random
from dataclasses import replace

import spec
from spec.code import Circulants
from spec.layered.rule import LayeredRule
from spec.presets import new_design


def random_code(draw, name, z):
    rows = draw.randint(1, 4)
    columns, density = rows + draw.randint(1, 4), draw.uniform(0.5, 1)
    most = draw.choice([1, 1, 3])
    blocks = []
    for row in range(rows):
        used = {0, row + 1} | {c for c in range(columns) if not row or draw.random() < density}
        shifts = {c: draw.sample(range(z), draw.randint(1, min(most, z))) for c in used}
        blocks.append(tuple(sorted((c, s) for c in used for s in shifts[c])))
    code = spec.Code.from_circulants(Circulants(z, columns, tuple(blocks)), name)
    if draw.random() < 0.4:
        return code
    unsent = draw.sample(range(1, code.n), draw.randint(0, code.n // 4))
    shortened = [k for k in unsent if k < z][: z // 2]
    punctured = {*unsent, *range(code.n - draw.randint(0, z // 2), code.n)} - {*shortened}
    return replace(code, punctured=tuple(punctured), shortened=tuple(shortened), fill=z % 3)


def random_design(seed):
    draw = random.Random(seed)
    block = draw.randint(1, 6)
    sizes = draw.choice([[draw.randint(1, 24)], [block * n for n in (1, 2, 3, 4)], range(2, 20)])
    codes = [random_code(draw, f"code-{i}", draw.choice(sizes)) for i in range(draw.randint(1, 4))]
    lanes = draw.choice([None, draw.randint(1, 12)])
    sample_bits, message_bits = draw.choice([(5, 5), (5, 5), (4, 6), (6, 4), (8, 8), (2, 3)])
    rule = LayeredRule(
        gain=(2.0 ** min(sample_bits, message_bits) / 6,) * len(codes),
        sample_bits=sample_bits,
        message_bits=message_bits,
        sum_bits=max(sample_bits, message_bits) + draw.randint(1, 2),
        offset=draw.randint(0, 2),
        scale=draw.choice([1, 1, 0.75, 0.3125]),
        rows_at_once=lanes or 96,
    )
    limit = draw.choice([1, 2, 7, 20])
    return replace(
        new_design(f"random-{seed}", "layered", codes),
        rule=rule,
        max_iterations=limit,
        vote_window=limit,
        hardware=spec.Hardware(
            lanes=lanes,
            contexts=draw.choice([None, 1, 2, 5, 16]),
            samples_per_beat=draw.choice([None, draw.randint(1, 12)]),
            bits_per_beat=draw.choice([None, draw.randint(1, 20)]),
            information_bits=all(code.k for code in codes) and draw.random() < 0.4,
        ),
    )
