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
    take,
    unknown_cost,
)
from recognizer.text.window import (
    APOSTROPHES,
    JOINED,
    Window,
    cell_at,
    code_at,
    is_among,
    is_letter,
    kind_at,
    one_of,
)

_ZERO_WIDTH_SPACE = 0x200B
FUNCTION_WORD = 7.0
"""A word that costs less than this is one of the hundred or so commonest."""
_NUMERALS = one_of("ivx")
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
            if _is_listed(words, window, start, stop):
                return stop
            return at + (
                kind_at(window, at - 1) == UPPER and _ends_acronym(words, window, at, stop)
            )
    return stop


@inner
def _is_hump(window: Window, at: int, stop: int) -> bool:
    """As in parse|Http and HTTP|Response, but not in URLs."""
    if kind_at(window, at) != UPPER:
        return False
    is_word = at + 2 < stop and kind_at(window, at + 1) == kind_at(window, at + 2) == LOWER
    return is_word or kind_at(window, at - 1) == LOWER


@inner
def _ends_acronym(words: Wordhood, window: Window, capital: int, stop: int) -> bool:
    """Whether a word is likelier without the capital before it: BBC|and, but HTTP|Response."""
    stop = min(stop, capital + LONGEST_STRETCH)
    take(words, window, capital, stop, 0)
    with_capital = listed_cost(words)
    take(words, window, capital + 1, stop, 0)
    return listed_cost(words) < min(with_capital, _COMMON)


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
    is_numeral = _is_numeral(window, start, end)
    first.whole = _COMMON if is_numeral else unknown_cost(words, window, start, listed)
    first.gain = first.whole - apart_cost(words, first.whole)
    return float(first.gain)


@inner
def _is_numeral(window: Window, start: int, end: int) -> bool:
    """Small Roman numerals, as in (ii), are common, though word lists may lack them."""
    for at in range(start, end):
        if not is_among(code_at(window, at), _NUMERALS):
            return False
    return end - start > 1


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
