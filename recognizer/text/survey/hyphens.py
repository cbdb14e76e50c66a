"""Join the words that a hyphen at the end of a line has broken.

The break is erased, and the hyphen with it unless the two halves are likelier as a compound:
algo-/rithm, but well-/known. Where lines have been run together, a space stands for the break.
"""

import numpy as np

from lattice.compiled import inner, kernel
from recognizer.text.characters import ATTACHED, LOWER, NEWLINE, SPACE, UPPER
from recognizer.text.survey.stretches import is_accent, letters_end
from recognizer.text.survey.wordhood import Wordhood, apart_cost, listed_cost, take, unknown_cost
from recognizer.text.window import Window, cell_at, code_at, is_among, is_letter, kind_at, one_of

_SOFT_HYPHEN = 0xAD
_HYPHENS = one_of("-‐\xad")
_WIDEST_BREAK = 64  # characters of white space
_HALF = 24  # the most letters of each half that are looked at
_HYPHEN_COST = 1.0  # so that a tie goes to one word, which a line-end hyphen mostly stands in
_UNSPACED_COST = 4.0  # more than that, or to-/gether would be as cheap with its hyphen
_CONJUNCTION = 6.5
"""A word as cheap as this may follow a hanging hyphen: pre- and post-war."""


@kernel
def join_broken(words: Wordhood, window: Window, start: int, is_final: bool) -> int:
    """Returns the position up to which the text is settled."""
    for at in range(start, window.end):
        if not is_among(code_at(window, at), _HYPHENS):
            continue
        if not (is_letter(window, at - 1) or is_accent(window, at - 1)):
            continue
        right, breaks = _past_break(window, at + 1)
        end = letters_end(window, right, min(right + _HALF, window.end))
        if end == window.end and not is_final:
            return at
        if right > at + 1 and breaks <= 1 and is_letter(window, right):
            _join(words, window, at, right, end)
    return int(window.end)


@inner
def _past_break(window: Window, start: int) -> tuple[int, int]:
    """The end of the white space at `start`, and how many lines end in it."""
    at, breaks = start, 0
    while at < min(start + _WIDEST_BREAK, window.end) and SPACE <= kind_at(window, at) <= NEWLINE:
        is_pair = code_at(window, at - 1) == ord("\r") and code_at(window, at) == ord("\n")
        breaks += kind_at(window, at) == NEWLINE and not is_pair
        at += 1
    # Without a line's end, only a single space can stand for one.
    return (at, breaks) if breaks or at == window.end or at == start + 1 else (start, 0)


@inner
def _join(words: Wordhood, window: Window, hyphen: int, right: int, end: int) -> None:
    left = hyphen
    while hyphen - left < _HALF and (is_letter(window, left - 1) or is_accent(window, left - 1)):
        left -= 1
    take(words, window, left, hyphen, 0)
    first = _cost(words, window, left)
    take(words, window, right, end, words.count)
    joined, is_listed = _cost(words, window, left), listed_cost(words) < np.inf
    take(words, window, right, end, 0)
    second = _cost(words, window, right)
    is_name = kind_at(window, hyphen - 1) == LOWER and kind_at(window, right) == UPPER
    is_word = joined < first + second + _HYPHEN_COST and not is_name
    may_hang = second < _CONJUNCTION and code_at(window, end) != ord("-")
    is_soft = code_at(window, hyphen) == _SOFT_HYPHEN
    is_mid_line = right == hyphen + 2 and kind_at(window, hyphen + 1) == SPACE
    if is_soft or (is_word and (is_listed or not may_hang)):
        _erase(window, hyphen, right)
    elif not (may_hang or is_mid_line):
        _erase(window, hyphen + 1, right)


@inner
def _cost(words: Wordhood, window: Window, start: int) -> float:
    """Of the letters in hand. As several words too, since the text may lack its spaces."""
    as_one = unknown_cost(words, window, start, listed_cost(words))
    return apart_cost(words, as_one - _UNSPACED_COST) + _UNSPACED_COST


@inner
def _erase(window: Window, start: int, end: int) -> None:
    for at in range(start, end):
        cell_at(window, at).kind, cell_at(window, at).erased = ATTACHED, True
