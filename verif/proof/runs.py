"""Runs of a model, many at once: bit k of every value belongs to run k."""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import islice
from operator import and_
from typing import Any, NamedTuple

from verif.proof.circuit import Circuit
from verif.proof.model import Model

RUNS = 256
ALL = (1 << RUNS) - 1
Values = list[int]  # by variable


class Trace(NamedTuple):
    """One run: the flops at power-up, and the inputs in each clock."""

    state: dict[int, int]
    inputs: list[dict[int, int]]


# For each port: its usual value, and the exponents n from which each run picks one. The port has
# the other value once in 2^n clocks; with a negative n, it has the usual one once in 2^-n.
_NEVER = 99
_PORT_TRAFFIC = {
    "ap_rst_n": (1, (9, _NEVER, _NEVER, _NEVER)),
    "s_axis_TVALID": (1, (_NEVER, _NEVER, 3, 1, -2, -6)),
    "s_axis_TLAST": (0, (_NEVER, _NEVER, 7, 4, 1)),
    "m_axis_TREADY": (1, (_NEVER, _NEVER, _NEVER, 4, 1)),
}
# How seldom all the other inputs are equal, which is what a verdict of "solved" needs.
_EQUAL = (_NEVER, 8, 6, 4, 2, 1)
# In these runs they are seldom high, so that frames name a mode that exists, and a low limit.
_SPARSE = ALL // 0b11


def value(values: Values, literal: int) -> int:
    return values[literal >> 1] ^ (ALL if literal & 1 else 0)


def simulate(
    circuit: Circuit, state: Mapping[int, int], inputs: Iterator[Mapping[int, int]]
) -> Iterator[Values]:
    """All values in each clock. The list is the same one every time."""
    values = [0] * (circuit.variables + 1)
    settle, following = _compiled(circuit)
    given = dict(state)
    for arriving in inputs:
        for variable, bits in (given | dict(arriving)).items():
            values[variable] = bits
        settle(values)
        yield values
        given = dict(zip(circuit.flops, following(values), strict=True))


def random_runs(model: Model, circuit: Circuit, seed: int) -> Iterator[Values]:
    """From a random power-up and one clock of reset. Each run has its own rates of pauses."""
    draw = random.Random(seed)
    state = {flop: draw.getrandbits(RUNS) for flop in circuit.flops}
    return simulate(circuit, state, _traffic(model, circuit, draw))


def one_of_random_runs(model: Model, circuit: Circuit, seed: int, run: int, clocks: int) -> Trace:
    trace = Trace({}, [])
    for values in islice(random_runs(model, circuit, seed), clocks):
        if not trace.inputs:
            trace.state.update({flop: values[flop] >> run & 1 for flop in circuit.flops})
        trace.inputs.append({each: values[each] >> run & 1 for each in circuit.inputs})
    return trace


def _traffic(model: Model, circuit: Circuit, draw: random.Random) -> Iterator[dict[int, int]]:
    def rarely(choices: tuple[int, ...]) -> Callable[[], int]:
        picks = [draw.choice(choices) for _ in range(RUNS)]
        groups = {n: sum(1 << k for k, p in enumerate(picks) if p == n) for n in sorted({*picks})}

        def bits() -> int:
            result = 0
            for n, members in groups.items():
                if n < _NEVER:
                    rare = reduce(and_, (draw.getrandbits(RUNS) for _ in range(abs(n))))
                    result |= members & (rare if n > 0 else ~rare)
            return result

        return bits

    def any_bits() -> int:
        bits = draw.getrandbits(3 * RUNS)
        return bits & ALL & (bits >> RUNS & bits >> 2 * RUNS | ~_SPARSE)

    ports = {model.bit(name) >> 1: (usual, rarely(n)) for name, (usual, n) in _PORT_TRAFFIC.items()}
    zeros, ones = rarely(_EQUAL), rarely(_EQUAL)
    reset = {model.awake >> 1: 0}
    while True:
        kept, raised = ~zeros(), ones()
        inputs = {each: any_bits() & kept | raised for each in circuit.inputs}
        yield inputs | {port: ALL * usual ^ rare() for port, (usual, rare) in ports.items()} | reset
        reset = {}


def _compiled(circuit: Circuit) -> tuple[Callable[[Values], None], Callable[[Values], Values]]:
    """Straight-line Python is several times faster than a loop over the gates."""

    def term(literal: int) -> str:
        return f"(v[{literal >> 1}] ^ ALL)" if literal & 1 else f"v[{literal >> 1}]"

    gates = "".join(f" v[{g}] = {term(a)} & {term(b)}\n" for g, (a, b) in circuit.gates.items())
    following = ", ".join(map(term, circuit.flops.values()))
    names: dict[str, Any] = {}
    exec(
        f"def settle(v):\n{gates} pass\ndef following(v): return [{following}]", {"ALL": ALL}, names
    )
    return names["settle"], names["following"]
