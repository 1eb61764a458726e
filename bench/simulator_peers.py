"""Decoders, channel and counting against AFF3CT's reference curves."""

import math
import sys
from dataclasses import replace
from typing import NamedTuple

import ref
import spec
from bench import figures
from ref.runs.intervals import Z
from reports import cli, render
from reports.simulation.error_rate import scientific

REFERENCE_ERRORS = 100
# Many comparisons are made, so each must be stricter than 95% before it counts as a failure.
ALLOWED_DEVIATIONS = 1.5 * Z
_HEADER = ("Decoder, Eb/N0", "Frames", "Frame errors", "BER", "AFF3CT's BER", "FER", "AFF3CT's FER")


class Reference(NamedTuple):
    """`points` has the BER and the FER of the information bits, by Eb/N0."""

    decoder: str
    points: dict[float, tuple[float, float]]
    preset: str = "wimax-576-r12"
    shortened: range = range(0)

    def design(self) -> spec.Design:
        design = spec.load(self.preset)
        return replace(design, code=replace(design.code, shortened=tuple(self.shortened)))


# From aff3ct/error_rate_references, which collects at least 100 frame errors a point: the WiMAX
# curves from commit 021a9e0, and LDPC_N1024_K512_hlayered_OMS_i10_5G.txt from e30a088.
REFERENCES = (
    Reference(
        "layered-min-sum:iterations=100,scale=0.825",
        {1.5: (1.20e-2, 1.34e-1), 2.0: (9.56e-4, 1.41e-2), 3.0: (7.91e-7, 2.90e-5)},
    ),
    Reference(
        "sum-product:iterations=100",
        {1.5: (8.64e-3, 1.16e-1), 2.0: (1.19e-3, 1.72e-2), 3.0: (1.52e-6, 4.03e-5)},
    ),
    Reference(
        "layered-sum-product:iterations=100",
        {1.5: (8.24e-3, 1.05e-1), 2.0: (8.67e-4, 1.16e-2), 3.0: (5.36e-7, 1.82e-5)},
    ),
    Reference(
        "layered-offset-min-sum:iterations=10,offset=0.5",
        {1.5: (1.00e-2, 1.86e-1), 2.0: (2.82e-4, 9.14e-3), 2.5: (2.09e-6, 8.84e-5)},
        "nr-bg2-64-rows10",
        range(512, 640),
    ),
)


def compared(reference: Reference, ebn0_db: float) -> tuple[list[str], list[float]]:
    """A row of the table, and by how many standard errors BER and FER differ."""
    run = ref.curve(
        reference.design(), ebn0_db, errors=200, frames=10**6, decoder=reference.decoder
    )
    (point,), (ber, fer) = run["points"], reference.points[ebn0_db]
    errors = round(point["information_fer"] * point["frames"])
    of_fer = math.sqrt((1 - fer) * (1 / errors + 1 / REFERENCE_ERRORS))
    # The BER also varies with the number of wrong bits in a frame, as our own interval shows.
    low, high = point["ber_interval"]
    of_ber = math.log(high / low) / (2 * Z) * math.sqrt(1 + errors / REFERENCE_ERRORS)
    rates = (point["information_ber"], ber, point["information_fer"], fer)
    label = f"{reference.decoder.partition(':')[0]}, {ebn0_db:g} dB"
    return (
        [label, f"{point['frames']:,}", str(errors), *map(scientific, rates)],
        [math.log(rates[0] / ber) / of_ber, math.log(rates[2] / fer) / of_fer],
    )


def main() -> int:
    parser = cli.parser("bench.simulator_peers", __doc__, "python -m bench.simulator_peers")
    parser.parse_args()
    points = [(reference, ebn0_db) for reference in REFERENCES for ebn0_db in reference.points]
    with cli.progress() as bar:
        results = [compared(*point) for point in bar.track(points, description="simulating")]
    figures.record("simulator-peers", parser.prog, _HEADER, (row for row, _ in results))
    passed = all(abs(z) < ALLOWED_DEVIATIONS for _, deviations in results for z in deviations)
    rows = [[*row, "{:+.1f} {:+.1f}".format(*deviations)] for row, deviations in results]
    verdict = "The curves agree." if passed else "FAILED: the curves differ."
    render.show([render.Section("Beside AFF3CT", (*_HEADER, "Sigmas apart"), rows, [verdict])])
    return cli.OK if passed else cli.CHECK_FAILED


if __name__ == "__main__":
    sys.exit(cli.run(main, spec.InputError))
