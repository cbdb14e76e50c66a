"""The gaps of spaced text on which words have no say: beside marks and digits, before a capital.

Each kind has its log odds of being wrong in a line that is otherwise right. A line that is seen to
be broken adds to those.
"""

import numpy as np

from lattice.compiled import Struct, inner, real
from recognizer.text.characters import DIGIT, LOWER, NEWLINE, STANDING, UPPER
from recognizer.text.survey.stretches import FUNCTION_WORD
from recognizer.text.window import (
    APOSTROPHES,
    Window,
    cell_at,
    code_at,
    is_alphanumeric,
    is_among,
    is_blank,
    is_letter,
    kind_at,
    one_of,
)

_PLAIN_WORD = 12.0  # the cost up to which a word counts as one that anyone knows
_NEVER = -np.inf
_COMMA, _DOT, _HYPHEN, _COLON, _SEMICOLON = one_of(",.-:;")
_OPENING, _CLOSING = one_of("([“"), one_of(")]”")
_STOPS = one_of(",.;:?!)]”")
_QUOTES, _SQUARE, _ENDINGS = one_of("\"'"), one_of("[]"), one_of("st")
_WITHIN_WORDS = one_of("-/~\\")  # a scan puts the last two for letters that it cannot read
_ORDINALS = tuple(ord(first) << 8 | ord(last) for first, last in ("st", "nd", "rd", "th"))
_LONGEST_NUMBER = 4  # digits that are put together; rows of numbers are common


class Leanings(Struct):
    # A space that is there.
    before_comma = real()  # so , then
    before_dot = real()  # the end .
    before_stop = real()  # why ?
    before_ending = real()  # don 't
    in_bracket = real()  # ( so )
    in_square_bracket = real()
    after_hyphen = real()  # well- known
    by_hyphen = real()  # pre- and, well -known
    by_mark = real()  # c o n - s i d e r
    in_year = real()  # 19 83
    in_ordinal = real()  # 29 th
    in_number = real()  # 1 2
    # A gap without one.
    function_hump = real()  # ofCanada
    lower_hump = real()  # visitedCanada
    hump = real()  # WorldHeritage
    after_acronym = real()  # BBCand
    before_initial = real()  # TobiasC
    after_letter = real()  # aMinnesota
    short_hump = real()  # mL
    function_number = real()  # in1990
    long_word_number = real()  # July19
    word_number = real()  # May19
    after_comma = real()  # so,then
    after_odd_comma = real()  # 1990,then
    after_sentence = real()  # ended.The
    after_dot = real()  # St.Louis
    after_bracket = real()  # (so)then
    before_bracket = real()  # mother(born
    before_quote = real()  # named"Big


@inner
def false_space_odds(leanings: Leanings, window: Window, space: int) -> float:
    """For a single space between two characters."""
    before, after = code_at(window, space - 1), code_at(window, space + 1)
    if is_among(after, _STOPS):
        ends_word = is_alphanumeric(window, space - 1) or is_among(before, _CLOSING)
        return _before_stop(leanings, window, space + 1) if ends_word else _NEVER
    if is_among(before, _OPENING):
        is_bare = is_blank(window, space - 2) and _opens_word(window, space + 1)
        return _in_bracket(leanings, before) if is_bare else _NEVER
    if is_among(after, APOSTROPHES) and is_letter(window, space - 1):
        is_ending = is_among(code_at(window, space + 2), _ENDINGS) and is_blank(window, space + 3)
        return leanings.before_ending if is_ending else _NEVER
    if before == _HYPHEN and is_letter(window, space - 2) and is_letter(window, space + 1):
        hangs = cell_at(window, space + 1).listed < FUNCTION_WORD
        return leanings.by_hyphen if hangs else leanings.after_hyphen
    if after == _HYPHEN and is_letter(window, space - 1) and is_letter(window, space + 2):
        return leanings.by_hyphen
    if kind_at(window, space - 1) == kind_at(window, space + 1) == DIGIT:
        return _between_digits(leanings, window, space)
    if kind_at(window, space - 1) == DIGIT and _is_ordinal_ending(window, space + 1):
        return leanings.in_ordinal
    is_mark_first = is_among(before, _WITHIN_WORDS) and is_letter(window, space + 1)
    is_mark_last = is_among(after, _WITHIN_WORDS) and is_letter(window, space - 1)
    return leanings.by_mark if is_mark_first or is_mark_last else _NEVER


@inner
def _is_ordinal_ending(window: Window, at: int) -> bool:
    pair = code_at(window, at) << 8 | code_at(window, at + 1)
    return cell_at(window, at).length == 2 and is_among(pair, _ORDINALS)


@inner
def _in_bracket(leanings: Leanings, code: int) -> float:
    return leanings.in_square_bracket if is_among(code, _SQUARE) else leanings.in_bracket


@inner
def _opens_word(window: Window, at: int) -> bool:
    return is_alphanumeric(window, at + is_among(code_at(window, at), _QUOTES))


