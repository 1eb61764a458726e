"""The decoders that the paper compares HARS with. They run on the code of any design."""

from dataclasses import replace

from ref.architectures.lanes.engine import Adjustment, BitFlipping
from ref.link.channel import PLAIN, Channel, Link, noise_sigma
from spec import Code, Design, InputError, Mapping, Parameters


def defaults(design: Design, name: str, ebn0_db: float | None) -> dict[str, float]:
    """The paper's settings. Those for WiMAX also serve codes that it did not try."""
    limit = {"iterations": design.max_iterations}
    match name:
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
    known, unknown = set(code.shortened), set(code.punctured)
    return sum(
        (1 - agreement ** len(set(check) - known) * unknown.isdisjoint(check)) / 2
        for check in code.checks
    )


def resolve(
    design: Design, name: str, settings: dict[str, float], ebn0_db: float | None, link: Link
) -> BitFlipping:
    design = replace(design, parallel=None, rule=None)
    if name.endswith("ngdbf"):
        if not link.is_plain:
            raise InputError(f"{name} is defined for BPSK over AWGN alone: try hars or min-sum")
        if ebn0_db is None:
            raise InputError(f"{name} scales its perturbations by the channel's noise: give Eb/N0")
        return _ngdbf(design, settings, noise_sigma(design.code, ebn0_db), name != "sm-ngdbf")
    p = design.parameters
    match name:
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
    algorithm = BitFlipping(
        design, gaussian=True, single_flip=single, noise_scale=sigma, name="NGDBF"
    )
    if "theta_1" not in settings:
        return algorithm
    adjustment = Adjustment(settings["theta_1"], settings["lambda_1"], settings["lambda_2"])
    return replace(algorithm, adjustment=adjustment)
