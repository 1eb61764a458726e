"""The structures of `kernel/interface.h`."""

import ctypes
from typing import Any

import numpy as np


def fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, c_type) for c_type, names in groups for name in names.split()]


INT, KEY, REAL, ARRAY = ctypes.c_int64, ctypes.c_uint64, ctypes.c_double, ctypes.c_void_p


class Structure(ctypes.Structure):
    """Takes contiguous arrays for pointers, and keeps them alive."""

    def __init__(self, **values: Any) -> None:
        self.values = values
        for name, value in values.items():
            assert hasattr(type(self), name), name
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous, name
                value = value.ctypes.data
            setattr(self, name, value)


class Side(Structure):
    _fields_ = fields((INT, "count padded"), (ARRAY, "degrees neighbours"))


class KernelGraph(Structure):
    _fields_ = fields((Side, "bits checks"), (ARRAY, "bit_order is_information"))


class Source(Structure):
    _fields_ = fields(
        (INT, "first frames"),
        (ARRAY, "samples"),
        (REAL, "sigma"),
        (KEY, "bits_key coarse_key fine_key"),
        (ARRAY, "quantiles"),
        (INT, "all_zero steps word_count"),
        (ARRAY, "targets starts terms"),
        (INT, "regions"),
        (REAL, "read_step"),
        (ARRAY, "read_sizes fates"),
        (REAL, "known clip unit"),
        (ARRAY, "cells"),
    )


class Results(Structure):
    _fields_ = fields(
        (ARRAY, "iterations syndrome_weight s0 bit_errors information_bit_errors bits")
    )
