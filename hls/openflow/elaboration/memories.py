"""Arrays that become RAMs and ROMs: one memory for each bank and each field of the element."""

from itertools import product

from hls.openflow.elaboration.objects import Object, Term
from hls.openflow.errors import Location, NotShareableError, RefusalError
from hls.openflow.ir.layout import Leaf, leaves
from hls.openflow.logic.arithmetic import LogicGraph
from hls.openflow.logic.netlist import Access, Memory
from hls.openflow.logic.wiring import Node, bounds, width_of


class Memories:
    def __init__(self, graph: LogicGraph) -> None:
        self.graph = graph
        self.all: dict[tuple[Object, int, int], Memory] = {}
        # Each call of an INLINE off function has its own copies of the ROMs that it reads.
        self.instance = 0
        self.sharing = False
        self.accesses = 0

    def read(
        self,
        target: Object,
        leaf: Leaf,
        terms: tuple[Term, ...],
        literals: tuple[Node, ...],
        where: Location,
    ) -> Node:
        graph = self.graph
        memory, address = self._locate(target, leaf, terms)
        if memory.block and self.sharing:
            raise NotShareableError
        access = next((read for read in memory.reads if read.address is address), None)
        if access is None:
            lo, hi = min(memory.contents), max(memory.contents)
            if memory.writable:
                lo, hi = bounds(memory.width, memory.signed)
            data = graph.make("read", (address,), lo, hi, memory)
            data.owner = memory.owner
            access = Access(address, graph.zero, graph.one, where, self.accesses, data)
            memory.reads.append(access)
        access.asked = graph.bitwise("or", access.asked, graph.all(literals))
        value = access.data
        for write in memory.writes:
            if not any(graph.negation(literal) in write.literals for literal in literals):
                hit = graph.all([write.asked, graph.equal(write.address, address)])
                value = graph.mux(hit, write.data, value)
        return value

    def write(
        self,
        target: Object,
        leaf: Leaf,
        terms: tuple[Term, ...],
        literals: tuple[Node, ...],
        where: Location,
        value: Node,
    ) -> None:
        graph = self.graph
        memory, address = self._locate(target, leaf, terms)
        value, enable = graph.bits(value, 0, memory.width, memory.signed), graph.all(literals)
        if memory.writes and (last := memory.writes[-1]).address is address:
            last.data = graph.mux(enable, value, last.data)
            last.asked = last.enable = graph.bitwise("or", last.asked, enable)
            last.literals = tuple(literal for literal in literals if literal in last.literals)
        else:
            memory.writes.append(
                Access(address, enable, enable, where, self.accesses, value, literals)
            )

    def _locate(self, target: Object, leaf: Leaf, terms: tuple[Term, ...]) -> tuple[Memory, Node]:
        graph, addressed = self.graph, target.addressed
        self.accesses += 1
        first, address, words = leaf.offset, graph.zero, 1
        for dimension in reversed(addressed):
            stride = dimension.element.size
            fixed = leaf.offset // stride % dimension.count
            first -= fixed * stride
            index = graph.const(fixed)
            for term in terms:
                if term.stride == stride and dimension.count > 1:
                    index = graph.add(index, term.value)
            index = graph.bits(index, 0, max((dimension.count - 1).bit_length(), 1))
            address = graph.add(address, graph.mul(index, graph.const(words)))
            words *= dimension.count
        key = (target, first, self.instance if target.kind == "constant" else 0)
        if key not in self.all:
            self.all[key] = self._create(target, first)
        return self.all[key], graph.bits(address, 0, self.all[key].address_width)

    def _create(self, target: Object, first: int) -> Memory:
        if target.reset:
            raise RefusalError(f"the memory {target.name} cannot be RESET: partition it completely")
        (leaf,) = leaves(target.type, first, first + 1)
        steps = [range(0, dim.size, dim.element.size) for dim in target.addressed]
        contents = tuple(target.initial(leaf, first + sum(at)) for at in product(*steps))
        width, signed = leaf.scalar.width, leaf.scalar.signed
        if target.kind == "constant":
            width, signed = max(width_of(min(contents), max(contents)), 1), min(contents) < 0
        # The path has one index for each dimension; those that the address covers are dropped.
        path = leaf.path.split("_")[1:]
        dropped = [n for n, dim in enumerate(target.dimensions) if dim in target.addressed]
        name = "_".join([target.name, *(part for n, part in enumerate(path) if n not in dropped)])
        kind, impl = target.storage or ("auto", "auto")
        assert target.where
        return Memory(
            name=name,
            variable=target.name,
            origin=f"{target.scope}::{name}",
            where=target.where,
            width=width,
            signed=signed,
            contents=contents,
            writable=target.kind == "static",
            kind=kind,
            block=impl == "bram",
            claims=target.claims,
            owner=self.graph.owner,
        )
