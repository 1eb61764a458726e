"""The tables that come with the package."""

import tomllib
from functools import cache
from importlib import resources
from typing import Any


@cache
def data_file(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.files("spec") / "data" / f"{name}.toml").read_text("utf-8"))
