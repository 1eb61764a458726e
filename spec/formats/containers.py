"""Opening a file. Its first bytes say how its numbers are stored, whatever its name."""

from pathlib import Path

from spec.formats.contents import Contents
from spec.formats.foreign import advice_for
from spec.formats.limits import MAX_ARRAY_BYTES, MAX_FILE_BYTES, check_count
from spec.formats.programs import is_program, read_program
from spec.formats.rows import has_blank_column, number_rows, without_comments
from spec.formats.sparse import MARKET_MARK, PCHK_MARK, read_market, read_pchk
from spec.formats.sums import cell_sizes, without_joints
from spec.support.errors import InputError
from spec.support.files import decode_text, read_bytes

_NOT_READ = {
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "a compressed file: unpack it first",
    (b"\x80G\0\0",): "Neal's generator matrix: give the .pchk file",
    (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5"): "a pickle, which is never loaded: use numpy.save",
    (b"\x89HDF",): "an HDF5 file, which is not read: save the matrix as .npy, or .mat with -v7",
    (b"\xd0\xcf\x11\xe0",): "a workbook: save the sheet as CSV",
}


def open_file(path: Path, variable: str | None) -> Contents:
    """NumPy is imported only for the files that need it."""
    data, source = read_bytes(path, MAX_ARRAY_BYTES), str(path)
    if data.startswith(b"\x93NUMPY"):
        from spec.formats.arrays import read_npy

        return read_npy(data, source)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        from spec.formats.arrays import read_npz

        return read_npz(data, source, variable)
    if is_mat(data, path.suffix):
        from spec.formats.matlab import read_mat

        return read_mat(data, source, variable)
    if data.startswith(PCHK_MARK):
        return read_pchk(data, source)
    for marks, message in _NOT_READ.items():
        if data.startswith(marks):
            raise InputError(f"{source}: {message}")
    check_count(len(data), MAX_FILE_BYTES, "bytes of text", source)
    return _open_text(decode_text(data, source), source, variable)


def is_mat(head: bytes, suffix: str) -> bool:
    # Version 4 has no mark, but starts with a small 32-bit number.
    is_version_4 = suffix.lower() == ".mat" and head[:4].count(0) >= 3
    return is_version_4 or head.startswith((b"MATLAB 5", b"MATLAB 7"))


def _open_text(text: str, source: str, variable: str | None) -> Contents:
    banner = text[:200].lstrip().partition("\n")[0]
    if text.count("\n# name: ") > 1:
        raise InputError(f"{source}: Octave's text form of several variables: save it with -v7")
    text = without_comments(text, source)
    if banner.lower().startswith(MARKET_MARK):
        return read_market(banner, number_rows(text, source), source)
    advice = advice_for(text)
    try:
        if is_program(text):
            return read_program(text, source, variable)._replace(advice=advice)
        if sizes := cell_sizes(text):
            return Contents(number_rows(without_joints(text), source), cell_sizes=sizes)
        rows = number_rows(text, source)
    except InputError:
        if advice and variable is None:
            raise InputError(f"{source}: {advice}") from None
        raise
    return Contents(rows, blank_column=has_blank_column(text), advice=advice)
