"""Between a design and plain data: the tables of a design file, or their JSON."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from spec.architectures import ALGORITHMS, algorithm_named, one_of
from spec.code import Code
from spec.code_table import code_from, code_table
from spec.design import Design
from spec.lfsr import Noise
from spec.presets import is_preset, new_design, preset, suggestion
from spec.schema import FORMAT, SCHEMA, VERSION, validate
from spec.support.errors import InputError, SettingError, require

_NO_SIZES: dict[str, Any] = dict.fromkeys(
    ("lanes", "contexts", "samples_per_beat", "bits_per_beat", "queue")
)
_DEFAULT = "lanes"


def to_dict(design: Design) -> dict[str, Any]:
    """Every setting, the matrix included, so that no preset or other file is needed."""
    algorithm = design.algorithm
    keys = [key for key in SCHEMA["decoder"] if algorithm.name in _having(f"decoder.{key}")]
    decoder = {key: getattr(design, key) for key in keys}
    hardware = {key: value for key, value in asdict(design.hardware).items() if value is not None}
    # Left out at their defaults, so that a design of an earlier release is written as it was.
    if algorithm.name == _DEFAULT:
        del decoder["architecture"]
    if not design.hardware.frame_limit:
        del hardware["frame_limit"]
    tables = [code_table(code) for code in design.modes]
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": design.name,
        "decoder": decoder,
        **algorithm.to_tables(),
        "noise": {key: list(words) for key, words in asdict(design.noise).items()},
        "hardware": hardware,
        **({"modes": tables} if design.other_modes else {"code": tables[0]}),
    }


def from_dict(data: dict[str, Any], *, folder: Path = Path(), name: str = "") -> Design:
    """The design of these settings. A code file is sought in `folder`; `name` is a default."""
    validate(data)
    start = None
    if "preset" in data:
        known = is_preset(data["preset"])
        require(known, "preset", data["preset"], f"no such preset: {suggestion(data['preset'])}")
        start = preset(data["preset"])
    modes = _modes(data, start, Path(folder))
    decoder = dict(data.get("decoder", {}))
    architecture = decoder.pop("architecture", None)
    if start and len(modes) <= start.algorithm.max_modes:
        design = with_architecture(with_code(start, *modes), architecture or start.architecture)
    else:
        able = [name for name, algorithm in ALGORITHMS.items() if algorithm.max_modes > 1]
        architecture = architecture or (able[0] if len(modes) > 1 else _DEFAULT)
        design = design_for(*modes, architecture=architecture)
        if start:
            design = replace(design, hardware=replace(start.hardware, **_NO_SIZES))
    for table in data.keys() - design.algorithm.schema.keys():
        if owners := [name for name, other in ALGORITHMS.items() if table in other.schema]:
            remedy = f'leave it out, or add architecture = "{owners[0]}" under [decoder]'
            raise SettingError(table, data[table], f"{_only(owners)}: {remedy}")
    noise = {key: tuple(words) for key, words in data.get("noise", {}).items()}
    return adjusted(
        design.algorithm.with_rule(design.algorithm.changed_by(data)),
        name=data.get("name", fitting_name(name) if name else design.name),
        noise=Noise(**noise),
        hardware=replace(design.hardware, **data.get("hardware", {})),
        **decoder,
    )


def adjusted(design: Design, **changes: Any) -> Design:
    """`replace`, but a vote window that is not given shrinks to a lower iteration limit."""
    limit = changes.get("max_iterations", design.max_iterations)
    result = replace(design, **{"vote_window": min(design.vote_window, limit), **changes})
    given = {f"decoder.{key}": value for key, value in changes.items()}
    given |= {f"hardware.{key}": value for key, value in asdict(result.hardware).items() if value}
    for key, value in given.items():
        if result.architecture not in (owners := _having(key)):
            raise SettingError(key, value, f"{_only(owners)}: leave it out")
    return result


def with_architecture(design: Design, architecture: str) -> Design:
    """Another architecture's own decoder and sizes, on the same codes, noise and target."""
    if algorithm_named(architecture).name == design.architecture:
        return design
    name = design.name.removesuffix(f"-{design.architecture}" * (design.architecture != _DEFAULT))
    keeps_limit = design.hardware.frame_limit and architecture in _having("hardware.frame_limit")
    return replace(
        new_design(_name(name, architecture), architecture, design.modes),
        noise=design.noise,
        hardware=replace(design.hardware, frame_limit=keeps_limit, **_NO_SIZES),
    )


def fitting_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "-", text).strip("_.-")[:64] or "code"


def design_for(*modes: Code, architecture: str = _DEFAULT) -> Design:
    return new_design(_name(modes[0].name, architecture), architecture, modes)


def with_code(design: Design, *modes: Code) -> Design:
    """The design on other codes, without the sizes and the rule that suited only its own."""
    old, code = design.code, modes[0]
    name = _name(code.name, design.architecture)
    if [_identity(mode) for mode in modes] == [_identity(mode) for mode in design.modes]:
        name = design.name if set(code.checks) == set(old.checks) else name
        return replace(design, name=name, code=code, other_modes=modes[1:])
    new = design_for(*modes, architecture=design.architecture)
    same_shape = (code.n, code.m) == (old.n, old.m) and not code.base and not old.base
    keeps_parameters = same_shape and design.architecture == _DEFAULT
    return replace(
        design,
        name=name,
        code=code,
        other_modes=modes[1:],
        parameters=design.parameters if keeps_parameters else new.parameters,
        parallel=new.parallel,
        rule=new.rule,
        hardware=replace(design.hardware, **_NO_SIZES),
    )


def _identity(code: Code) -> tuple[str, int]:
    return code.fingerprint, code.sent


def _name(stem: str, architecture: str) -> str:
    return fitting_name(fitting_name(stem) + f"-{architecture}" * (architecture != _DEFAULT))


def _having(key: str) -> list[str]:
    """The architectures to which a key of [decoder] or [hardware] applies."""
    owners = [name for name, algorithm in ALGORITHMS.items() if key in algorithm.own_keys]
    return owners or list(ALGORITHMS)


def _only(owners: list[str]) -> str:
    return f"only the {one_of(owners)} architecture has this"


def _modes(data: dict[str, Any], start: Design | None, folder: Path) -> Sequence[Code]:
    if "modes" not in data:
        if start and not data.get("code"):
            return start.modes
        alone = start.code if start and not start.other_modes else None
        return [code_from(data.get("code", {}), alone, folder)]
    tables, most = data["modes"], max(algorithm.max_modes for algorithm in ALGORITHMS.values())
    require("code" not in data, "code", data.get("code"), "keep [code] or [[modes]], not both")
    require(1 <= len(tables) <= most, "modes", tables, f"list 1 to {most} codes")
    modes = []
    for index, table in enumerate(tables):
        try:
            code = code_from(table, None, folder)
        except SettingError as error:
            key = f"modes.{index}{error.key.removeprefix('code')}"
            raise SettingError(key, error.value, error.remedy) from None
        except InputError as error:
            raise SettingError(f"modes.{index}", table, str(error)) from None
        nameless = code.name == "code" and "name" not in table
        modes.append(replace(code, name=f"mode-{index}") if nameless else code)
    return modes
