"""The decoder of `spec`, fast, and experiments on it."""

from ref.arrays import quantize
from ref.calibration.calibrate import Calibration, calibrate
from ref.link.channel import Link, transmit
from ref.link.encoder import encode
from ref.link.reads import ebn0_at, raw_ber_at
from ref.outcomes import Counts, Decoded
from ref.packets.nr import NrBlock
from ref.packets.packet import Packet
from ref.packets.wifi import WifiPacket
from ref.runs.curve import Curve, curve
from ref.runs.saved import read_saved
from ref.scaling import llr_scale
from ref.simulator import decode, simulate

__all__ = [
    "Calibration",
    "Counts",
    "Curve",
    "Decoded",
    "Link",
    "NrBlock",
    "Packet",
    "WifiPacket",
    "calibrate",
    "curve",
    "decode",
    "ebn0_at",
    "encode",
    "llr_scale",
    "quantize",
    "raw_ber_at",
    "read_saved",
    "simulate",
    "transmit",
]
