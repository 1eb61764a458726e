"""The errors that a user can mend."""

import importlib.util
from pathlib import Path


class InputError(ValueError):
    """Bad input or a missing tool. The message names the cause and the remedy."""


def require_package(package: str, extra: str) -> Path:
    """The folder of an optional package, found without importing it."""
    found = importlib.util.find_spec(package)
    if found is None or not found.submodule_search_locations:
        raise InputError(
            f'this step needs the {package} package: run pip install ".[{extra}]" in the checkout'
        )
    return Path(next(iter(found.submodule_search_locations)))
