"""Fewer rotations for the same words. Both steps change the graph in place."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from codegen.plan.encoder import polynomials as poly
from codegen.plan.encoder.words import Splice, Sum, Word, words_behind

# A shared pair costs its own two rotations, and a wait or a copy before it can be rotated.
_FEWEST_USES = 4
_WORDS_COMPARED = 8
_PAIRS_COUNTED = 4

Pair = tuple[Word, Word, int]  # a + x^distance b


def terms_behind(sent: Word) -> int:
    return sum(_rotations(word.terms) for word in words_behind(sent) if isinstance(word, Sum))


def inline_sums(sent: Splice, z: int) -> Splice:
    """Merges a sum into those that use it, wherever that takes no more rotations."""
    words = words_behind(sent)
    uses = Counter(source for word in words for source in word.sources())
    for word in words:
        if not isinstance(word, Sum):
            continue
        for inner in list(word.terms):
            if not isinstance(inner, Sum) or inner not in word.terms:
                continue
            merged = dict(word.terms)
            times = merged.pop(inner)
            for source, factor in inner.terms.items():
                merged[source] = merged.get(source, 0) ^ poly.cyclic_product(factor, times, z)
            saved = _rotations(inner.terms) if uses[inner] == 1 else 0
            if _rotations(inner.terms) == 1 or (
                saved and _rotations(merged) < _rotations(word.terms) + saved
            ):
                uses.update(() if saved else inner.terms.keys())
                word.terms = {source: factor for source, factor in merged.items() if factor}
    return sent


def share_sums(sent: Splice, z: int) -> Splice:
    """In a long sum, a pair of terms often recurs at other rotations. It is then added up once."""
    for word in words_behind(sent):
        while isinstance(word, Sum) and _rotations(word.terms) >= 2 * _FEWEST_USES:
            matches = {pair: _matches(word.terms, pair, z) for pair in _likely_pairs(word.terms, z)}
            pair = max(matches, key=lambda each: matches[each].bit_count(), default=None)
            if pair is None or matches[pair].bit_count() < _FEWEST_USES:
                break
            (a, b, distance), shared = pair, Sum({pair[0]: 1})
            shared.terms[b] = shared.terms.get(b, 0) ^ 1 << distance
            word.terms[a] ^= matches[pair]
            word.terms[b] ^= poly.cyclic_product(matches[pair], 1 << distance, z)
            word.terms = {w: f for w, f in word.terms.items() if f} | {shared: matches[pair]}
    return sent


def _rotations(terms: dict[Word, int]) -> int:
    return sum(factor.bit_count() for factor in terms.values())


def _likely_pairs(terms: dict[Word, int], z: int) -> Iterator[Pair]:
    """By the cyclic correlations of the densest polynomials."""
    dense = (word for word in terms if terms[word].bit_count() >= _FEWEST_USES)
    words = sorted(dense, key=lambda word: -terms[word].bit_count())[:_WORDS_COMPARED]
    ones = np.zeros((len(words), z))
    for row, word in zip(ones, words, strict=True):
        row[poly.exponents(terms[word])] = 1
    spectra = np.fft.rfft(ones)
    counts = np.rint(np.fft.irfft(spectra.conj()[:, None] * spectra, z))
    for a in range(len(words)):
        counts[a, :a] = counts[a, a, 0] = counts[a, a, z // 2 + 1 :] = 0
        # Within one polynomial the pairs overlap, and only some of them can be taken.
        counts[a, a] /= 1 + ones[a].mean()
    for index in np.argsort(-counts, axis=None, kind="stable")[:_PAIRS_COUNTED]:
        a, b, distance = map(int, np.unravel_index(index, counts.shape))
        if counts[a, b, distance]:
            yield words[a], words[b], distance


def _matches(terms: dict[Word, int], pair: Pair, z: int) -> int:
    """The rotations at which the pair occurs, with no term used twice."""
    a, b, distance = pair
    found = terms[a] & poly.cyclic_product(terms[b], 1 << -distance % z, z)
    if a is b:
        used = 0
        for e in poly.exponents(found):
            both = 1 << e | 1 << (e + distance) % z
            if used & both:
                found ^= 1 << e
            else:
                used |= both
    return found
