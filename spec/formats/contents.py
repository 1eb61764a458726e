"""What a file holds, before it is known what its numbers mean."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from spec.code import Code
from spec.formats.limits import MAX_BITS, check_size
from spec.formats.rows import Row
from spec.support.errors import InputError

_BLOCK_SIZE_NAMES = ("z", "zc", "blocksize", "block_size")
_SIZES_SHOWN = 12
_NAMES_SHOWN = 120


class Contents(NamedTuple):
    """`matrix` is a Code where the file says that it lists ones. `z` is the file's own.

    `flat`: the rows are only the lines into which one list was broken.
    `cell_sizes`: for each row, how many numbers each cell has, if some cells have several.
    `advice`: what to say if the numbers turn out to fit no layout.
    """

    matrix: list[Row] | Code
    container: str = ""
    variable: str | None = None
    z: int | None = None
    blank_column: bool = False
    flat: bool = False
    cell_sizes: Sequence[Sequence[int]] = ()
    advice: str | None = None


def from_ones(m: int, n: int, ones: Iterable[Sequence[int]], where: str, first: int = 0) -> Code:
    """The matrix with a 1 at each (row, column), both counting from `first`."""
    check_size(n, m, 0, where)
    if min(m, n) < 1:
        raise InputError(f"{where}: a matrix of {m} x {n} has no entries: give one that has")
    checks: list[list[int]] = [[] for _ in range(m)]
    for count, one in enumerate(ones, 1):
        i, k = one[0] - first, one[1] - first
        if not (0 <= i < m and 0 <= k < n):
            raise InputError(
                f"{where}: row {one[0]}, column {one[1]} is outside the {m} x {n} matrix, "
                f"counting from {first}: correct the entry or the size"
            )
        checks[i].append(k)
        if not count % 4096:
            check_size(n, m, count, where)
    check_size(n, m, sum(map(len, checks)), where)
    for i, check in enumerate(checks):
        check.sort()
        if len(set(check)) < len(check):
            twice = next(k for k, after in pairwise(check) if k == after)
            raise InputError(
                f"{where}: row {i + first}, column {twice + first} is listed twice: keep one"
            )
    return Code(n, tuple(map(tuple, checks)))


def is_block_size(name: str) -> bool:
    return name.rpartition(".")[2].lower() in _BLOCK_SIZE_NAMES


def block_size_of(variable: str, sizes: Sequence[tuple[str, float | None]]) -> int | None:
    """Z, from the variables named like it: that of the matrix's own struct, or the only one."""
    struct = variable.rpartition(".")[0]
    own = {value for name, value in sizes if name.rpartition(".")[0] == struct}
    values = own or {value for _, value in sizes}
    z = values.pop() if len(values) == 1 else None
    return int(z) if z and 1 <= z <= MAX_BITS and z == int(z) else None


def chosen(shapes: dict[str, Sequence[int]], variable: str | None, source: str) -> str:
    """The variable that was asked for, or else the only one that is more than a vector."""
    if variable in shapes:
        return variable
    # One whose shape is unknown, being damaged, may be the one that is meant.
    matrices = {
        name: shape for name, shape in shapes.items() if min(shape, default=2) > 1
    } or shapes
    if not matrices:
        raise InputError(f"{source}: holds no matrix of numbers: save H or its table of shifts")
    if len(matrices) == 1 and variable is None:
        return next(iter(matrices))
    sizes = {name: " x ".join(map(str, shape)) or "unreadable" for name, shape in matrices.items()}
    names = [
        ascii(name[:80])[1:-1] + f" ({size})" * (i < _SIZES_SHOWN)
        for i, (name, size) in enumerate(sizes.items())
    ]
    hidden = len(names) - _NAMES_SHOWN
    listing = ", ".join(names[:_NAMES_SHOWN]) + f", and {hidden} more" * (hidden > 0)
    problem = "holds several matrices" if variable is None else f"has no matrix {variable!r}"
    raise InputError(f"{source}: {problem}: say which with --variable NAME, one of {listing}")
