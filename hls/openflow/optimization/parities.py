"""XOR networks, packed into six-input LUTs that their outputs share.

Synthesis maps a tree of XORs as it happens to be written. So each shared term is an instance of
a one-LUT module here, which synthesis cannot take apart.
"""

from collections import defaultdict
from functools import lru_cache

from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Module, Netlist, Port, cone, state_inputs
from hls.openflow.logic.wiring import Node, runs

_LUT_INPUTS = 6
_TERM_LEVELS = 2
_STARTS = 32


def share_parities(graph: LogicGraph, netlist: Netlist) -> dict[Node, Node]:
    """A replacement node for each wide parity that has bits in common with another."""
    networks = _networks(graph, netlist)
    if not networks:
        return {}
    graph.owner, graph.function = "", "shared"
    bits = graph.source("input", "bits", _LUT_INPUTS)
    lut = Module("xor6", [Port("bits", _LUT_INPUTS, bits)], [Port("odd", 1, graph.parity(bits))])
    netlist.shared.insert(0, lut)

    replaced = {}
    for network in networks:
        first = next(iter(network))
        graph.owner, graph.function = first.owner, first.function
        signals = list(dict.fromkeys(bit for row in network.values() for bit in row))
        column_of = {bit: n for n, bit in enumerate(signals)}
        matrix = tuple(sum(1 << column_of[bit] for bit in row) for row in network.values())
        terms, rows = _factored(matrix)

        def word(mask: int, signals: list[Node] = signals) -> Node:
            return graph.concat((signals[n], 1) for n in _members(mask))

        for term in terms:
            call = graph.make("call", (word(term),), 0, 1, lut)
            signals.append(graph.make("result", (call,), 0, 1, 0))
        for node, row in zip(network, rows, strict=True):
            replaced[node] = graph.parity(word(row))
    return replaced


def _networks(graph: LogicGraph, netlist: Netlist) -> list[dict[Node, list[Node]]]:
    """The wide parities and their bits, grouped by what they read."""
    groups: dict[object, dict[Node, list[Node]]] = defaultdict(dict)
    leader: dict[Node, Node] = {}

    def root(bit: Node) -> Node:
        while leader.setdefault(bit, bit) is not bit:
            bit = leader[bit]
        return bit

    rows = {}
    for node in cone(state_inputs(netlist)):
        if node.op == "parity" and (word := node.args[0]).width > _LUT_INPUTS:
            bits = [graph.bits(word, n, 1) for n in range(word.width)]
            if len(set(bits)) == len(bits):
                rows[node] = bits
                for bit in bits:
                    leader[root(bit)] = root(bits[0])
    for node, bits in rows.items():
        groups[node.owner, root(bits[0])][node] = bits
    return [group for group in groups.values() if len(group) > 1]


@lru_cache(maxsize=64)
def _factored(matrix: tuple[int, ...]) -> tuple[list[int], list[int]]:
    """Terms, each a mask of the columns and terms before it, and the rows that remain."""
    rows, terms = list(matrix), []
    levels = [0] * max(matrix).bit_length()
    deepest = _TERM_LEVELS
    while unfinished := [n for n, row in enumerate(rows) if row.bit_count() > _LUT_INPUTS]:
        users: dict[int, int] = defaultdict(int)
        for n in unfinished:
            for column in _members(rows[n]):
                if levels[column] < deepest:
                    users[column] |= 1 << n
        term = _best_term(rows, users)
        if not term:
            deepest += 1
            continue
        for n in unfinished:
            if rows[n] & term == term:
                rows[n] ^= term | 1 << len(levels)
        levels.append(1 + max(levels[column] for column in _members(term)))
        terms.append(term)
    return terms, rows


def _best_term(rows: list[int], users: dict[int, int]) -> int:
    """Grows a term from each busy column, and keeps the one that removes most excess inputs."""
    best, best_gain = 0, 0
    for start in sorted(users, key=lambda column: -users[column].bit_count())[:_STARTS]:
        term, sharing = 1 << start, users[start]
        for size in range(2, _LUT_INPUTS + 1):
            others = (column for column in users if not term >> column & 1)
            column = max(others, key=lambda c: (users[c] & sharing).bit_count(), default=start)
            if column == start or not (sharing := sharing & users[column]):
                break
            term |= 1 << column
            excess = (rows[n].bit_count() - _LUT_INPUTS for n in _members(sharing))
            if (gain := sum(min(size - 1, inputs) for inputs in excess)) > best_gain:
                best, best_gain = term, gain
    return best


def _members(mask: int) -> list[int]:
    return [n for start, length in runs(mask) for n in range(start, start + length)]
