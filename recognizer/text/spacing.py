"""Turn the search's words into spaces.

To the search a mark is a word like any other. Here each word says whether it wants a space before
it and after it, and a space goes in only where both sides want one. The text itself is copied,
never rebuilt from the words, so nothing but spaces can change.
"""

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel
from recognizer.search.chart import USER, WORD, Record
from recognizer.text.characters import (
    ATTACHED,
    CLOSING,
    CONTEXTUAL,
    DIGIT,
    JOINING,
    LOWER,
    NEWLINE,
    OPENING,
    SPACE,
    UPPER,
    WITHIN,
)

NEITHER, BEFORE, AFTER, BOTH = 0, 1, 2, 3
LOOK_BACK = 4
"""How many characters before the pen the window must keep."""

PEN = np.dtype(
    [
        ("position", np.int64),  # everything before it has been written
        ("wants_space", np.bool_),  # the last word would take one after it
        ("last_length", np.int32),
        ("earlier_length", np.int32),  # of the word before the last
        ("in_double", np.bool_),  # a straight double quote is open
        ("in_single", np.bool_),
    ],
    align=True,
)


class Window(Struct):
    """The stretch of text that is in play, and room for what is written from it."""

    codes = array(np.uint32)
    kinds = array(np.int8)
    base = integer()  # the position of its first character
    out = array(np.uint32)
    out_count = integer()
    cuts = array(np.int64)  # the positions before which a space went in
    cut_count = integer()


@kernel
def write_spaces(window: Window, pens: Array, rows: Array, upto: int, is_exact: bool) -> None:
    """Write the text of the words in `rows`, and in any case all that lies before `upto`.

    `is_exact` says that the search skips no letter, so that a word starts where one has ended.
    """
    pen = pens[0]
    window.out_count = window.cut_count = 0
    for index in range(len(rows)):
        if rows[index].kind == WORD:
            _write_word(window, pen, rows[index])
    _copy(window, pen, upto)
    end = window.base + len(window.codes)
    while pen.position < end and _is_filler(_kind(window, pen.position)):
        _copy(window, pen, pen.position + 1)
    between_letters = max(_kind(window, pen.position - 1), _kind(window, pen.position)) <= UPPER
    if is_exact and between_letters and pen.wants_space:
        _cut(window, pen)


@inner
def _is_filler(kind: int) -> bool:
    """Whether no word of the search can start at such a character."""
    return kind in (SPACE, WITHIN)


@inner
def _kind(window: Window, position: int) -> int:
    index = position - window.base
    return int(window.kinds[index]) if 0 <= index < len(window.kinds) else NEWLINE


@inner
def _code(window: Window, position: int) -> int:
    index = position - window.base
    return int(window.codes[index]) if 0 <= index < len(window.codes) else 0


@inner
def _is_blank(window: Window, position: int) -> bool:
    return SPACE <= _kind(window, position) <= NEWLINE


@inner
def _copy(window: Window, pen: Record, upto: int) -> None:
    for position in range(pen.position, upto):
        window.out[window.out_count] = window.codes[position - window.base]
        window.out_count += 1
    pen.position = max(pen.position, upto)


@inner
def _cut(window: Window, pen: Record) -> None:
    window.out[window.out_count], window.cuts[window.cut_count] = ord(" "), pen.position
    window.out_count += 1
    window.cut_count += 1
    pen.wants_space = False


@inner
def _write_word(window: Window, pen: Record, row: Record) -> None:
    start, end = max(int(row.start), pen.position), int(row.end)
    if end <= start:
        return
    _copy(window, pen, start)
    kind, before = _kind(window, start), _kind(window, start - 1)
    if kind == NEWLINE:
        wishes, pen.in_double, pen.in_single = NEITHER, False, False
    elif kind < OPENING:
        wishes = _word_wishes(window, pen, start, end)
    elif end - start > 1:
        wishes = BOTH if row.network == USER else AFTER  # an ending, such as 's or .com
    else:
        wishes = _mark_wishes(window, pen, start)
    has_room = not (SPACE <= before <= NEWLINE or kind == ATTACHED or before == kind == DIGIT)
    if pen.wants_space and wishes & BEFORE and has_room:
        _cut(window, pen)
    _copy(window, pen, end)
    pen.wants_space = wishes & AFTER != 0
    pen.earlier_length, pen.last_length = pen.last_length, end - start


@inner
def _word_wishes(window: Window, pen: Record, start: int, end: int) -> int:
    """Any word stands apart, but for the later letters of G.D.P."""
    is_initial = end - start == 1 and _code(window, start - 1) == _code(window, end) == ord(".")
    follows_one = pen.earlier_length == 1 and _kind(window, start - 2) == _kind(window, start)
    return AFTER if is_initial and follows_one else BOTH


@inner
def _mark_wishes(window: Window, pen: Record, at: int) -> int:
    kind, code = _kind(window, at), _code(window, at)
    if kind != CONTEXTUAL:
        return BEFORE if kind == OPENING else AFTER if kind == CLOSING else _rest(kind)
    before, after = _kind(window, at - 1), _kind(window, at + 1)
    in_number = before == DIGIT and after == DIGIT
    if code == ord("."):
        is_web = _code(window, at - 1) == _code(window, at - 2) == _code(window, at - 3) == ord("w")
        return NEITHER if is_web or _is_blank(window, at - 1) else AFTER
    if code == ord(":"):
        return NEITHER if in_number or _code(window, at - 1) == code else AFTER
    if code == ord("-"):
        return _hyphen_wishes(window, at)
    if code == ord("–"):
        return NEITHER if in_number else BOTH
    if code == ord("&"):
        return NEITHER if before == UPPER and after == UPPER else BOTH
    if code == ord('"'):
        return _quote_wishes(window, pen, at)
    if code == ord("'") or code == ord("’"):
        return _apostrophe_wishes(window, pen, at)
    return AFTER if before == DIGIT and after != DIGIT else BEFORE  # a currency


@inner
def _rest(kind: int) -> int:
    return NEITHER if kind == JOINING else BOTH


@inner
def _hyphen_wishes(window: Window, at: int) -> int:
    """One hyphen joins. Two are a dash, unless they start a word, as in --help."""
    if _code(window, at + 1) == ord("-") and _kind(window, at - 1) <= DIGIT:
        return BEFORE
    return (
        AFTER if _code(window, at - 1) == ord("-") and _kind(window, at - 2) <= DIGIT else NEITHER
    )


@inner
def _must_close(window: Window, at: int) -> bool:
    after = _code(window, at + 1)
    return _is_blank(window, at + 1) or _kind(window, at + 1) == CLOSING or after == ord(".")


@inner
def _quote_wishes(window: Window, pen: Record, at: int) -> int:
    after_comma = _code(window, at - 1) == ord(",") and _kind(window, at + 1) == LOWER
    closes = pen.in_double or after_comma or _must_close(window, at)
    pen.in_double = _is_blank(window, at - 1) or not closes
    return BEFORE if pen.in_double else AFTER


@inner
def _apostrophe_wishes(window: Window, pen: Record, at: int) -> int:
    before = _code(window, at - 1)
    if _kind(window, at - 1) == _kind(window, at + 1) == DIGIT:
        return NEITHER
    if pen.in_single or _must_close(window, at):
        pen.in_single = False
        return AFTER
    if pen.last_length == 1 and _kind(window, at - 1) <= UPPER and before | 32 != ord("a"):
        return NEITHER  # an elision: d'Artagnan
    is_possessive = before == ord("s") and pen.last_length > 3
    pen.in_single = not is_possessive and _code(window, at) == ord("'")
    return BEFORE if pen.in_single else AFTER
