"""Verilog names for nodes, and expressions that refer to their bits."""

import re
from collections import Counter
from typing import NamedTuple

from hls.openflow.logic.wiring import Node, Piece, ones, pieces, runs

# Verilog's and SystemVerilog's keywords, less most of those that C++ reserves too.
_RESERVED = """
accept_on alias always always_comb always_ff always_latch and ap_clk assert assign assume automatic
before begin bind bins binsof bit buf bufif0 bufif1 byte casex casez cell chandle checker clocking
cmos config constraint context cover covergroup coverpoint cross deassign defparam design disable
dist edge end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup
endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify
endtable endtask event eventually expect extends final first_match force foreach forever fork
forkjoin function generate genvar global highz0 highz1 iff ifnone ignore_bins illegal_bins
implements implies import incdir include initial inout input inside instance integer interconnect
interface intersect join join_any join_none large let liblist library local localparam logic
longint macromodule mailbox matches medium modport module nand negedge nettype nexttime nmos nor
noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive
priority process program property pull0 pull1 pulldown pullup pulsestyle_ondetect
pulsestyle_onevent pure rand randc randcase randomize randsequence rcmos real realtime ref reg
reject_on release repeat restrict rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually
s_nexttime s_until s_until_with scalared semaphore sequence shortint shortreal showcancelled signed
small soft solve specify specparam string strong strong0 strong1 super supply0 supply1
sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran
tranif0 tranif1 tri tri0 tri1 triand trior trireg type unique unique0 unsigned until until_with
untyped use uwire var vectored wait wait_order wand weak weak0 weak1 wildcard wire with within wor
xnor xor
"""


class Signal(NamedTuple):
    name: str
    lo: int
    width: int

    @property
    def declared(self) -> str:
        return f"[{self.lo + self.width - 1}:{self.lo}] {self.name}"

    def bits(self, lo: int, width: int) -> str:
        if (lo, width) == (self.lo, self.width):
            return self.name
        return f"{self.name}[{lo}]" if width == 1 else f"{self.name}[{lo + width - 1}:{lo}]"


class Declaration(NamedTuple):
    """`origin` is the C++ static behind it. The proof finds the statics by these comments."""

    text: str
    origin: str = ""

    def ending(self, mark: str) -> str:
        return f"{self.text}{mark}  // {self.origin}" if self.origin else self.text + mark


def spanning(name: str, mask: int) -> Signal:
    lo = (mask & -mask).bit_length() - 1
    return Signal(name, lo, mask.bit_length() - lo)


def literal(value: int, width: int) -> str:
    return f"{width}'h{value & ones(width):x}"


def concatenation(parts: list[str]) -> str:
    """From parts that are given lowest first."""
    if len(parts) == 1:
        return parts[0]
    rows = [", ".join(parts[::-1][k : k + 6]) for k in range(0, len(parts), 6)]
    return "{" + ",\n      ".join(rows) + "}"


class Namespace:
    def __init__(self) -> None:
        self._taken = set(_RESERVED.split())
        self._counts: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        name = stem = re.sub(r"::|[^A-Za-z0-9_]", "_", wanted)
        if not stem[:1].isalpha():
            name = stem = f"v{stem}"
        while name in self._taken:
            self._counts[stem] += 1
            name = f"{stem}_v{self._counts[stem]}"
        self._taken.add(name)
        return name


class Reader:
    """Writes references to bits, and notes which signals they use."""

    def __init__(self, signals: dict[Node, Signal]) -> None:
        self.signals = signals
        self.used: set[Node] = set()

    def bits(self, node: Node, mask: int, lo: int = 0, width: int | None = None) -> str:
        """Bits of a node from lo on, with zeros where the mask is clear."""
        mask >>= lo
        width = width or mask.bit_length()
        parts, position = [], 0
        for start, length in runs(mask & ones(width)):
            if start > position:
                parts.append(literal(0, start - position))
            parts += [self._piece(piece) for piece in pieces(node, lo + start, length)]
            position = start + length
        if position < width:
            parts.append(literal(0, width - position))
        return concatenation(parts)

    def low(self, node: Node, width: int = 1) -> str:
        return self.bits(node, ones(width))

    def inverse(self, node: Node, width: int) -> str:
        return _inverted(self.low(node, width))

    def _piece(self, piece: Piece) -> str:
        source = piece.source
        if source is None:
            return literal(piece.lo, piece.width)
        if piece.repeated:
            return f"{{{piece.width}{{{self._piece(piece.top())}}}}}"
        # An inverter is written where it is used, so that it merges into that module's LUTs.
        if source.op == "not":
            return _inverted(self.bits(source.args[0], ones(piece.width) << piece.lo, piece.lo))
        self.used.add(source)
        return self.signals[source].bits(piece.lo, piece.width)


def _inverted(text: str) -> str:
    return text[1:] if text.startswith("~") else f"~{text}"
