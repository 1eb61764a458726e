"""From a board's oscillator to the core's clock and the serial port's."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from codegen.board import Board
from spec.support.errors import InputError

# In MHz. AMD's range is the one that the MMCMs of the 7 series and both UltraScales share.
_VCO_MHZ = {"amd": (800, 1200), "ecp5": (400, 800)}
_LEAST_PHASE_DETECTOR_MHZ = 10
_MOST_MULTIPLIER = {"amd": 64, "ecp5": 80}
_MOST_DIVIDER = 128
_CLOCK_MHZ = (10, 400)
# The receiver samples the stop bit 9.5 bits after an edge, and both ends may be off.
_BAUD_TOLERANCE = 0.02
_LEAST_CLOCKS_PER_BIT = 8


@dataclass(frozen=True)
class Clocking:
    """The clock is the oscillator / input_divider * multiplier / output_divider."""

    input_divider: int
    multiplier: int
    output_divider: int
    vco_mhz: float
    mhz: float
    clocks_per_bit: int
    oscillator_period_ns: float

    # An ECP5 output has no phase shift if its CPHASE is one less than its divider.
    @property
    def feedback_phase(self) -> int:
        return self.multiplier - 1

    @property
    def output_phase(self) -> int:
        return self.output_divider - 1


def plan_clocking(board: Board, target_mhz: float) -> Clocking:
    """The fastest clock that the PLL makes without exceeding the target."""
    if not _CLOCK_MHZ[0] <= target_mhz <= _CLOCK_MHZ[1]:
        raise InputError(
            f"the PLL of {board.name} cannot make {target_mhz:g} MHz: "
            f"use a --clock-mhz from {_CLOCK_MHZ[0]} to {_CLOCK_MHZ[1]}"
        )
    oscillator, target = Fraction(str(board.oscillator_mhz)), Fraction(str(target_mhz))
    low, high = _VCO_MHZ[board.family]
    settings = []
    for divider in range(1, floor(oscillator / _LEAST_PHASE_DETECTOR_MHZ) + 1):
        for multiplier in range(2, _MOST_MULTIPLIER[board.family] + 1):
            vco = oscillator / divider * multiplier
            if low <= vco <= high and ceil(vco / target) <= _MOST_DIVIDER:
                settings.append((divider, multiplier, ceil(vco / target), vco))
    if not settings:
        raise InputError(
            f"the PLL of {board.name} cannot lock to {board.oscillator_mhz:g} MHz: "
            "give the board a faster oscillator"
        )
    # Among equals, a fast phase detector has the least jitter, and mid-range the most margin.
    divider, multiplier, output, vco = max(
        settings, key=lambda s: (s[3] / s[2], -s[0], -abs(2 * s[3] - low - high))
    )
    mhz = float(vco / output)
    bit, period = _clocks_per_bit(board, mhz), 1000 / board.oscillator_mhz
    return Clocking(divider, multiplier, output, float(vco), mhz, bit, period)


def _clocks_per_bit(board: Board, mhz: float) -> int:
    exact = mhz * 1e6 / board.baud
    clocks = round(exact)
    if clocks < _LEAST_CLOCKS_PER_BIT or abs(clocks / exact - 1) > _BAUD_TOLERANCE:
        raise InputError(
            f"a clock of {mhz:g} MHz cannot time {board.baud:,} baud on {board.name} "
            f"({exact:.2f} clocks a bit): change --clock-mhz, or lower baud in a board file"
        )
    return clocks
