"""One code block of 5G NR, through rate matching and the bit interleaver."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ref.arrays import Array
from ref.packets.packet import Packet
from spec import Design, InputError
from spec.standards import nr
from spec.support.given import as_count

_MAX_SENT_BITS, _MAX_TRANSMISSIONS = 1 << 21, 32
_BITS_PER_SYMBOL = (1, 2, 4, 6, 8, 10)
# On graph 2, a block of up to so many bits is sized as if the graph had so many columns for it.
_SHORT_BLOCKS = ((192, 6), (560, 8), (640, 9))


class NrBlock(Packet):
    """A 5G NR code block of `information_bits`, its CRC included, on base graph 1 or 2.

    `sent_bits` is E, and `rv` the redundancy version. To combine retransmissions, give a list for
    `rv` and, where they differ, for `sent_bits` and `bits_per_symbol`. The bits on the air and the
    LLRs are then those of all transmissions, one after the other.

    `z` is the lifting size, and `parity_rows` counts the rows of the graph that the bits reach.
    """

    def __init__(
        self,
        information_bits: int,
        graph: int,
        sent_bits: int | Sequence[int],
        rv: int | Sequence[int] = 0,
        bits_per_symbol: int | Sequence[int] = 1,
    ) -> None:
        self.graph = as_count(graph, "graph", 1, 2)
        table, sizes = nr.base_graph(self.graph), nr.lifting_sizes()
        columns = table.information_columns
        payload = as_count(information_bits, "information_bits", 1, columns * sizes[-1])
        short = [used for most, used in _SHORT_BLOCKS if payload <= most and self.graph == 2]
        self.z = z = next(size for size in sizes if size * min([*short, columns]) >= payload)

        buffer = np.arange(nr.PUNCTURED_COLUMNS * z, (columns + table.rows) * z)
        sent = []
        for count, version, order in _transmissions(sent_bits, rv, bits_per_symbol):
            turned = np.roll(buffer, -z * table.starts[version])
            without_fillers = turned[(turned < payload) | (turned >= columns * z)]
            sent.append(np.resize(without_fillers, (order, count // order)).T.ravel())
        positions: Array = np.concatenate(sent)
        self.parity_rows = max(int(positions.max()) // z + 1 - columns, nr.LEAST_ROWS)
        super().__init__(self._name(self.parity_rows), [payload], [positions])

    def mode_in(self, design: Design) -> int:
        """Of the design's modes with this graph and Z, the shortest that takes all bits sent.

        If none has enough rows, the longest: the LLRs beyond its end are then not used.
        """
        possible = range(nr.LEAST_ROWS, nr.base_graph(self.graph).rows + 1)
        modes = {
            rows: index
            for index, code in enumerate(design.modes)
            if (rows := code.m // self.z) in possible and self._has_matrix(code, self._name(rows))
        }
        if not modes:
            raise self._no_mode(design, "use that preset, or add it under [[modes]]")
        return modes[min((rows for rows in modes if rows >= self.parity_rows), default=max(modes))]

    def _name(self, rows: int) -> str:
        return nr.Lifted(self.graph, self.z, rows).name


def _transmissions(*given: Any) -> list[tuple[int, int, int]]:
    """The bits sent, the redundancy version and the bits per symbol of each."""
    lists = [list(value) if np.ndim(value) else [value] for value in given]
    total = max(1, *map(len, lists))
    if any(len(values) not in (1, total) for values in lists) or total > _MAX_TRANSMISSIONS:
        raise InputError(
            "sent_bits, rv and bits_per_symbol have {}, {} and {} values: ".format(*map(len, lists))
            + f"give each one value, or one for each of up to {_MAX_TRANSMISSIONS} transmissions"
        )
    checked = []
    for count, version, order in zip(*(each * (total // len(each)) for each in lists), strict=True):
        count = as_count(count, "sent_bits", 1, _MAX_SENT_BITS)
        if order not in _BITS_PER_SYMBOL:
            raise InputError(f"bits_per_symbol = {order!r:.80}: use one of {_BITS_PER_SYMBOL}")
        if count % order:
            raise InputError(f"sent_bits = {count}: use a multiple of bits_per_symbol, {order}")
        checked.append((count, as_count(version, "rv", 0, 3), int(order)))
    return checked
