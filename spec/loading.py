"""From a name or a file to a design, and back."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from spec.code import Code
from spec.design import Design
from spec.design_file import line_of, read_settings, to_toml
from spec.formats import read_code_array, read_code_file
from spec.presets import is_preset, preset, suggestion
from spec.settings import (
    adjusted,
    design_for,
    fitting_name,
    from_dict,
    to_dict,
    with_architecture,
    with_code,
)
from spec.standards.nr import with_rows
from spec.support.errors import InputError, SettingError
from spec.support.files import write_atomically

Source = str | os.PathLike[str]


class _Array(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...


Matrix = Code | _Array | Sequence[Sequence[int]]


def load(
    design: Source | Matrix,
    *,
    code: Source | Matrix | None = None,
    z: int | None = None,
    format: str | None = None,
    variable: str | None = None,
    parity_rows: int | None = None,
    architecture: str | None = None,
    frac_bits: int | None = None,
    max_iterations: int | None = None,
    vote_window: int | None = None,
    lanes: int | None = None,
    contexts: int | None = None,
    samples_per_beat: int | None = None,
    bits_per_beat: int | None = None,
    part: str | None = None,
    clock_mhz: float | None = None,
    interface: str | None = None,
    dma_bits: int | None = None,
    information_bits: bool | None = None,
    frame_limit: bool | None = None,
    queue: int | None = None,
) -> Design:
    """A preset, a TOML design file or a code, with what is given here replaced.

    `code`, `z`, `format` and `variable` are as for `load_code`. `parity_rows` goes with the name
    of a 5G NR code, and keeps the first so many rows of its base graph.
    """
    if parity_rows is not None and code is not None:
        code = with_rows(code, parity_rows)
    elif parity_rows is not None:
        design = with_rows(design, parity_rows)
    if code is not None:
        result = _on_code(design, load_code(code, z, format=format, variable=variable))
    else:
        result = _start(design, z, format, variable)[0]
    result = with_architecture(result, architecture or result.architecture)
    sizes = _given(
        lanes=lanes,
        contexts=contexts,
        samples_per_beat=samples_per_beat,
        bits_per_beat=bits_per_beat,
        part=part,
        clock_mhz=clock_mhz,
        interface=interface,
        dma_bits=dma_bits,
        information_bits=information_bits,
        frame_limit=frame_limit,
        queue=queue,
    )
    decoder = _given(frac_bits=frac_bits, max_iterations=max_iterations, vote_window=vote_window)
    return adjusted(result, hardware=replace(result.hardware, **sizes), **decoder)


def load_code(
    source: Source | Matrix,
    z: int | None = None,
    *,
    format: str | None = None,
    variable: str | None = None,
) -> Code:
    """The code of a parity-check file, a preset, a design file, an array or a sparse matrix.

    `z` is the block size of a base matrix, `format` the layout where that is in doubt, and
    `variable` the matrix in a file of several. `Code.reading` says what the reader chose.
    """
    return _start(source, z, format, variable)[0].code


def save(design: Design, path: Source, comment: str = "") -> None:
    """Write a design file that needs no other file. One that exists is replaced."""
    write_atomically(Path(path), to_toml(to_dict(design), comment))


def is_code_file(source: Source) -> bool:
    path = Path(source)
    return not is_preset(source) and path.suffix.lower() != ".toml" and path.exists()


def _start(
    source: Source | Matrix, z: int | None, format: str | None = None, variable: str | None = None
) -> tuple[Design, dict[str, Any]]:
    """The design that a source names and, for a design file, its settings."""
    settings: dict[str, Any] = {}
    if not isinstance(source, str | os.PathLike):
        code = source if isinstance(source, Code) else read_code_array(source, z, format)
        return design_for(code), settings
    path = Path(source)
    if is_code_file(source):
        return design_for(read_code_file(path, z, format, variable).code), settings
    if is_preset(source):
        design = preset(str(source))
    elif path.suffix.lower() == ".toml":
        design, settings = _from_file(path)
    else:
        hint = "check the path" if path.suffix or len(path.parts) > 1 else suggestion(str(source))
        raise InputError(f"{source}: no such preset or file: {hint}")
    if format or variable:
        raise InputError(
            f"{source} is no parity-check file, so --format and --variable do not apply: "
            "leave them out, or set format and variable under a design file's [code]"
        )
    if z is not None and not (design.code.circulants and design.code.circulants.z == z):
        raise InputError(f"Z = {z} is not that of {source}: Z goes with a base-matrix file")
    return design, settings


def _on_code(source: Source | Matrix, code: Code) -> Design:
    old, settings = _start(source, None)
    design = with_code(old, code)
    if not settings or code.fingerprint == old.code.fingerprint:
        return design
    # What a design file itself sets stays, as far as it can apply to another code.
    if settings.keys() & old.algorithm.schema.keys() and (own := old.algorithm.carried_to(code)):
        design = design.algorithm.with_rule(own)
    return replace(
        design,
        name=fitting_name(f"{old.name}-{code.name}"),
        hardware=replace(design.hardware, contexts=settings.get("hardware", {}).get("contexts")),
    )


def _from_file(path: Path) -> tuple[Design, dict[str, Any]]:
    settings, text = read_settings(path)
    try:
        return from_dict(settings, folder=path.parent, name=path.stem), settings
    except InputError as error:
        line = line_of(text, error.key) if isinstance(error, SettingError) else None
        raise InputError(f"{path}{f', line {line}' if line else ''}: {error}") from None


def _given(**values: object) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
