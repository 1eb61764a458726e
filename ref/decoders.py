"""Decoders by name. Settings may follow a colon: `min-sum:iterations=50,scale=0.75`."""

import math
from argparse import ArgumentTypeError
from dataclasses import replace

from ref.architectures import engine_of
from ref.architectures.lanes import variants
from ref.engines.algorithm import Algorithm
from ref.engines.message_passing import MinSum
from ref.link.channel import PLAIN, Link
from spec import Design, InputError
from spec.design import MAX_ITERATIONS
from spec.support.numbers import whole

DESCRIPTIONS = {
    "hars": "the design itself, bit for bit",
    **{f"hars-f{bits}": f"the design with {bits} fractional bits" for bits in range(3, 8)},
    "hars-float": "floating point, Gaussian perturbations",
    "hars-float-lfsr": "floating point, the design's LFSR perturbations",
    "hars-s0-only": "hars-float with alpha = 0",
    "hars-reliability-only": "hars-float with the parameters of one S0, the mean at 3 dB",
    "sm-ngdbf": "smoothed multi-bit NGDBF, thresholds reset on a flip",
    "s-ngdbf": "single-bit NGDBF",
    "s-a-ngdbf": "single-bit NGDBF with adjustment factors (Dai et al., 2018)",
    "min-sum": "normalized min-sum, flooding",
    "layered-min-sum": "normalized min-sum, layered by rows",
}

_ITERATIONS = whole(1, MAX_ITERATIONS)
_RANGES = {
    "iterations": (1, MAX_ITERATIONS),
    "scale": (0.01, 1),
    "s0": (0, 1e6),
    "w": (0, 1.999),
    "eta": (0, 1.999),
    "decay": (0, 0.999),
    "theta_0": (-4, 0),
    "theta_reset": (-4, 0),
    "theta_1": (-4, 4),
    "lambda_1": (-2, 2),
    "lambda_2": (-2, 2),
}


def settings_of(design: Design, decoder: str, ebn0_db: float | None) -> dict[str, float]:
    """Everything that the decoder adds to the design: its defaults, and what the user set."""
    name, _, given = decoder.partition(":")
    if name not in DESCRIPTIONS:
        raise InputError(f"unknown decoder {name!r}: choose from {', '.join(DESCRIPTIONS)}")
    settings = _defaults(design, name, ebn0_db)
    for item in filter(None, given.split(",")):
        key, _, text = (part.strip() for part in item.partition("="))
        if key not in settings:
            raise InputError(f"{name} has no setting {key!r}: it has {', '.join(settings)}")
        low, high = _RANGES[key]
        try:
            value = _ITERATIONS(text) if key == "iterations" else float(text)
        except (ArgumentTypeError, ValueError):
            value = math.nan
        if not low <= value <= high:
            what = "whole number" if key == "iterations" else "number"
            raise InputError(f"{name}: {key} = {text!r}: use a {what} from {low:g} to {high:g}")
        settings[key] = value
    return settings


def _defaults(design: Design, name: str, ebn0_db: float | None) -> dict[str, float]:
    if name.endswith("min-sum"):
        return {"iterations": 10, "scale": 0.844}
    return variants.defaults(design, name, ebn0_db)


def resolve(
    design: Design, decoder: str, ebn0_db: float | None = None, link: Link = PLAIN
) -> Algorithm:
    settings = settings_of(design, decoder, ebn0_db)
    name = decoder.partition(":")[0]
    limit = int(settings["iterations"])
    design = replace(design, max_iterations=limit, vote_window=min(design.vote_window, limit))
    if name == "hars":
        return engine_of(design).algorithm(design)
    if name.endswith("min-sum"):
        return MinSum(design, settings["scale"], layered=name != "min-sum")
    return variants.resolve(design, name, settings, ebn0_db, link)
