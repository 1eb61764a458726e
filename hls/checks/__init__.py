"""Checks of an emitted project for what Vitis would trip over, or get wrong without a word."""

from hls.checks.result import Check
from hls.checks.suite import run_checks

__all__ = ["Check", "run_checks"]
