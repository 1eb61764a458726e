"""Systematic encoding for any parity-check matrix, 64 frames to a machine word.

Most parity bits follow from one sparse check each, once a few have been guessed. So the encoder
guesses zeros, corrects the guesses from the checks that are left over, and solves again
(Richardson and Urbanke's method). Only the correction is dense.
"""

import heapq
from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import xor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ref.arrays import Array, as_rows
from ref.link.unsent import as_sent
from spec import Code, Design, InputError, gf2

_Step = tuple[int, Sequence[int]]


class Program(NamedTuple):
    """Step s sets word `targets[s]` to the sum of the words `terms[starts[s] : starts[s + 1]]`.

    The first n of the `word_count` words are the codeword's bits, and the others are scratch.
    """

    word_count: int
    targets: Array
    starts: Array
    terms: Array


@lru_cache(maxsize=4)
def program(code: Code) -> Program:
    checks = (*((k,) for k in code.shortened), *code.checks, *code.encoder_checks)
    solved, guessed, left_over = _peeled(checks, set(range(code.n)) - {*code.information_positions})
    # For each bit, the guesses that it depends on, as a mask.
    depends = [0] * code.n
    for index, bit in enumerate(guessed):
        depends[bit] = 1 << index

    def of_sum(bits: Sequence[int]) -> int:
        return reduce(xor, (depends[k] for k in bits), 0)

    for bit, others in solved:
        depends[bit] = of_sum(others)
    left_over = [check for check in left_over if of_sum(check)]
    # A row has a bit for the sum of each such check, and above them one for each guess.
    words = np.array([*range(code.n, code.n + len(left_over)), *guessed], np.int32)
    rows = (of_sum(check) << len(left_over) | 1 << i for i, check in enumerate(left_over))
    steps: list[_Step] = [(bit, ()) for bit in guessed] + solved
    steps += enumerate(left_over, code.n)
    for pivot, row in gf2.echelon(rows).items():
        if pivot >= len(left_over):
            steps.append((words[pivot], words[_ones(row)[:-1]].tolist()))
    steps += (step for step in solved if depends[step[0]])
    return Program(
        code.n + len(left_over),
        np.array([target for target, _ in steps], np.int32),
        np.cumsum([0, *(len(terms) for _, terms in steps)], dtype=np.int64),
        np.fromiter((word for _, terms in steps for word in terms), np.int32),
    )


def _peeled(
    checks: Sequence[Sequence[int]], unknown: set[int]
) -> tuple[list[_Step], list[int], list[Sequence[int]]]:
    """The bits that a check gives, in order; the bits that are guessed; and the unused checks."""
    open_bits = [unknown.intersection(check) for check in checks]
    checks_of: dict[int, list[int]] = {bit: [] for bit in unknown}
    for i, bits in enumerate(open_bits):
        for bit in bits:
            checks_of[bit].append(i)
    queue = sorted((len(bits), i) for i, bits in enumerate(open_bits))
    solved: list[_Step] = []
    guessed, unused = [], dict(enumerate(checks))
    while queue:
        count, i = heapq.heappop(queue)
        if not count or count != len(open_bits[i]):
            continue
        bit = max(open_bits[i], key=lambda k: (len(checks_of[k]), k))
        if count == 1:
            solved.append((bit, [k for k in unused.pop(i) if k != bit]))
        else:
            guessed.append(bit)
        for j in checks_of[bit]:
            open_bits[j].remove(bit)
            heapq.heappush(queue, (len(open_bits[j]), j))
    return solved, guessed, list(unused.values())


def _ones(mask: int) -> Array:
    data = np.frombuffer(mask.to_bytes(mask.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(data, bitorder="little"))


def with_parity(code: Code, bits: Array) -> Array:
    """From an array with a row per bit and frames packed along it. Its parity rows are ignored."""
    word_count, targets, starts, terms = program(code)
    words = np.pad(bits, ((0, word_count - code.n), (0, 0)))
    for target, start, end in zip(targets, starts[:-1], starts[1:], strict=True):
        words[target] = np.bitwise_xor.reduce(words[terms[start:end]])
    return words[: code.n]


def encode(
    design: Design, information: ArrayLike, *, mode: int | str = 0, whole: bool = False
) -> Array:
    """The bits as sent, for each row of k information bits.

    With `whole`, the whole codeword, which holds them at `code.information_positions`. The two
    differ only for a code with punctured, shortened or fill bits.
    """
    code = design.in_mode(mode).code
    rows = as_rows(information, code.k, "information bits")
    stray = np.argwhere((rows != 0) & (rows != 1))
    if len(stray):
        row, column = stray[0]
        raise InputError(f"the value at index [{row}, {column}] is {rows[row, column]}: use 0 or 1")
    words = np.zeros((code.n, -(-len(rows) // 8)), np.uint8)
    words[list(code.information_positions)] = np.packbits(rows.T != 0, axis=1)
    codewords = np.unpackbits(with_parity(code, words), axis=1, count=len(rows)).T
    return np.ascontiguousarray(codewords if whole else as_sent(code, codewords))
