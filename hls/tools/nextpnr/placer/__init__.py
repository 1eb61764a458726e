"""A placer for designs whose wires run out before their LUTs do.

nextpnr's placers minimize wire length and know nothing of congestion. They gather the check nodes
of a parallel core in one knot, which no router can then wire.

`macros` groups the packed cells, `problem` writes them as numbers, and the C++ in `native/` finds
their sites: roughly in `spreader.h`, then exactly in `annealer.h`. `fanout` adds buffers.
"""
