"""Tools that run on an emitted project: C simulation, the open flow, Yosys and Vitis HLS."""

from .errors import InputError
from .project import Project

__all__ = ["InputError", "Project"]
