"""The C++ source and sink that the pre-Vitis checks and the soak share."""

from pathlib import Path

INCLUDE = Path(__file__).parent
HEADER = INCLUDE / "traffic.h"
