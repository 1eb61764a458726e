"""The keys of a design file, and the type of each."""

import difflib
import math
from typing import Any

from spec.architectures import ALGORITHMS
from spec.support.errors import InputError, SettingError, require

FORMAT = "hars-spec"
VERSION = 1

# A list stands for a list of its one item's type, and a tuple for either of its two types.
_POSITIONS = [([int], int)]
_CODE = {
    "name": str,
    "standard": str,
    "parity_rows": int,
    "file": str,
    "format": str,
    "variable": str,
    "z": int,
    "shift_direction": str,
    "shifts": [[int]],
    "circulants": [[int]],
    "checks": [[int]],
    "punctured": _POSITIONS,
    "shortened": _POSITIONS,
    "fill": int,
    "encoder_checks": [_POSITIONS],
}
SCHEMA: dict[str, Any] = {
    "format": str,
    "version": int,
    "name": str,
    "preset": str,
    "code": _CODE,
    "modes": [_CODE],
    "decoder": {
        "architecture": str,
        "frac_bits": int,
        "max_iterations": int,
        "vote_window": int,
        "y_max": float,
        "rho_max": float,
    },
    **{name: keys for one in ALGORITHMS.values() for name, keys in one.schema.items()},
    "noise": {"masks": [int], "seeds": [int]},
    "hardware": {
        "lanes": int,
        "contexts": int,
        "samples_per_beat": int,
        "bits_per_beat": int,
        "part": str,
        "clock_mhz": float,
        "interface": str,
        "dma_bits": int,
        "information_bits": bool,
        "frame_limit": bool,
        "queue": int,
    },
}
_WANTED = {
    str: "text in quotes",
    int: "a whole number without quotes",
    float: "a finite number without quotes",
    bool: "true or false",
}
_PAPER_NAMES = {"lambda": "decay", "t_max": "max_iterations", "l": "vote_window"}


class UnknownKeyError(SettingError):
    def __str__(self) -> str:
        return f"unknown key {self.key}: {self.remedy}"


def validate(data: dict[str, Any]) -> None:
    """Check keys and types. Ranges are for the classes that take the values."""
    if not isinstance(data, dict):
        raise InputError(f"a design is a table of settings, not {type(data).__name__}")
    kind, version = data.get("format", FORMAT), data.get("version", VERSION)
    require(kind == FORMAT, "format", kind, f'not a design file, whose format is "{FORMAT}"')
    check_keys({"version": version}, SCHEMA)
    require(version <= VERSION, "version", version, "written by a newer release: upgrade hars")
    require(version > 0, "version", version, f"use {VERSION}")
    check_keys(data, SCHEMA)


def check_keys(data: dict[str, Any], schema: dict[str, Any]) -> None:
    """Every key must be one of the schema's, and its value of the type given there."""
    _check(data, schema, "", schema)


def _check(value: object, wanted: Any, key: str, schema: dict[str, Any]) -> None:
    if isinstance(wanted, tuple):
        several, single = wanted
        _check(value, several if isinstance(value, type(several)) else single, key, schema)
    elif isinstance(wanted, dict):
        if not isinstance(value, dict):
            raise SettingError(key, value, f"write a table [{key}] with {', '.join(wanted)}")
        for name, item in value.items():
            path = f"{key}.{name}" if key else name
            if name not in wanted:
                raise UnknownKeyError(path, item, _suggestion(name, wanted, schema))
            _check(item, wanted[name], path, schema)
    elif isinstance(wanted, list):
        if not isinstance(value, list):
            raise SettingError(key, value, "write a list in square brackets here")
        for index, item in enumerate(value):
            _check(item, wanted[0], f"{key}.{index}" if key == "modes" else key, schema)
    else:
        fits = type(value) is wanted or (wanted is float and type(value) is int)
        finite = not isinstance(value, float) or math.isfinite(value)
        require(fits and finite, key, value, f"use {_WANTED[wanted]}")


def _suggestion(name: str, known: dict[str, Any], schema: dict[str, Any]) -> str:
    name = _PAPER_NAMES.get(name.lower(), name.lower())
    if name not in known:
        for table, keys in schema.items():
            if isinstance(keys, dict) and name in keys:
                return f"{name} belongs under [{table}]"
        if name in schema:
            return f"{name} belongs above the first table"
    close = difflib.get_close_matches(name, known, n=1)
    return f"did you mean {close[0]}?" if close else f"use one of {', '.join(known)}"
