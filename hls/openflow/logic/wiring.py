"""Nodes, and the slices and concatenations between them that cost no logic.

A node stands for a whole number within known bounds, sign-extended without limit. Its
width and signedness follow from those bounds, which is what sizes every wire.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, count
from operator import itemgetter
from typing import Any, NamedTuple


class Node:
    __slots__ = (
        *("args", "detail", "function", "hi", "id", "lo", "name", "offsets", "op", "owner"),
        *("signed", "width"),
    )

    def __init__(self, op: str, args: tuple["Node", ...], detail: Any, lo: int, hi: int) -> None:
        self.op, self.args, self.detail, self.lo, self.hi = op, args, detail, lo, hi
        self.signed = lo < 0
        self.width = width_of(lo, hi)
        self.id = 0
        self.name = ""  # of the C++ variable that holds it
        self.function = ""  # that computed it
        self.owner = ""  # the function whose module it goes into
        self.offsets: list[int] = []  # where each piece of a "wire" starts

    @property
    def constant(self) -> bool:
        return self.lo == self.hi


class Piece(NamedTuple):
    """Adjacent bits of a node, one bit of it repeated, or (without a source) the value lo."""

    source: Node | None
    lo: int
    width: int
    repeated: bool = False

    def part(self, start: int, width: int) -> "Piece":
        if self.source is None:
            return Piece(None, self.lo >> start & ones(width), width)
        if self.repeated:
            return Piece(self.source, self.lo, width, width > 1)
        return Piece(self.source, self.lo + start, width)

    def top(self, times: int = 1) -> "Piece":
        if self.source is None:
            return Piece(None, ones(times) * (self.lo >> self.width - 1), times)
        bit = self.lo if self.repeated else self.lo + self.width - 1
        return Piece(self.source, bit, times, times > 1)


def ones(width: int) -> int:
    return (1 << width) - 1


def width_of(lo: int, hi: int) -> int:
    if lo >= 0:
        return hi.bit_length()
    return max((~lo).bit_length(), max(hi, 0).bit_length()) + 1


def bounds(width: int, signed: bool) -> tuple[int, int]:
    return (-(1 << width - 1), ones(width - 1)) if signed else (0, ones(width))


def common(*nodes: Node) -> tuple[int, bool]:
    """The width and signedness that hold all of these."""
    lo, hi = min(node.lo for node in nodes), max(node.hi for node in nodes)
    return max(width_of(lo, hi), 1), lo < 0


def runs(mask: int) -> Iterator[tuple[int, int]]:
    """The start and length of each run of ones."""
    while mask:
        start = (mask & -mask).bit_length() - 1
        length = (~(mask >> start) & (mask >> start) + 1).bit_length() - 1
        yield start, length
        mask ^= ones(length) << start


def pieces(node: Node, lo: int, width: int) -> list[Piece]:
    """What drives these bits of a node, lowest first."""
    if node.constant:
        return [Piece(None, node.lo >> lo & ones(width), width)]
    end = min(lo + width, node.width)
    own: Sequence[Piece] = node.detail if node.op == "wire" else [Piece(node, 0, node.width)]
    found = []
    if lo < end:
        offsets = node.offsets or [0]
        first, last = bisect_right(offsets, lo) - 1, bisect_left(offsets, end) - 1
        found = list(own[first : last + 1])
        found[-1] = found[-1].part(0, end - offsets[last])
        found[0] = found[0].part(lo - offsets[first], found[0].width - lo + offsets[first])
    if beyond := lo + width - max(lo, end):
        _extend(found, [own[-1].top(beyond) if node.signed else Piece(None, 0, beyond)])
    return found


def operands(node: Node) -> Iterable[Node]:
    if node.op == "wire":
        return dict.fromkeys(piece.source for piece in node.detail if piece.source)
    return node.args


def _extend(found: list[Piece], more: Sequence[Piece]) -> None:
    """Append, joining the two pieces that meet if they continue each other."""
    if found and found[-1].source is more[0].source:
        low, high = found[-1], more[0]
        width = low.width + high.width
        joined = None
        if low.source is None:
            joined = Piece(None, low.lo | high.lo << low.width, width)
        elif not low.repeated and not high.repeated and low.lo + low.width == high.lo:
            joined = Piece(low.source, low.lo, width)
        elif low.lo == high.lo and all(p.repeated or p.width == 1 for p in (low, high)):
            joined = Piece(low.source, low.lo, width, True)
        if joined:
            found[-1] = joined
            more = more[1:]
    found.extend(more)


class Wiring:
    """Makes each distinct node once."""

    def __init__(self) -> None:
        self.function = self.owner = ""
        self._nodes: dict[object, Node] = {}
        self._constants: dict[int, Node] = {}
        self._ids = count(1)
        self.zero, self.one = self.const(0), self.const(1)
        # What an unwritten variable holds: zero, unless a multiplexer can drop it.
        self.undefined = Node("const", (), None, 0, 0)

    def const(self, value: int) -> Node:
        node = self._constants.get(value)
        if node is None:
            node = self._constants[value] = Node("const", (), None, value, value)
        return node

    def make(self, op: str, args: tuple[Node, ...], lo: int, hi: int, detail: Any = None) -> Node:
        if lo == hi:
            return self.const(lo)
        key = (op, args, detail, lo, hi)
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = Node(op, args, detail, lo, hi)
            node.id, node.function, node.owner = next(self._ids), self.function, self.owner
        return node

    def source(self, op: str, name: str, width: int, signed: bool = False) -> Node:
        """A node without operands: an input or a register."""
        node = self.make(op, (), *bounds(width, signed), detail=object())
        node.name = name
        return node

    def bits(self, node: Node, lo: int, width: int, signed: bool = False) -> Node:
        if node.lo == node.hi:
            value = node.lo >> lo & ones(width)
            return self.const(value - (value >> width - 1 << width) if signed else value)
        if lo == 0 and node.width + (signed > node.signed) <= width and signed >= node.signed:
            return node
        return self.wire([pieces(node, lo, width)], signed)

    def above(self, node: Node, lo: int) -> Node:
        """The node shifted right."""
        return self.bits(node, lo, max(node.width - lo, 1), node.signed)

    def concat(self, fields: Iterable[tuple[Node, int]], top: Node | None = None) -> Node:
        """Fields of the given widths, lowest first, under a top that keeps its sign."""
        groups = [pieces(node, 0, width) for node, width in fields if width]
        top = top or self.zero
        return self.wire([*groups, pieces(top, 0, max(top.width, 1))], top.signed)

    def shifted(self, node: Node, amount: int) -> Node:
        """The node shifted left."""
        if node.constant:
            return self.const(node.lo << amount)
        return self.concat([(self.zero, amount)], node)

    def wire(self, groups: Iterable[Sequence[Piece]], signed: bool) -> Node:
        found: list[Piece] = []
        for group in groups:
            _extend(found, group)
        top = found.pop()
        if top.source is None:
            signed = signed and bool(top.top().lo)
            lo = hi = top.lo - (signed << top.width)
            if lo == 0 and found:
                return self.wire([found], False)
            top = top.part(0, max(width_of(lo, hi), 1))
        else:
            if signed and top.repeated:
                top = top.top()
            if signed and found and found[-1].top() == top:
                return self.wire([found], True)
            source = top.source
            assert source
            lo, hi = bounds(top.width, signed)
            if not top.repeated and top.lo + top.width == source.width and signed == source.signed:
                if not found and top.lo == 0:
                    return source
                lo, hi = source.lo >> top.lo, source.hi >> top.lo
        offsets = list(accumulate(map(itemgetter(2), found), initial=0))
        below = offsets[-1]
        node = self.make("wire", (), lo << below, hi << below | ones(below), (*found, top))
        if not node.constant:
            node.offsets = offsets
        return node
