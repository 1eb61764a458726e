"""Where a batch's frames come from: a mode, a link, and its noise."""

from typing import Any, NamedTuple

from ref.link.channel import PLAIN, Link


class Point(NamedTuple):
    """A memory's noise is a `raw_ber`, which the simulator carries as an Eb/N0."""

    ebn0_db: float
    mode: int = 0
    link: Link = PLAIN
    raw_ber: float | None = None
    noisy: bool = True  # An encoder's frames come through no channel.

    @property
    def name(self) -> str:
        if not self.noisy:
            return "random"
        return f"{self.ebn0_db:.9g}dB" if self.raw_ber is None else f"raw{self.raw_ber:.6g}"

    def record(self) -> dict[str, Any]:
        """Its keys in a result's `points`."""
        record: dict[str, Any] = {"ebn0_db": self.ebn0_db, "mode": self.mode}
        if not self.link.is_plain:
            record |= {"link": self.link.record(), "raw_ber": self.raw_ber}
        return record
