"""Whether a core's estimated resources fit its part."""

from collections.abc import Mapping
from typing import Any

from spec.support.parts import capacity

# The estimates err by some percent, and a part that is quite full does not route.
_USABLE = {"lut": 0.9, "ff": 0.9, "bram36": 1.0, "dsp": 1.0}
_NAMES = {"lut": "LUTs", "ff": "flip-flops", "bram36": "block RAMs", "dsp": "DSPs"}


def excess(estimate: Mapping[str, float] | None, part: str) -> dict[str, float]:
    """The share of each resource of which the core needs too much. Empty if either is unknown."""
    available = capacity(part)
    if not estimate or not available:
        return {}
    shares = {key: estimate[key] / available[key] for key in _USABLE}
    return {key: share for key, share in shares.items() if share > _USABLE[key]}


def fit_warning(manifest: Mapping[str, Any]) -> str | None:
    hardware = manifest["hardware"]
    shares = excess(manifest["estimate"], hardware["part"])
    if not shares:
        return None
    needs = " and ".join(f"{share:.0%} of the {_NAMES[key]}" for key, share in shares.items())
    smaller = "".join(f"a lower --{key.replace('_', '-')}, " for key in hardware["shrink_by"])
    verdict = "is unlikely to fit" if max(shares.values()) > 1 else "may not route"
    return (
        f"this core needs an estimated {needs} of {hardware['part']}, so it {verdict}: "
        f"use {smaller}another --architecture or a larger --part"
    )
