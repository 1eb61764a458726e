"""Readers for tool reports, and the tables that show them."""

from .errors import InputError
from .summary import summarize_files, summarize_project

__all__ = ["InputError", "summarize_files", "summarize_project"]
