"""What HARS is: codes, designs and the bit-exact decoder, in plain Python."""

from .code import Code
from .decoder import Result, decode
from .design import Design, Hardware
from .errors import InputError
from .lfsr import Noise
from .loading import load, load_code, save
from .parameters import Mapping, Parameters
from .settings import from_dict, to_dict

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
    "load_code",
    "save",
    "to_dict",
]
