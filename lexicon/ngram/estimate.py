"""Estimate a smoothed back-off model from sentences or from n-gram counts.

Each order gives up a discount from every count, and shares what it frees among all words by the
order below (interpolation). Sentences get modified Kneser-Ney (Chen and Goodman, 1998), in which a
lower order counts the different words seen before an n-gram. Lists of counts are usually cut off
at some frequency, which spoils that statistic, so there each order keeps its own counts.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.errors import LexchartError
from lexicon.ngram.listing import (
    MAX_ORDER,
    NEVER,
    SENTENCE_END,
    SENTENCE_START,
    Grams,
    Listing,
    distinct_rows,
)

_START, _END = 0, 1
_USUAL_DISCOUNTS = np.array([0, 0.5, 1, 1.5])  # for counts of 0, 1, 2, and 3 or more


class _Counts(NamedTuple):
    """Distinct n-grams of one order, sorted."""

    ids: NDArray[np.int32]
    counts: NDArray[np.float64]


def from_sentences(
    sentences: Iterable[Sequence[str]], order: int = 3, vocabulary: Iterable[str] = ()
) -> Listing:
    """Words of ``vocabulary`` get a probability even if no sentence has them."""
    _check_order(order)
    numbers = _numbering()
    running = array("i")
    for sentence in sentences:
        ids = [number for word in sentence if (number := numbers[word]) > _END]
        if ids:
            running.extend((_START, *ids, _END))
    if not running:
        raise LexchartError("there are no words to learn from")
    words = _words(numbers, vocabulary)
    text = np.frombuffer(running, np.int32)
    levels: list[_Counts] = []
    for size in range(order, 0, -1):
        if levels:
            opening = _windows(text, size, np.flatnonzero(text == _START))
            rows = np.concatenate([levels[0].ids[:, 1:], opening])
        else:
            rows = _windows(text, size, np.arange(len(text)))
        levels.insert(0, _tally(rows, np.ones(len(rows))))
    levels[0] = _for_every_word(levels[0], len(words))
    return _interpolate(words, levels, complete=True)


def from_counts(counts: Mapping[tuple[str, ...], float], vocabulary: Iterable[str] = ()) -> Listing:
    """``counts`` may mix orders, and may be frequencies on any scale."""
    numbers = _numbering()
    by_order: defaultdict[int, dict[tuple[int, ...], float]] = defaultdict(dict)
    for gram, times in counts.items():
        if SENTENCE_START not in gram[1:] and SENTENCE_END not in gram[:-1]:
            by_order[len(gram)][tuple(numbers[word] for word in gram)] = times
    smallest = min(
        (times for level in by_order.values() for times in level.values() if times > 0), default=0
    )
    if not smallest:
        raise LexchartError("there are no words with a count above 0")
    _check_order(max(by_order))
    words = _words(numbers, vocabulary)
    levels: list[_Counts] = []
    for size in range(max(by_order), 0, -1):
        ids = np.array(list(by_order[size]), np.int32).reshape(-1, size)
        given = _tally(ids, np.array(list(by_order[size].values())) / min(smallest, 1))
        levels.insert(0, _with_parts_of(levels[0], given) if levels else given)
    levels[0] = _for_every_word(levels[0], len(words))
    if not levels[0].counts[_END]:
        levels[0].counts[_END] = levels[0].counts.sum() / 20  # a usual length for a sentence
    return _interpolate(words, levels, complete=False)


def _check_order(order: int) -> None:
    if not 1 <= order <= MAX_ORDER:
        raise LexchartError(f"the order of an n-gram model must be from 1 to {MAX_ORDER}")


def _numbering() -> defaultdict[str, int]:
    return defaultdict(count(_END + 1).__next__, {SENTENCE_START: _START, SENTENCE_END: _END})


def _words(numbers: Mapping[str, int], vocabulary: Iterable[str]) -> list[str]:
    return list(dict.fromkeys([*numbers, *vocabulary]))


def _windows(text: NDArray[np.int32], size: int, starts: NDArray[np.intp]) -> NDArray[np.int32]:
    """The n-grams at ``starts`` that stay within their sentence."""
    if size > len(text):
        return np.zeros((0, size), np.int32)
    rows = np.lib.stride_tricks.sliding_window_view(text, size)[starts[starts + size <= len(text)]]
    within: NDArray[np.int32] = rows[(rows[:, :-1] != _END).all(axis=1)]
    return within


def _tally(rows: NDArray[np.int32], weights: NDArray[np.float64]) -> _Counts:
    firsts, kinds = distinct_rows(rows)
    return _Counts(rows[firsts], np.bincount(kinds, weights, len(firsts)).astype(np.float64))


def _with_parts_of(longer: _Counts, given: _Counts) -> _Counts:
    """An n-gram occurs at least as often as the longer ones that begin, or end, with it."""
    parts = [
        given,
        *(_tally(ids, longer.counts) for ids in (longer.ids[:, :-1], longer.ids[:, 1:])),
    ]
    ids = np.concatenate([part.ids for part in parts])
    firsts, kinds = distinct_rows(ids)
    counts = np.zeros(len(firsts))
    np.maximum.at(counts, kinds, np.concatenate([part.counts for part in parts]))
    return _Counts(ids[firsts], counts)


def _for_every_word(seen: _Counts, size: int) -> _Counts:
    counts = np.zeros(size)
    counts[seen.ids[:, 0]] = seen.counts
    return _Counts(np.arange(size, dtype=np.int32).reshape(-1, 1), counts)


def _interpolate(words: list[str], levels: list[_Counts], complete: bool) -> Listing:
    """``complete`` says that no n-gram has been left out for being rare."""
    counts = levels[0].counts.copy()
    counts[_START] = 0  # it is given, never predicted
    kept = counts - _discounts(counts)
    below = (kept + (counts.sum() - kept.sum()) / (len(words) - 1)) / counts.sum()
    below[_START] = 0
    orders = [Grams(levels[0].ids, _log10(below), np.zeros(len(words), np.float32))]
    for shorter, level in pairwise(levels):
        if not len(level.ids):
            break
        size = len(shorter.ids)
        context = _find(shorter.ids, level.ids[:, :-1])
        total = np.bincount(context, level.counts, size)
        if not complete:
            total = np.maximum(total, shorter.counts)  # what was cut off goes to the order below
        total = np.maximum(total, 1e-30)
        kept = level.counts - _discounts(level.counts)
        freed = np.maximum(1 - np.bincount(context, kept, size) / total, 1e-30)
        below = kept / total[context] + freed[context] * below[_find(shorter.ids, level.ids[:, 1:])]
        orders[-1].backoff[:] = _log10(freed)
        orders.append(Grams(level.ids, _log10(below), np.zeros(len(below), np.float32)))
    return Listing(words, orders)


def _discounts(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    """What each count gives up, judged from how many n-grams occur one to four times."""
    classes = np.minimum(counts, 5).astype(np.intp)
    occurring = np.bincount(classes, minlength=6)[1:5]
    discounts = _USUAL_DISCOUNTS
    if occurring.all():
        times = np.arange(1, 4)
        ratio = occurring[0] / (occurring[0] + 2 * occurring[1])
        estimated = times - (times + 1) * ratio * occurring[1:] / occurring[:-1]
        if (estimated > 0).all():
            discounts = np.concatenate([[0], estimated])
    return discounts[np.minimum(classes, 3)]


def _find(table: NDArray[np.int32], rows: NDArray[np.int32]) -> NDArray[np.intp]:
    """The index in ``table`` of each of ``rows``, all of which it has."""
    firsts, kinds = distinct_rows(np.concatenate([table, rows]))
    return firsts[kinds[len(table) :]]


def _log10(probabilities: NDArray[np.float64]) -> NDArray[np.float32]:
    return np.log10(np.maximum(probabilities, 10**NEVER)).astype(np.float32)
