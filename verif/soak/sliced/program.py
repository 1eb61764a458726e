"""Puts a circuit's gates in order and its nets in slots, for `Copies` of copies.h."""

import struct
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from spec.support.errors import InputError
from verif.soak.sliced.circuit import ONE, ZERO, Circuit, Memory, Port

_NO_READ = Port(0, [], [], [])
_WINDOW = 1024


class _Step(NamedTuple):
    """A gate, or the `read` of a memory."""

    operands: Sequence[str]
    results: Sequence[str]
    read: Port | None = None


def assemble(circuit: Circuit) -> bytes:
    drivers = {net: _Step(operands, [net]) for net, operands in circuit.gates.items()}
    for port in circuit.reads:
        drivers |= dict.fromkeys(port.data, _Step(port.address, port.data, port))

    # Each flip-flop needs a net of its own for its next value, and most have one already.
    coming: dict[str, None] = {}
    for net, flip_flop in circuit.flip_flops.items():
        data = flip_flop.data
        if data in coming or data not in drivers:
            data = f"next {net}"
            drivers[data] = _Step((ZERO, ZERO, ZERO, flip_flop.data), [data])
        coming[data] = None

    written = (net for port in circuit.writes for net in (*port.address, *port.data, *port.enables))
    wanted = [*coming, *circuit.outputs, *written]
    ordered = _ordered(wanted, drivers)
    windows = (ordered[i : i + _WINDOW] for i in range(0, len(ordered), _WINDOW))
    steps = [step for window in windows for step in _by_depth(window)]
    fixed = [ZERO, ONE, *circuit.flip_flops, *coming, *circuit.inputs]
    slots = _allocate(steps, fixed, kept=wanted)

    # A net that nothing drives reads as zero.
    def slots_of(nets: Iterable[str]) -> list[int]:
        return [slots.get(net, 0) for net in nets]

    def packed(port: Port) -> bytes:
        return _words(port.memory) + b"".join(_numbers(slots_of(nets)) for nets in port[1:])

    stages, gates = [], list[bytes]()
    for step in (*steps, _Step([], [], _NO_READ)):
        if step.read is None:
            gates.append(_words(*slots_of((*step.results, *step.operands))))
        else:
            stages.append(_list(gates) + packed(step.read))
            gates = []
    parts = (
        _words(max(slots.values()) + 1),
        _numbers(slots_of(circuit.inputs)),
        _numbers(slots_of(circuit.outputs)),
        _numbers([flip_flop.initial for flip_flop in circuit.flip_flops.values()]),
        _list([_memory(memory) for memory in circuit.memories]),
        _list(stages),
        _list([packed(port) for port in circuit.writes]),
    )
    return b"".join(parts)


def _ordered(wanted: list[str], drivers: dict[str, _Step]) -> list[_Step]:
    """Depth first, so that most values are used while they are still in the cache."""
    steps, begun, done = [], set[str](), set[str]()
    stack = wanted[::-1]
    while stack:
        net = stack[-1]
        if net in done or net not in drivers:
            stack.pop()
        elif net in begun:
            steps.append(drivers[net])
            done.update(drivers[net].results)
        else:
            begun.add(net)
            for operand in drivers[net].operands:
                if operand in begun and operand not in done:
                    raise InputError(f"the Verilog has a loop of logic, through {operand}")
                stack.append(operand)
    return steps


def _by_depth(steps: list[_Step]) -> list[_Step]:
    """Neighbours then seldom depend on each other, so the processor overlaps them."""
    depths: dict[str, int] = {}
    for step in steps:
        depth = 1 + max((depths.get(net, 0) for net in step.operands), default=0)
        depths |= dict.fromkeys(step.results, depth)
    return sorted(steps, key=lambda step: depths[step.results[0]])


def _allocate(steps: list[_Step], fixed: list[str], kept: list[str]) -> dict[str, int]:
    """A net gives its slot back after its last use."""
    slots = {net: slot for slot, net in enumerate(fixed)}
    uses = Counter([*fixed, *kept, *(net for step in steps for net in step.operands)])
    free, fresh = list[int](), count(len(fixed))
    for step in steps:
        for net in step.operands:
            uses[net] -= 1
            if uses[net] == 0 and net in slots:
                free.append(slots[net])
        for net in step.results:
            if net not in slots:
                slots[net] = free.pop() if free else next(fresh)
        free += (slots[net] for net in step.results if uses[net] == 0)
    return slots


def _memory(memory: Memory) -> bytes:
    width = len(memory.rows[0])
    row_words, rows = -(-width // 64), [*memory.rows, "x" * width]

    def plane(digits: str) -> bytes:
        table = str.maketrans("01x", digits)
        words = (int(row.translate(table), 2).to_bytes(8 * row_words, "little") for row in rows)
        return _words(row_words * len(rows)) + b"".join(words)

    stride = row_words * len(rows) if memory.writable else 0
    sizes = _words(memory.first_address, len(memory.rows), row_words, stride)
    return sizes + plane("010") + plane("001")


def _words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def _numbers(values: Sequence[int]) -> bytes:
    return _words(len(values), *values)


def _list(items: Sequence[bytes]) -> bytes:
    return _words(len(items)) + b"".join(items)