@inner
def _before_stop(leanings: Leanings, window: Window, at: int) -> float:
    code, following = code_at(window, at), code_at(window, at + 1)
    if kind_at(window, at) == STANDING:  # as a colon does in French
        return _NEVER
    if is_among(code, _CLOSING):
        return _NEVER if is_alphanumeric(window, at + 1) else _in_bracket(leanings, code)
    if code == _COMMA or code == _DOT:  # noqa: SIM109 (numba would build a tuple)
        if is_blank(window, at + 1) or is_among(following, _CLOSING + _QUOTES):
            return leanings.before_comma if code == _COMMA else leanings.before_dot
        return _NEVER
    return leanings.before_stop if is_blank(window, at + 1) else _NEVER  # :) is a face


@inner
def _between_digits(leanings: Leanings, window: Window, space: int) -> float:
    start, end = space - 1, space + 1
    while kind_at(window, start - 1) == DIGIT and space - start <= _LONGEST_NUMBER:
        start -= 1
    while kind_at(window, end) == DIGIT and end - space <= _LONGEST_NUMBER:
        end += 1
    goes_on = _leads_to_digit(window, start - 1, -1) or _leads_to_digit(window, end, 1)
    if goes_on or end - start - 1 > _LONGEST_NUMBER:
        return _NEVER
    is_year = end - start - 1 == _LONGEST_NUMBER and code_at(window, start) <= ord("2")
    return leanings.in_year if is_year else leanings.in_number


@inner
def _leads_to_digit(window: Window, at: int, step: int) -> bool:
    """As in a time, a decimal or a row of numbers. A range of years is none of them."""
    links = kind_at(window, at) != NEWLINE and code_at(window, at) != ord("–")
    return links and kind_at(window, at + step) == DIGIT


@inner
def missing_space_odds(leanings: Leanings, window: Window, at: int, restyles: bool) -> float:
    """For the gap before a character within a run. `restyles` lets one beside a mark count."""
    left, right = cell_at(window, at - 1), cell_at(window, at)
    if left.length and right.opens:
        return _at_hump(leanings, window, at)
    if left.length and right.kind == DIGIT:
        is_code = left.kind == UPPER or (
            left.length < 4 and not is_blank(window, at - left.length - 1)
        )
        return _NEVER if is_code else _by_number(leanings, left.listed, left.length)
    if left.kind == DIGIT and right.opens:
        return _by_number(leanings, right.listed, right.length)
    if not restyles:
        return _NEVER
    if left.length > 1 and left.kind == LOWER and is_alphanumeric(window, at + 1):
        if right.code == ord("(") and left.length > 2 and code_at(window, at + 2) != ord(")"):
            return leanings.before_bracket
        if right.code == ord('"') or right.code == ord("“"):
            return leanings.before_quote if left.listed < _PLAIN_WORD else _NEVER
    if is_alphanumeric(window, at) and not is_blank(window, at - 2):
        return _after_mark(leanings, window, at)
    return _NEVER


@inner
def _at_hump(leanings: Leanings, window: Window, at: int) -> float:
    left, right = cell_at(window, at - 1), cell_at(window, at)
    if right.kind == LOWER:
        return leanings.after_acronym
    is_lower = kind_at(window, at - left.length) == LOWER
    if left.kind == LOWER and left.listed < FUNCTION_WORD and left.length > 1:
        return leanings.function_hump if is_lower and right.length > 1 else leanings.lower_hump
    if left.length < 3:
        return leanings.after_letter if right.length > 3 else leanings.short_hump
    if right.length < 3:
        return leanings.before_initial if left.listed < np.inf else leanings.short_hump
    return leanings.lower_hump if is_lower else leanings.hump


@inner
def _by_number(leanings: Leanings, listed: float, length: int) -> float:
    if listed < FUNCTION_WORD and length > 1:
        return leanings.function_number
    if listed > _PLAIN_WORD or length < 3:
        return _NEVER
    return leanings.long_word_number if length > 3 else leanings.word_number


@inner
def _after_mark(leanings: Leanings, window: Window, at: int) -> float:
    mark, left, right = code_at(window, at - 1), cell_at(window, at - 2), cell_at(window, at)
    is_word = right.length > 1 and (right.listed < _PLAIN_WORD or right.length > 3)
    if mark == _COMMA or mark == _SEMICOLON:  # noqa: SIM109
        if is_word and (left.length > 1 or right.listed < FUNCTION_WORD) and mark == _COMMA:
            return leanings.after_comma
        is_odd = (is_word and left.length != 1) or left.length > 2
        return leanings.after_odd_comma if is_odd else _NEVER
    if mark == _DOT or mark == _COLON:  # noqa: SIM109
        if right.kind != UPPER or kind_at(window, at + 1) != LOWER:
            return _NEVER
        is_sentence = right.listed < FUNCTION_WORD and left.length > 2
        return leanings.after_sentence if is_sentence else leanings.after_dot
    return leanings.after_bracket if mark == ord(")") and is_word else _NEVER
