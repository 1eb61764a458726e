"""The solver against a search of all states, on random small circuits."""

import random
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from verif.proof import solver
from verif.proof.circuit import Circuit
from verif.proof.model import Model
from verif.proof.runs import simulate, value

FLOPS = 4


def random_model(seed):
    """Most flops have a reset. The claims are about flops alone, and mostly true."""
    draw, circuit = random.Random(seed), Circuit()
    awake, data = circuit.new_input(), circuit.new_input()
    flops = [circuit.new_flop() for _ in range(FLOPS)]

    def both(literals):
        return circuit.all_of(each ^ draw.getrandbits(1) for each in draw.sample(literals, 2))

    for flop in flops:
        following = circuit.both(both([data, *flops]), both([data, *flops]) ^ 1)
        circuit.flops[flop >> 1] = (
            circuit.both(awake, following) if draw.random() < 0.9 else following
        )
    claims = {f"holds_{n}": {0: both(flops) ^ 1} for n in range(4)}
    return Model(circuit, {"ap_rst_n": {0: awake}, **claims})


def first_failures(model):
    """For each claim that can fail, the earliest clock. Clock 0 has a reset."""
    circuit, failures, seen = model.circuit, {}, set()

    def values(state, inputs):
        given = zip([*circuit.flops, *circuit.inputs], [*state, *inputs], strict=True)
        return circuit.evaluate(dict(given))

    def following(states, awake):
        steps = (values(state, inputs) for state in states for inputs in product(awake, (0, 1)))
        return {tuple(value(now, bit) & 1 for bit in circuit.flops.values()) for now in steps}

    states = following(product((0, 1), repeat=FLOPS), awake=(0,))
    for clock in range(1, 2**FLOPS + 1):
        for state, name in product(states, [*model.signals][1:]):
            if not value(values(state, (1, 0)), model.bit(name)) & 1:
                failures.setdefault(name, clock)
        seen |= states
        states = following(states, awake=(0, 1)) - seen
    return failures


@settings(max_examples=60, deadline=None)
@given(st.integers(0, 10**6))
def test_nothing_false_is_proved_and_every_fault_is_found(seed):
    model = random_model(seed)
    names, failures = [*model.signals][1:], first_failures(model)
    claims = [solver.Claim(name, model.bit(name), local=n > 1) for n, name in enumerate(names)]
    assert not solver.inductive(model, claims, lambda done: None) & failures.keys()
    for name in names:
        depth, trace = solver.search(model, name.removeprefix("holds_"), 2**FLOPS)
        assert (depth + 1 if trace else None) == failures.get(name)
        if trace:
            *_, last = simulate(model.circuit, trace.state, iter(trace.inputs))
            assert not value(last, model.bit(name)) & 1
