"""MATLAB's .mat files.

SciPy's reader unpacks without bound and can crash on a damaged file, so it runs in a process of
its own, with limited memory and time, which answers in JSON.
"""

import contextlib
import io
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from spec.code import Code
from spec.formats.arrays import from_variables, refusing_damage
from spec.formats.contents import Contents
from spec.formats.limits import MAX_VARIABLES, check_count
from spec.formats.rows import Row
from spec.support.errors import InputError
from spec.support.extras import require_package

_MEMORY_BYTES = 750_000_000
_CPU_SECONDS = 5


def read_mat(data: bytes, source: str, variable: str | None) -> Contents:
    answer = ask_child(__name__, data, source, variable, "save the matrix alone, and H as sparse")
    matrix: list[Row] | Code
    if answer["n"]:
        matrix = Code(answer["n"], tuple(map(tuple, answer["rows"])))
    else:
        matrix = [Row(source, i, row, "row") for i, row in enumerate(answer["rows"], 1)]
    return Contents(matrix, "MATLAB file", answer["variable"], answer["z"])


def ask_child(module: str, data: bytes, source: str, question: object, remedy: str) -> Any:
    """Runs a module that calls `answer_parent`. `remedy` is for a file that ends the child."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source}: version 7.3 is HDF5, which is not read: save it with -v7")
    require_package("scipy", "matrices")
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    child = subprocess.run(
        [sys.executable, "-P", "-W", "ignore", "-m", module, json.dumps([source, question])],
        input=data,
        capture_output=True,
        # Every thread of the BLAS would reserve a share of the memory.
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    if child.returncode:
        problem = "a .mat file that is damaged, or too large once unpacked"
        raise InputError(f"{source}: {problem}: {remedy}")
    answer = json.loads(child.stdout)
    if "error" in answer:
        raise InputError(answer["error"])
    return answer


def _matrix(arrays: dict[str, Any], variable: str | None, source: str) -> dict[str, Any]:
    matrix, _, variable, z, *_ = from_variables(arrays, variable, source)
    if isinstance(matrix, Code):
        return {"n": matrix.n, "rows": matrix.checks, "variable": variable, "z": z}
    return {"n": None, "rows": [row.values for row in matrix], "variable": variable, "z": z}


def _arrays(source: str) -> dict[str, Any]:
    from scipy.io import loadmat
    from scipy.io.matlab import MatlabOpaque

    try:
        loaded = loadmat(io.BytesIO(sys.stdin.buffer.read()))
    except MemoryError:
        sys.exit(1)
    named = (leaf for key in loaded if key[:2] != "__" for leaf in _leaves(key, loaded[key]))
    leaves = dict(islice(named, MAX_VARIABLES + 1))
    check_count(len(leaves), MAX_VARIABLES, "variables or more", source)
    # Of an object, SciPy sees only a handle, which would pass for a small matrix.
    arrays = {name: leaf for name, leaf in leaves.items() if not isinstance(leaf, MatlabOpaque)}
    if len(arrays) < len(leaves) and all(max(a.shape, default=0) <= 1 for a in arrays.values()):
        raise InputError(
            f"{source}: holds a MATLAB object, which only MATLAB can open: save its numbers as a "
            "plain variable, such as H = cfg.ParityCheckMatrix"
        )
    return arrays


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The arrays of a variable, named as MATLAB reaches them: code.H, codes(2).H, H{3}."""
    from scipy.io.matlab import MatlabOpaque

    if not hasattr(value, "dtype"):
        return
    if isinstance(value, MatlabOpaque):
        yield name, value
    elif value.dtype.names:
        for i, record in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                yield from _leaves(name + f"({i})" * (value.size > 1) + f".{field}", record[field])
    elif value.dtype.hasobject:
        for i, cell in enumerate(value.ravel("F"), 1):
            yield from _leaves(f"{name}{{{i}}}", cell)
    else:
        yield name, value


def answer_parent(choose: Callable[[dict[str, Any], Any, str], dict[str, Any]]) -> None:
    """The child's side. `choose` gets the file's arrays, the question and the file's name."""
    # Windows has no such limits, and macOS refuses the one on memory.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (_CPU_SECONDS, _CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    source, question = json.loads(sys.argv[1])
    try:
        with refusing_damage(source, ".mat"):
            answer = choose(_arrays(source), question, source)
    except InputError as error:
        answer = {"error": str(error)}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    answer_parent(_matrix)
