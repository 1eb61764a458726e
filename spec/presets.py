"""Designs that come with the project."""

from .design import Design, Hardware
from .parameters import Mapping, Parameters
from .standards import standard_code

PAPER_WIMAX = Parameters(
    w=Mapping(slope=-2.051e-3, intercept=1.226, min=0.750, max=0.900),
    alpha=Mapping(slope=-5.189e-3, intercept=1.472, min=0.300, max=1.00),
    decay=Mapping(slope=3.937e-4, intercept=0.7807, min=0.850, max=0.930),
    eta=Mapping(slope=-4.882e-4, intercept=0.7218, min=0.603, max=0.684),
    theta_0=-0.998,
    theta_reset=-0.542,
    calibrated_for="wimax-1056-r12",
)


def preset_names() -> list[str]:
    return ["wimax"]


def preset(name: str) -> Design:
    hardware = Hardware(lanes=132, contexts=4, samples_per_beat=22, bits_per_beat=44)
    code = standard_code("wimax-1056-r12")
    return Design(name=name, code=code, parameters=PAPER_WIMAX, hardware=hardware)
