"""Whether a packed design fits its part and, if not, a size that would."""

from collections.abc import Iterator, Mapping
from math import ceil

from hls.tools.nextpnr.launch import Usage
from spec.support.ecp5 import RESOURCE_NAMES
from spec.support.manifest import Manifest

# With more of the LUTs in use than this, routing may take hours, or fail.
CROWDED = 0.6
# The most that is worth suggesting, given the error of scaling.
_FULL = 0.85

_LARGEST = {"lut4": 83_640, "ff": 83_640, "lut_ram": 10_455, "bram18": 208, "multiplier": 156}
_RAM_DEPTH = 16
_LUTS_IN_RAM = 6


def refusal(used: Usage, available: Usage, part: str, manifest: Manifest) -> str | None:
    over = [key for key in RESOURCE_NAMES if used[key] > available[key]]
    if not over:
        return None
    needs = " and ".join(
        f"{used[key]:,} of its {available[key]:,} {RESOURCE_NAMES[key]} "
        f"({used[key] / available[key]:.0%})"
        for key in over
    )
    remedies = [_smaller(used, available, manifest)]
    if _load(used, _LARGEST) <= 1:
        remedies.append("use an LFE5U-85F")
    return f"{manifest.name} does not fit {part}: it needs {needs}: {', or '.join(remedies)}"


def warning(used: Usage, available: Usage) -> str | None:
    """For a design that fits, but may not route."""
    if (share := used["lut4"] / available["lut4"]) > CROWDED:
        return f"the design fills {share:.0%} of the LUT4s: it may route slowly or not at all"
    return None


def _load(used: Mapping[str, float], available: Usage, lut_share: float = CROWDED) -> float:
    """1 where the scarcest resource is as full as it should get."""
    return max(
        used[key] / available[key] / (lut_share if key == "lut4" else 1) for key in RESOURCE_NAMES
    )


def _smaller(used: Usage, available: Usage, manifest: Manifest) -> str:
    hardware, code = manifest.hardware, manifest.code
    # Scaling is known only for a core whose lanes share the variable nodes among them.
    scales = "lanes" in hardware.shrink_by and hardware.lanes * hardware.groups == code.n
    sizes = list(_sizes(used, available, manifest)) if scales else []
    roomy = [size for size in sizes if _load(size[1], available) <= 1]
    tight = [size for size in sizes if _load(size[1], available, _FULL) <= 1]
    if roomy or tight:
        options, estimate = roomy[0] if roomy else min(tight, key=lambda size: size[1]["lut4"])
        share = estimate["lut4"] / available["lut4"]
        return f"emit it with {options}, which should take about {share:.0%} of the LUT4s"
    if hardware.shrink_by and not scales:
        flags = (f"--{key.replace('_', '-')}" for key in hardware.shrink_by)
        return f"emit it with a lower {' or '.join(flags)}"
    other = ", or --architecture lanes or layered" if code.z and not hardware.shrink_by else ""
    return f"take a code of up to about {int(code.n / _load(used, available)):,} bits{other}"


def _sizes(
    used: Usage, available: Usage, manifest: Manifest
) -> Iterator[tuple[str, dict[str, float]]]:
    """Smaller cores of lanes, the fastest first, each scaled from what this one takes."""
    hardware, n, z = manifest.hardware, manifest.code.n, manifest.code.z or 1
    narrower, multipliers = _beat_width(used["multiplier"], available["multiplier"], manifest)

    def ram_banks(lanes: int, contexts: int) -> int:
        return lanes * ceil(contexts * int(n // lanes) / _RAM_DEPTH)

    for lanes in range(hardware.lanes, 0, -z):
        # One context would leave the lanes idle while a frame loads and leaves.
        for contexts in range(hardware.contexts, min(2, hardware.contexts) - 1, -1):
            if n % lanes:
                continue
            width = lanes / hardware.lanes
            ram = ram_banks(lanes, contexts) / ram_banks(hardware.lanes, hardware.contexts)
            # About half of the logic is the front end and the syndrome, which lanes do not change.
            logic = (1 + width) / 2
            in_ram = _LUTS_IN_RAM * used["lut_ram"]
            yield (
                f"--lanes {lanes} --contexts {contexts}{narrower}",
                {
                    "lut4": in_ram * ram + (used["lut4"] - in_ram) * logic,
                    "ff": used["ff"] * logic,
                    "lut_ram": used["lut_ram"] * ram,
                    "bram18": used["bram18"] * width,
                    "multiplier": multipliers,
                },
            )


def _beat_width(used: int, available: int, manifest: Manifest) -> tuple[str, float]:
    """The option, if any, that makes the multipliers fit: each sample of a beat has its own."""
    if used <= available:
        return "", used
    z, now = manifest.code.z or 1, manifest.s_axis.samples_per_beat
    fitting = (
        width for width in range(1, now) if z % width == 0 and used * width <= available * now
    )
    width = max(fitting, default=1)
    return f" --samples-per-beat {width}", used * width / now
