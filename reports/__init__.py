"""Readers for tool reports, and the tables that show them."""

from reports.hardware.summary import summarize_files, summarize_project
from reports.simulation.overlay import plot_curves
from spec.support.errors import InputError

__all__ = ["InputError", "plot_curves", "summarize_files", "summarize_project"]
