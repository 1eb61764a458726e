"""Checks of an emitted project for what Vitis would refuse, or would silently build wrong."""

from hls.checks.result import Check
from hls.checks.suite import run_checks

__all__ = ["Check", "run_checks"]
