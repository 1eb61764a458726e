"""Layouts that are not read, but are known well enough to say what to do with them."""

import re

_SEPARATOR = r"[ \t]*+[,; \t][ \t]*+"
_EIGHT_SHIFTS = rf"(?:{_SEPARATOR}\d{{1,3}}+){{8}}[,; \t]*+\n"
_ADVICE = {
    r"^ *+sm_array *+:": (
        "a code definition for AMD's SD-FEC, in YAML, which is not read: write the shifts of "
        "sm_array as a table, with -1 for an empty block, and give its p as --z"
    ),
    r"(?i)\b(?:col|row|ind)_?ptrs?+\b": (
        "a compressed sparse matrix, with row or column pointers, which is not read from text: "
        "build it in SciPy and save it with scipy.sparse.save_npz, or write an alist"
    ),
    # The first four entries of block row 0, whose number may be written only once.
    rf"^[ \t]*+0{_SEPARATOR}\d\d?+{_EIGHT_SHIFTS}(?:0?+{_SEPARATOR}\d\d?+{_EIGHT_SHIFTS}){{3}}": (
        "a base graph in the layout of 5G NR (3GPP TS 38.212), with a shift for each lifting set, "
        "which is not read: use the preset nr-bg1-Z or nr-bg2-Z, or write one set's shifts, "
        "modulo Z, as a table"
    ),
}
_EXAMINED = 1 << 20


def advice_for(text: str) -> str | None:
    """For a text that could not be read. These marks are too weak to refuse one that could."""
    head = text[:_EXAMINED] + "\n"
    return next((say for mark, say in _ADVICE.items() if re.search(mark, head, re.M)), None)
