"""The parameters that a code starts with: the paper's, or those of a calibrated code like it."""

from typing import Any

from spec.code import Code
from spec.parameters import MAPPING_LIMITS, Mapping, Parameters
from spec.resources import data_file
from spec.standards import dimensions, identify, standard_code

WIMAX_CODE = "wimax-1056-r12"

PAPER_WIMAX = Parameters(
    w=Mapping(slope=-2.051e-3, intercept=1.226, min=0.750, max=0.900),
    alpha=Mapping(slope=-5.189e-3, intercept=1.472, min=0.300, max=1.00),
    decay=Mapping(slope=3.937e-4, intercept=0.7807, min=0.850, max=0.930),
    eta=Mapping(slope=-4.882e-4, intercept=0.7218, min=0.603, max=0.684),
    theta_0=-0.998,
    theta_reset=-0.542,
    calibrated_for=WIMAX_CODE,
    fingerprint="2f2d885a138f",
)
PAPER_PEGREG = Parameters(
    w=Mapping(slope=-2.030e-3, intercept=1.013, min=0.400, max=0.950),
    alpha=Mapping(slope=1.330e-3, intercept=0.5250, min=0.0, max=1.20),
    decay=Mapping(slope=-7.500e-4, intercept=1.023, min=0.800, max=0.990),
    eta=Mapping(slope=-2.320e-3, intercept=0.9422, min=0.390, max=0.759),
    theta_0=-0.900,
    theta_reset=-0.385,
    calibrated_for="pegreg504x1008, the published matrix",
    fingerprint="960ced7a34fa",
)


def parameters_for(code: Code) -> Parameters:
    """Those of the code's standard and rate, or else of the nearest rate and column weight."""
    if code.fingerprint == PAPER_PEGREG.fingerprint:
        return PAPER_PEGREG
    if (standard := identify(code)) and (lender := _lender(standard)):
        return _borrowed(lender, code)

    def distance(name: str) -> tuple[float, float]:
        other = standard_code(name)
        return abs(other.m / other.n - code.m / code.n), abs(_weight(other) - _weight(code))

    return _borrowed(min(data_file("parameters"), key=distance), code)


def _weight(code: Code) -> float:
    return code.edges / code.n


def _lender(name: str) -> str | None:
    """The calibrated code of the same standard and rate."""
    standard, *_, rate = name.split("-")
    calibrated = data_file("parameters")
    return next((c for c in calibrated if c.startswith(standard) and c.endswith(rate)), None)


def _borrowed(lender: str, code: Code) -> Parameters:
    table = data_file("parameters")[lender]
    mappings: dict[str, Any] = {name: Mapping(**table[name]) for name in MAPPING_LIMITS}
    return Parameters(**table | mappings).scaled(dimensions(lender).m, code.m)
