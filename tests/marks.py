"""Marks that several test modules share."""

from importlib.util import find_spec

import pytest

# Importing pyosys makes its C++ symbols global, which can break a later import of matplotlib.
needs_yosys = pytest.mark.skipif(not find_spec("pyosys"), reason="pyosys is not installed")
