"""Decoders by name. Settings may follow a colon: `min-sum:iterations=50,scale=0.75`."""

import math
from argparse import ArgumentTypeError
from dataclasses import replace

from ref.engines.algorithms import Adjustment, Algorithm, BitFlipping, MinSum, Parallel
from ref.link.channel import PLAIN, Channel, Link, noise_sigma
from spec import Code, Design, InputError, Mapping, Parameters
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
            kind = "whole number" if key == "iterations" else "number"
            raise InputError(f"{name}: {key} = {text!r}: use a {kind} from {low:g} to {high:g}")
        settings[key] = value
    return settings


def _defaults(design: Design, name: str, ebn0_db: float | None) -> dict[str, float]:
    """The paper's settings. Those for WiMAX also serve codes that it did not try."""
    limit = {"iterations": design.max_iterations}
    match name:
        case "min-sum" | "layered-min-sum":
            return {"iterations": 10, "scale": 0.844}
        case "hars-reliability-only":
            return {**limit, "s0": round(mean_s0(design.code, 3.0))}
        case "s-ngdbf":
            return {**limit, "w": 0.732, "eta": 0.678}
        case "s-a-ngdbf":
            return {
                "iterations": 100,
                "theta_1": 0.0,
                "lambda_1": -0.3,
                "lambda_2": 1.0,
                "eta": 1.0,
            }
        case "sm-ngdbf" if design.parameters.calibrated_for.startswith("peg"):
            point = ebn0_db or 0.0
            decay = 0.99 if point <= 3.25 else 0.97 if point <= 3.75 else 0.94
            values = (0.75, 0.95, decay, -0.9, -0.385)
        case "sm-ngdbf":
            values = (0.994, 0.876, 0.788, -1.83, -0.97)
        case _:
            return {**limit}
    keys = ("w", "eta", "decay", "theta_0", "theta_reset")
    return {**limit, **dict(zip(keys, values, strict=True))}


def mean_s0(code: Code, ebn0_db: float, link: Link = PLAIN) -> float:
    """The expected weight of the initial syndrome."""
    agreement = Channel(code, ebn0_db, link=link).agreement
    return sum((1 - agreement ** len(check)) / 2 for check in code.checks)


def resolve(
    design: Design, decoder: str, ebn0_db: float | None = None, link: Link = PLAIN
) -> Algorithm:
    settings = settings_of(design, decoder, ebn0_db)
    name = decoder.partition(":")[0]
    limit = int(settings["iterations"])
    if name.endswith("min-sum"):
        return MinSum(design.code, limit, settings["scale"], layered=name != "min-sum")
    design = replace(design, max_iterations=limit, vote_window=min(design.vote_window, limit))
    if design.parallel and name == "hars":
        return Parallel(design, design.parallel)
    design = replace(design, parallel=None)  # The others are variants of the paper's decoder.
    if name.endswith("ngdbf"):
        if not link.is_plain:
            raise InputError(f"{name} is defined for BPSK over AWGN alone: try hars or min-sum")
        if ebn0_db is None:
            raise InputError(f"{name} scales its perturbations by the channel's noise: give Eb/N0")
        return _ngdbf(design, settings, noise_sigma(design.code, ebn0_db), name != "sm-ngdbf")
    p = design.parameters
    match name:
        case "hars":
            return BitFlipping(design, fixed_point=True)
        case "hars-float-lfsr":
            return BitFlipping(design)
        case "hars-float":
            pass
        case "hars-s0-only":
            p = replace(p, alpha=Mapping.constant(0))
        case "hars-reliability-only":
            w, alpha, decay, eta = (
                Mapping.constant(g.real(settings["s0"])) for g in (p.w, p.alpha, p.decay, p.eta)
            )
            p = replace(p, w=w, alpha=alpha, decay=decay, eta=eta)
        case _:
            return BitFlipping(replace(design, frac_bits=int(name[-1])), fixed_point=True)
    return BitFlipping(replace(design, parameters=p), gaussian=True)


def _ngdbf(design: Design, settings: dict[str, float], sigma: float, single: bool) -> BitFlipping:
    parameters = Parameters(
        w=Mapping.constant(settings.get("w", 1)),
        alpha=Mapping.constant(0),
        decay=Mapping.constant(settings.get("decay", 0)),
        eta=Mapping.constant(settings["eta"]),
        theta_0=settings.get("theta_0", 0),
        theta_reset=settings.get("theta_reset", 0),
    )
    design = replace(design, parameters=parameters, vote_window=1 if single else design.vote_window)
    algorithm = BitFlipping(design, gaussian=True, single_flip=single, noise_scale=sigma)
    if "theta_1" not in settings:
        return algorithm
    adjustment = Adjustment(settings["theta_1"], settings["lambda_1"], settings["lambda_2"])
    return replace(algorithm, adjustment=adjustment)
