"""Weigh each stretch of letters in spaced text: as one word, as several, and with the one before.

A stretch ends at a mark, a digit or a capital within, unless a listed word spans that. What is
found here only tells how broken the line is, and what a by-pass costs. The search decides.
"""

import math

import numpy as np

from lattice.compiled import inner
from recognizer.text.characters import ATTACHED, LOWER, UPPER
from recognizer.text.survey.wordhood import (
    LONGEST_STRETCH,
    Wordhood,
    apart_cost,
    is_blocked,
    listed_cost,
    tail_cost,
    take,
    unknown_cost,
)
from recognizer.text.window import (
    APOSTROPHES,
    FRONT,
    JOINED,
    Window,
    cell_at,
    code_at,
    is_among,
    is_letter,
    kind_at,
)

_ZERO_WIDTH_SPACE = 0x200B
FUNCTION_WORD = 7.0
"""A word that costs less than this is one of the hundred or so commonest."""
_LONGEST_TAIL, _SHORTEST_FRONT = 5, 3
_COMMON = 11.0
"""No other account of a word is as cheap as this, so none is looked for."""


@inner
def chance(odds: float) -> float:
    return 1 / (1 + math.exp(-odds)) if odds > -30.0 else 0.0


@inner
def is_accent(window: Window, at: int) -> bool:
    """Whether a character belongs to the letter before it."""
    if kind_at(window, at) != ATTACHED:
        return False
    cell = cell_at(window, at)
    return bool(cell.erased or (cell.code > ord(" ") and cell.code != _ZERO_WIDTH_SPACE))


@inner
def letters_end(window: Window, at: int, end: int) -> int:
    while at < end and (is_letter(window, at) or is_accent(window, at)):
        at += 1
    return at


@inner
def weigh_stretches(words: Wordhood, window: Window, start: int, end: int) -> float:
    """Note what each stretch costs. Returns what they would gain, in all, by being split."""
    gain, at = 0.0, start
    while at < end:
        if not is_letter(window, at):
            at += 1
            continue
        stop = _stretch_end(words, window, at, end)
        if stop - at > LONGEST_STRETCH:
            return np.inf
        gain += max(_weigh(words, window, at, stop), 0.0)
        at = stop
    return gain


@inner
def _stretch_end(words: Wordhood, window: Window, start: int, end: int) -> int:
    stop = letters_end(window, start, end)
    if stop + 1 < end and is_among(code_at(window, stop), APOSTROPHES):
        further = letters_end(window, stop + 1, end)
        if further > stop + 1 and _is_listed(words, window, start, further):
            return further
    for at in range(start + 1, stop):
        if _is_hump(window, at, stop):
            return stop if _is_listed(words, window, start, stop) else at
    return stop


@inner
def _is_hump(window: Window, at: int, stop: int) -> bool:
    """As in parse|Http and HTTP|Response, but not in URLs."""
    if kind_at(window, at) != UPPER:
        return False
    is_word = at + 2 < stop and kind_at(window, at + 1) == kind_at(window, at + 2) == LOWER
    return is_word or kind_at(window, at - 1) == LOWER


@inner
def _is_listed(words: Wordhood, window: Window, start: int, end: int) -> bool:
    if end - start > LONGEST_STRETCH:
        return False
    take(words, window, start, end, 0)
    return listed_cost(words) < np.inf


@inner
def _weigh(words: Wordhood, window: Window, start: int, end: int) -> float:
    take(words, window, start, end, 0)
    listed, first = listed_cost(words), cell_at(window, start)
    for at in range(start, end):
        cell_at(window, at).listed, cell_at(window, at).length = listed, end - start
    first.opens, first.whole, first.cost[JOINED] = True, listed, np.inf
    if is_blocked(words):
        return np.inf
    if listed < _COMMON:
        return 0.0
    first.whole = unknown_cost(words, window, start, listed)
    first.gain = first.whole - apart_cost(words, first.whole)
    if listed == np.inf and words.count == end - start:
        _weigh_front(words, window, start)
    return float(first.gain)


@inner
def _weigh_front(words: Wordhood, window: Window, start: int) -> None:
    """An unknown word may have run into a function word: Gamwell|is."""
    first, count = cell_at(window, start), words.count
    best = first.whole
    for length in range(2, min(_LONGEST_TAIL, count - _SHORTEST_FRONT) + 1):
        words.count = count
        tail = tail_cost(words, length)
        if tail < FUNCTION_WORD:
            words.count = count - length
            front = unknown_cost(words, window, start, best - tail + 1)
            if front + tail < best:
                best, first.front, first.cost[FRONT] = front + tail, words.count, front


@inner
def weigh_join(words: Wordhood, window: Window, space: int) -> float:
    """What the stretches on either side of a space would gain by being one."""
    left, right = cell_at(window, space - 1), cell_at(window, space + 1)
    if left.length == 0 or not right.opens:
        return -np.inf
    start = space - left.length
    left = cell_at(window, start)
    take(words, window, start, space, 0)
    take(words, window, space + 1, space + 1 + right.length, words.count)
    joined = listed_cost(words)
    apart = left.whole + right.whole
    if min(joined, max(left.listed, right.listed)) > _COMMON - 2 and not is_blocked(words):
        unknown = unknown_cost(words, window, start, min(joined, apart))
        if unknown < min(joined, apart):
            left.cost[JOINED] = joined = unknown
    return float(apart - joined)
