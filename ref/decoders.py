"""Decoders by name. Settings may follow a colon: `min-sum:iterations=50,scale=0.75`."""

import math
from argparse import ArgumentTypeError
from dataclasses import replace
from typing import TypeAlias

from ref.architectures import engine_of
from ref.architectures.lanes import variants
from ref.engines.algorithm import Algorithm
from ref.engines.function import DecoderFunction, Function, wants_llr_factor
from ref.engines.message_passing import MessagePassing
from ref.link.channel import PLAIN, Channel, Link
from spec import Design, InputError
from spec.design import MAX_ITERATIONS
from spec.support.numbers import whole

Decoder: TypeAlias = str | DecoderFunction

DESCRIPTIONS = {
    "hars": "the design itself, bit for bit",
    **{f"hars-f{bits}": f"the paper's decoder with {bits} fractional bits" for bits in range(3, 8)},
    "hars-float": "floating point, Gaussian perturbations",
    "hars-float-lfsr": "floating point, the design's LFSR perturbations",
    "hars-s0-only": "hars-float with alpha = 0",
    "hars-reliability-only": "hars-float with the parameters of one S0, the mean at 3 dB",
    "sm-ngdbf": "smoothed multi-bit NGDBF, thresholds reset on a flip",
    "s-ngdbf": "single-bit NGDBF",
    "s-a-ngdbf": "single-bit NGDBF with adjustment factors (Dai et al., 2018)",
    "min-sum": "normalized min-sum, flooding",
    "layered-min-sum": "normalized min-sum, layered by rows",
    "offset-min-sum": "offset min-sum, flooding",
    "layered-offset-min-sum": "offset min-sum, layered by rows",
    "sum-product": "sum-product (belief propagation), flooding",
    "layered-sum-product": "sum-product, layered by rows",
}

_ITERATIONS = whole(1, MAX_ITERATIONS)
_RANGES = {
    "iterations": (1, MAX_ITERATIONS),
    "scale": (0.01, 1),
    "offset": (0, 100),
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


def settings_of(design: Design, decoder: Decoder, ebn0_db: float | None) -> dict[str, float]:
    """Everything that the decoder adds to the design: its defaults, and what the user set."""
    if not isinstance(decoder, str):
        return {}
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
    match name.removeprefix("layered-"):
        case "min-sum":
            return {"iterations": 10, "scale": 0.844}
        case "offset-min-sum":
            return {"iterations": 10, "offset": 0.5}
        case "sum-product":
            return {"iterations": 50}
    return variants.defaults(design, name, ebn0_db)


def resolve(
    design: Design,
    decoder: Decoder,
    ebn0_db: float | None = None,
    link: Link = PLAIN,
    frame_limit: int = 0,
) -> Algorithm:
    """For the design's mode 0. A `frame_limit` above 0 may lower the iteration limit."""
    design = design.in_mode(0)

    def llr_factor(name: str) -> float:
        if ebn0_db is None:
            raise InputError(f"{name} works on LLRs, which depend on the noise: give Eb/N0")
        return Channel(design.code, ebn0_db, link=link).llr_factor

    if callable(decoder):
        factor = llr_factor("a function with llr_factor") if wants_llr_factor(decoder) else None
        return Function(design, decoder, factor)
    if not isinstance(decoder, str):
        raise InputError(f"decoder = {decoder!r:.80}: give a decoder's name, or a function")
    settings = settings_of(design, decoder, ebn0_db)
    name = decoder.partition(":")[0]
    limit = int(settings["iterations"])
    limit = min(frame_limit, limit) or limit
    if limit != design.max_iterations:
        design = replace(design, max_iterations=limit, vote_window=min(design.vote_window, limit))
    if name == "hars":
        return engine_of(design).algorithm(design)
    if name.endswith(("min-sum", "sum-product")):
        return MessagePassing(
            design,
            layered=name.startswith("layered-"),
            sum_product=name.endswith("sum-product"),
            scale=settings.get("scale", 1.0),
            offset=settings.get("offset", 0.0),
            # Normalized min-sum gives the same bits at any gain.
            llr_factor=1.0 if "scale" in settings else llr_factor(name),
        )
    return variants.resolve(design, name, settings, ebn0_db, link)
