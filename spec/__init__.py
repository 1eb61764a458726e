"""What HARS is: codes, designs and the bit-exact decoder, in plain Python."""

from .code import Code
from .decoder import Result, decode
from .design import Design, Hardware
from .errors import InputError
from .lfsr import Noise
from .loading import from_dict, load, to_dict
from .parameters import Mapping, Parameters

__all__ = [
    "Code",
    "Design",
    "Hardware",
    "InputError",
    "Mapping",
    "Noise",
    "Parameters",
    "Result",
    "decode",
    "from_dict",
    "load",
    "to_dict",
]
