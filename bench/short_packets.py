"""Error rates of the shortest 802.11n packets: the core's, and floating-point sum-product's."""

import sys

import numpy as np

import ref
import spec
from bench import figures
from ref.arrays import Array
from reports import cli, render

PAYLOAD_BITS = (24, 48, 128, 312)
BITS_PER_SYMBOL, RATE = 52, "1/2"
EBN0_DB = 4.0
PACKETS = 2000
RIVAL_ITERATIONS = (20, 200)
SEED = 20
# At rate 1/2 and 0 dB the noise has a variance of 1, so a sample is half its LLR.
_HALF_LLR_DB = 0.0
_CERTAIN = 100.0


def sum_product(packet: ref.WifiPacket, llrs: Array, iterations: int) -> Array:
    """The payloads of packets of one codeword, in which no bit is repeated."""
    design, payload = spec.load(packet.code_name), packet.payload_bits
    assert (packet.codewords, packet.repeated) == (1, 0)
    shortened = np.full((len(llrs), packet.shortened), _CERTAIN)
    punctured = np.zeros((len(llrs), packet.punctured))
    whole = np.hstack([llrs[:, :payload], shortened, llrs[:, payload:], punctured])
    decoder = f"layered-sum-product:iterations={iterations}"
    return ref.decode(design, whole / 2, decoder=decoder, ebn0_db=_HALF_LLR_DB).bits[:, :payload]


def measure(payload_bits: int) -> dict[str, str]:
    rng = np.random.default_rng([SEED, payload_bits])
    packet = ref.WifiPacket(payload_bits, BITS_PER_SYMBOL, RATE)
    payloads = rng.integers(2, size=(PACKETS, payload_bits))
    variance = packet.sent_bits / payload_bits / 2 / 10 ** (EBN0_DB / 10)
    llrs = 2 * rng.normal(1 - 2.0 * packet.encode(payloads), variance**0.5) / variance

    def lost(bits: Array) -> str:
        return f"{np.count_nonzero((bits != payloads).any(axis=1)):,}"

    return {
        "Parity bits sent, of 324": str(packet.sent_bits - payload_bits),
        "Lost by wifi, 20 iterations": lost(packet.decode(spec.load("wifi"), llrs).bits),
        **{
            f"Lost by sum-product, {limit} iterations": lost(sum_product(packet, llrs, limit))
            for limit in RIVAL_ITERATIONS
        },
    }


def main() -> int:
    parser = cli.parser("bench.short_packets", __doc__, "python -m bench.short_packets")
    parser.parse_args()
    columns = [measure(bits) for bits in PAYLOAD_BITS]
    header = ("", *(f"{bits} bits" for bits in PAYLOAD_BITS))
    rows = [(label, *(column[label] for column in columns)) for label in columns[0]]
    figures.record("short-packets", parser.prog, header, rows)
    render.show([render.Section(f"Of {PACKETS:,} packets at {EBN0_DB:g} dB", header, rows)])
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
