"""Whole 802.11n packets and 5G NR blocks, for a core that has their codes."""

from contextlib import suppress

import numpy as np

import ref
from ref.packets.packet import Packet
from spec import InputError
from spec.standards import is_standard, nr
from verif.plan.frames import Maker
from verif.plan.scenario import Scenario
from verif.sim.script import Frame, Send, Step

_PER_MODE = 3
_TRIES = 1000
# Some samples have the wrong sign, but few enough for the highest rates.
_SIGMA = 0.38
# Of one stream in 20 and 40 MHz, from BPSK to 64-QAM.
_WIFI_SYMBOLS = (52, 104, 208, 312, 108, 216, 432, 648)


def _has_packets(code_name: str) -> bool:
    return code_name.startswith(("wifi", "nr")) and is_standard(code_name)


def _packet(code_name: str, rng: np.random.Generator) -> Packet | None:
    """One of a random length that the standard sends with this code."""
    for _ in range(_TRIES):
        if lifted := nr.parsed(code_name):
            most = nr.base_graph(lifted.graph).information_columns * lifted.z
            payload = int(rng.integers(most // 2, most + 1))
            sent = 2 * int(rng.integers(int(payload * 0.6), int(payload * 1.6)))
            block = ref.NrBlock(payload, lifted.graph, sent, [0, 2][: rng.integers(1, 3)], 2)
            if block.z == lifted.z:
                return block
        else:
            octets, symbol = int(2 ** rng.uniform(0, 9.5)), int(rng.choice(_WIFI_SYMBOLS))
            rate = "/".join(code_name[-2:])
            packet = ref.WifiPacket(16 + 8 * octets, symbol, rate, bool(rng.integers(2)))
            if packet.code_name == code_name:
                return packet
    return None


def _frames(make: Maker, packet: Packet) -> list[Frame]:
    """They count only if the answers, to which the core is held, give back the payload."""
    bits = make.rng.integers(2, size=packet.payload_bits)
    llrs = make.rng.normal(1 - 2.0 * packet.encode(bits), _SIGMA)
    frames = packet.frames(make.libraries.design, llrs)
    make, rows = make.in_mode(frames[0].mode), np.array([frame.samples for frame in frames])
    is_back = (packet.payload(make.library.fast(rows).bits) == bits).all()
    return make.fast(rows[:1], packets=int(is_back)) + make.fast(rows[1:])


def _packets(make: Maker) -> list[Step]:
    names = [make.libraries.design.modes[mode].name for mode in make.libraries.sampled]
    frames = []
    for name in make.rng.permutation([*filter(_has_packets, names)] * _PER_MODE).tolist():
        # A design file may give a standard's name to another code.
        with suppress(InputError):
            frames += _frames(make, packet) if (packet := _packet(name, make.rng)) else []
    return [Send(frames)]


PACKETS = Scenario(
    "packets",
    "packets with the right payload",
    ("packets",),
    _packets,
    searched=True,
    applies=lambda interface: any(_has_packets(mode.name) for mode in interface.info.modes),
)
