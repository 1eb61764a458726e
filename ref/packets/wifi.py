"""The data field of an IEEE 802.11n packet."""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ref.arrays import Array
from ref.packets.packet import Packet
from spec import Code, Design, InputError
from spec.support.given import as_count

_RATES = tuple(map(Fraction, ("1/2", "2/3", "3/4", "5/6")))
_MAX_PAYLOAD_BITS, _MAX_BITS_PER_SYMBOL = 1 << 24, 1 << 20
# Up to so many bits on the air: the codewords, and their length unless the packet has room for
# this much more parity (in units of 1 - R), when it takes the longer one.
_SHORT_PACKETS = (
    (648, 1, 648, 912, 1296),
    (1296, 1, 1296, 1464, 1944),
    (1944, 1, 1944, 0, 1944),
    (2592, 2, 1296, 2916, 1944),
)
_LONGEST = 1944


class WifiPacket(Packet):
    """An 802.11n packet, whose codewords are shortened, punctured or repeated to fill its symbols.

    `payload_bits` counts the scrambled SERVICE field and data: 16 + 8 x octets. `rate` is "1/2",
    "2/3", "3/4" or "5/6". `symbols` counts the OFDM symbols, and `shortened`, `punctured` and
    `repeated` count bits of all codewords together.
    """

    def __init__(
        self,
        payload_bits: int,
        coded_bits_per_symbol: int,
        rate: str | Fraction | float,
        stbc: bool = False,
    ) -> None:
        payload = as_count(payload_bits, "payload_bits", 1, _MAX_PAYLOAD_BITS)
        symbol = as_count(coded_bits_per_symbol, "coded_bits_per_symbol", 1, _MAX_BITS_PER_SYMBOL)
        # Space-time block coding sends symbols in pairs.
        r, step = _rate(rate), symbol * (2 if stbc else 1)
        room = step * math.ceil(payload / (step * r))
        count, n = _codewords(payload, room, r)
        k = int(n * r)
        parity = count * (n - k)
        self.shortened = count * k - payload
        if _punctures_too_much(payload + parity - room, parity, self.shortened, r):
            room += step
        self.symbols = room // symbol
        self.punctured = max(payload + parity - room, 0)
        self._punctured_share = self.punctured / parity
        self.repeated = max(room - payload - parity, 0)

        shares = k - _spread(self.shortened, count)
        changes = _spread(self.repeated, count) - _spread(self.punctured, count)
        # `resize` cuts off the last parity bits, or repeats the codeword from its start.
        sent = (
            np.resize(np.r_[:share, k:n], share + n - k + change)
            for share, change in zip(shares, changes, strict=True)
        )
        super().__init__(f"wifi-{n}-r{r.numerator}{r.denominator}", shares, sent)

    def mode_in(self, design: Design) -> int:
        """The index of the design's mode that decodes this packet."""
        for index, code in enumerate(design.modes):
            if self._has_matrix(code, self.code_name):
                return index
        raise self._no_mode(design, "use the preset wifi, which has all twelve")

    def _share_of_range(self, code: Code) -> float:
        # A message loses the offset at each punctured bit of the parity chain.
        return super()._share_of_range(code) + self._punctured_share / 3


def _rate(given: str | Fraction | float) -> Fraction:
    with suppress(ArithmeticError, TypeError, ValueError):
        for rate in _RATES:
            if math.isclose(Fraction(given), rate):
                return rate
    raise InputError(f'rate = {given!r:.80}: use "1/2", "2/3", "3/4" or "5/6"')


def _codewords(payload: int, room: int, rate: Fraction) -> tuple[int, int]:
    """How many, and how long."""
    for most, count, shorter, spare, longer in _SHORT_PACKETS:
        if room <= most:
            return count, longer if room >= payload + spare * (1 - rate) else shorter
    return math.ceil(payload / (_LONGEST * rate)), _LONGEST


def _punctures_too_much(punctured: int, parity: int, shortened: int, rate: Fraction) -> bool:
    is_made_up_for = shortened >= Fraction("1.2") * punctured * rate / (1 - rate)
    return 10 * punctured > 3 * parity or (10 * punctured > parity and not is_made_up_for)


def _spread(total: int, count: int) -> Array:
    """Evenly, with one more for the first codewords."""
    shares: Array = total // count + (np.arange(count) < total % count)
    return shares
