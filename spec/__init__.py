"""What HARS is: codes, designs and the bit-exact decoder, in plain Python."""

from spec.cascade.rule import CascadeRule
from spec.code import Code
from spec.decoder import decode
from spec.design import Design, Hardware
from spec.layered.rule import LayeredRule
from spec.lfsr import Noise
from spec.loading import load, load_code, save
from spec.parallel.rule import NodeRule, ParallelRule
from spec.parameters import Mapping, Parameters
from spec.result import Result
from spec.settings import from_dict, to_dict
from spec.support.errors import InputError

__all__ = [
    "CascadeRule",
    "Code",
    "Design",
    "Hardware",
    "InputError",
    "LayeredRule",
    "Mapping",
    "NodeRule",
    "Noise",
    "ParallelRule",
    "Parameters",
    "Result",
    "decode",
    "from_dict",
    "load",
    "load_code",
    "save",
    "to_dict",
]
