"""From a quasi-cyclic code to the words that encode it, exactly as `Code.encode` does."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from codegen.plan.encoder.elimination import Equation, combine, solve
from codegen.plan.encoder.peeling import BlockRow, Peeling, peelings
from codegen.plan.encoder.sharing import inline_sums, share_sums, terms_behind
from codegen.plan.encoder.words import Piece, Splice, Word, splice, total
from spec import Code, InputError
from spec.code import Circulants

MAX_GAP = 64
MAX_TERMS = 200_000
_ORDERS_TRIED = 6


def encoding_of(code: Code, blocks: Circulants, information: Word) -> Splice:
    """The bits as sent."""
    z, rows = blocks.z, [_block_row(row, blocks.z) for row in blocks.rows]
    # A further check on whole block columns is one more block row, of all-ones blocks.
    whole = [c for c in code.encoder_checks if set(Counter(k // z for k in c).values()) == {z}]
    rows += ({k // z: (1 << z) - 1 for k in check} for check in whole)
    cyclic = code
    if code.shortened or len(whole) < len(code.encoder_checks):
        cyclic = replace(code, shortened=(), encoder_checks=tuple(whole))

    # The free bits of a block column are always its first.
    free = Counter(k // z for k in cyclic.information_positions)
    given = _given_columns(code, cyclic.information_positions, z, information)
    parity = {column for column in range(blocks.columns) if not free[column]}
    mixed = sorted((column for column, bits in free.items() if bits < z), reverse=True)
    orders = peelings(rows, parity, mixed)
    if (gap := len(orders[0].gap)) > MAX_GAP:
        raise InputError(
            f"{code.name} gets no encoder: {gap} of its block columns cannot be found by "
            f"substitution, and the limit is {MAX_GAP}. Use a code with larger circulants or a "
            "triangular parity part"
        )

    def as_sent(order: Peeling) -> Splice:
        columns = _columns(rows, order, given, z)
        pieces = (Piece(columns[k // z], k % z, 1) for k in code.sent_positions)
        return inline_sums(splice([*pieces, Piece(None, 0, code.fill)]), z)

    sent = min(map(as_sent, orders[:_ORDERS_TRIED]), key=terms_behind)
    if (terms := terms_behind(sent)) > MAX_TERMS:
        raise InputError(
            f"{code.name} gets no encoder: it needs {terms:,} rotations, and the limit is "
            f"{MAX_TERMS:,}. Use a code whose parity part is closer to triangular"
        )
    return share_sums(sent, z)


def _block_row(circulants: Sequence[tuple[int, int]], z: int) -> BlockRow:
    row: BlockRow = {}
    for column, shift in circulants:
        row[column] = row.get(column, 0) ^ 1 << -shift % z
    return row


def _given_columns(
    code: Code, free: Sequence[int], z: int, information: Word
) -> dict[int, Word | None]:
    """The block columns that have bits at these positions, with zeros in their other positions."""

    def columns(bits: dict[int, Piece]) -> dict[int, Word | None]:
        zero = Piece(None, 0, 1)
        return {
            column: splice(bits.get(column * z + i, zero) for i in range(z))
            for column in dict.fromkeys(k // z for k in free)
        }

    bits = {k: Piece(information, i, 1) for i, k in enumerate(code.information_positions)}
    plain = columns(bits)
    # The other free bits are shortened, or fixed by a check that is not cyclic: each is a sum of
    # information bits, and so the first bit of a sum of rotated columns.
    for k in sorted(set(free) - bits.keys()):
        rotations = ((plain[j // z], 1 << -j % z) for j in _information_behind(code, k))
        bits[k] = Piece(total(rotations), 0, 1)
    return columns(bits)


def _information_behind(code: Code, position: int) -> list[int]:
    """The information positions whose sum is the bit at this parity position."""
    found, left = [], 1 << position
    while left:
        k = left.bit_length() - 1
        left ^= code.parity_equations.get(k, 1 << k)
        if k not in code.parity_equations:
            found.append(k)
    return found


def _columns(
    rows: Sequence[BlockRow], order: Peeling, given: dict[int, Word | None], z: int
) -> dict[int, Word | None]:
    """Every block column of the codeword."""
    unknown = {*order.gap, *(column for _, column in order.steps)}
    known_parts = [
        total((given[column], factor) for column, factor in row.items() if column not in unknown)
        for row in rows
    ]

    def substitute(found: dict[int, Equation]) -> list[Equation]:
        """Adds each other column to `found`, and returns the spare rows' equations."""

        def row_sum(index: int) -> Equation:
            others = ((found[c], factor) for c, factor in rows[index].items() if c in found)
            return combine(z, (Equation({}, known_parts[index]), 1), *others)

        for index, column in order.steps:
            undo_shift = 1 << -(rows[index][column].bit_length() - 1) % z
            found[column] = combine(z, (row_sum(index), undo_shift))
        return [row_sum(index) for index in order.spare_rows]

    # First in terms of the gap's columns, and once these are known, for good.
    spare = substitute({column: Equation({column: 1}, None) for column in order.gap})
    found = {c: Equation({}, word) for c, word in solve(spare, order.gap, given, z).items()}
    substitute(found)
    return given | {column: each.value for column, each in found.items()}
