"""From a name or a file to a design, and back."""

from dataclasses import asdict
from typing import Any

from .code import BaseMatrix, Code
from .design import Design, Hardware
from .lfsr import Noise
from .parameters import MAPPING_LIMITS, Mapping, Parameters
from .presets import preset

_DECODER_KEYS = ("frac_bits", "max_iterations", "vote_window", "y_max", "rho_max")


def load(design: str) -> Design:
    return preset(design)


def to_dict(design: Design) -> dict[str, Any]:
    code = design.code
    assert code.base
    return {
        "version": 1,
        "name": design.name,
        "code": {"name": code.name, "z": code.base.z, "shifts": [*map(list, code.base.shifts)]},
        "decoder": {key: getattr(design, key) for key in _DECODER_KEYS},
        "parameters": asdict(design.parameters),
        "noise": {key: list(words) for key, words in asdict(design.noise).items()},
        "hardware": {k: v for k, v in asdict(design.hardware).items() if v is not None},
    }


def from_dict(data: dict[str, Any]) -> Design:
    code, parameters = data["code"], data["parameters"]
    base = BaseMatrix(code["z"], tuple(map(tuple, code["shifts"])))
    mappings = {name: Mapping(**parameters[name]) for name in MAPPING_LIMITS}
    return Design(
        name=data["name"],
        code=Code.from_base(base, code["name"]),
        parameters=Parameters(**parameters | mappings),
        noise=Noise(**{key: tuple(words) for key, words in data["noise"].items()}),
        hardware=Hardware(**data["hardware"]),
        **data["decoder"],
    )
