"""The reference of the Python API says what the code says."""

from dataclasses import dataclass, field

import pytest

from bench import api
from spec import InputError


def scaled(values: list[int], gain: float = 1.0, *, limit: int | None = None) -> list[float]:
    """Each value times the gain.

    A second paragraph.
    """


@dataclass(frozen=True)
class Pair:
    """Two numbers."""

    low: int = field(repr=False)
    high: int = field(default=1, compare=False)
    seen: list = field(default_factory=list)
    _cached: int = 0

    @property
    def span(self) -> int:
        """High less low."""

    def moved(self, by: int) -> "Pair": ...

    def _hidden(self): ...


@dataclass
class Undocumented:
    size: int


def test_the_page_agrees_with_the_docstrings():
    assert api.PAGE.read_text("utf-8") == api.page(), "run python -m bench.api"


def test_a_function_is_shown_with_its_defaults_and_whole_docstring():
    code, text = api.entry("scaled", scaled)
    assert "(values: list[int], gain: float = 1.0, *, limit: int | None = None) -> list[" in code
    assert text == "Each value times the gain.\n\nA second paragraph."


def test_a_class_is_shown_with_its_public_members_only():
    assert api.entry("Pair", Pair) == [
        "```python\n@dataclass(frozen=True)\nclass Pair\n"
        "    low: int\n    high: int = 1\n    seen: list = list()\n```",
        "Two numbers.",
        "- `span: int` High less low.\n- `moved(by: int) -> Pair`",
    ]


def test_a_public_name_needs_a_docstring():
    with pytest.raises(InputError, match="Undocumented is public but has no docstring"):
        api.entry("Undocumented", Undocumented)
