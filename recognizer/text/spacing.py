"""Turn the search's words into spaces.

To the search a mark is a word like any other. Here each word says whether it wants a space before
it and after it, and a space goes in only where both sides want one and the survey allows it. The
text itself is copied, never rebuilt from the words, so nothing but spaces can change.
"""

from typing import Annotated

import numpy as np

from lattice.compiled import Array, Struct, array, inner, integer, kernel, struct
from recognizer.search.chart import ROW, USER, WORD, Record
from recognizer.text.chain import Chain
from recognizer.text.characters import (
    ATTACHED,
    CLOSING,
    CONTEXTUAL,
    DIGIT,
    JOINING,
    LOWER,
    NEWLINE,
    OPENING,
    PAIRED,
    SPACE,
    UPPER,
    WITHIN,
)
from recognizer.text.window import (
    APOSTROPHES,
    FREE,
    LOOK_BACK,
    PRICED,
    PUT,
    Window,
    cell_at,
    code_at,
    is_among,
    is_blank,
    is_letter,
    kind_at,
)

NEITHER, BEFORE, AFTER, BOTH = 0, 1, 2, 3
_MOST_UNWRITTEN = 1 << 16  # beyond this, the search is skipping what no word can cover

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


class Page(Struct):
    """Room for what is written at one time."""

    window = struct(Window)
    chain = struct(Chain)  # the search has seen the text up to its position
    pen = array(PEN)  # just one
    codes = array(np.uint32)
    origins = array(np.int64)  # each character's position in the input
    count = integer()
    is_exact = integer()  # the search skips no letter, so a word starts where one has ended
    elides = integer()  # a word that ends in an apostrophe leans on the next: l'homme


@kernel
def write_spaces(page: Page, rows: Annotated[Array, ROW], final: bool) -> int:
    """Write the words in `rows`, and if `final` all that is left. Counts the characters."""
    window, pen, ready = page.window, page.pen[0], page.chain.position
    page.count = 0
    for index in range(len(rows)):
        if rows[index].kind == WORD:
            _write_word(window, page, pen, rows[index])
    _copy(window, page, pen, ready if final else ready - _MOST_UNWRITTEN, False)
    while pen.position < ready and _is_filler(kind_at(window, pen.position)):
        _copy(window, page, pen, pen.position + 1, False)
    between_letters = is_letter(window, pen.position - 1) and is_letter(window, pen.position)
    is_certain = page.is_exact and between_letters and pen.position < ready
    if is_certain and pen.wants_space and cell_at(window, pen.position).rule == FREE:
        _cut(page, pen)
    window.needed_from = pen.position if final else pen.position - LOOK_BACK
    if final:  # what follows is a new line
        pen.wants_space = pen.in_double = pen.in_single = False
    return int(page.count)


@inner
def _is_filler(kind: int) -> bool:
    """Whether no word of the search can start at such a character."""
    return kind in (SPACE, WITHIN)


@inner
def _copy(window: Window, page: Page, pen: Record, upto: int, is_word: bool) -> None:
    """A space within a word is a false one."""
    while pen.position < upto:
        cell = cell_at(window, pen.position)
        if cell.rule == PUT:
            _cut(page, pen)
        if not (cell.erased or (is_word and cell.kind == SPACE and cell.rule == PRICED)):
            page.codes[page.count], page.origins[page.count] = cell.code, pen.position
            page.count += 1
        pen.position += 1


@inner
def _cut(page: Page, pen: Record) -> None:
    page.codes[page.count], page.origins[page.count] = ord(" "), pen.position
    page.count += 1
    pen.wants_space = False


@inner
def _write_word(window: Window, page: Page, pen: Record, row: Record) -> None:
    start, end = max(int(row.start), pen.position), int(row.end)
    if end <= start:
        return
    _copy(window, page, pen, start, False)
    cell, before = cell_at(window, start), kind_at(window, start - 1)
    kind = cell.kind
    if kind == NEWLINE:
        wishes, pen.in_double, pen.in_single = NEITHER, False, False
    elif kind < OPENING:
        is_elided = page.elides and is_among(code_at(window, end - 1), APOSTROPHES)
        wishes = BEFORE if is_elided else _word_wishes(window, pen, start, end)
    elif end - start > 1:
        wishes = BOTH if row.network == USER else AFTER  # an ending, such as 's or .com
    else:
        wishes = _mark_wishes(window, pen, start)
    has_room = not (SPACE <= before <= NEWLINE or kind == ATTACHED or before == kind == DIGIT)
    if pen.wants_space and wishes & BEFORE and has_room and cell.rule in (FREE, PRICED):
        _cut(page, pen)
    _copy(window, page, pen, end, True)
    pen.wants_space = wishes & AFTER != 0
    pen.earlier_length, pen.last_length = pen.last_length, end - start


@inner
def _word_wishes(window: Window, pen: Record, start: int, end: int) -> int:
    """Any word stands apart, but for the later letters of G.D.P."""
    is_initial = end - start == 1 and code_at(window, start - 1) == code_at(window, end) == ord(".")
    follows_one = pen.earlier_length == 1 and kind_at(window, start - 2) == kind_at(window, start)
    return AFTER if is_initial and follows_one else BOTH


@inner
def _mark_wishes(window: Window, pen: Record, at: int) -> int:
    kind, code = kind_at(window, at), code_at(window, at)
    before, after = kind_at(window, at - 1), kind_at(window, at + 1)
    in_number = before == DIGIT and after == DIGIT
    if code == ord(":") and in_number:
        return NEITHER
    if kind == PAIRED:
        return _quote_wishes(window, pen, at)
    if kind != CONTEXTUAL:
        return BEFORE if kind == OPENING else AFTER if kind == CLOSING else _rest(kind)
    if code == ord("."):
        is_web = (
            code_at(window, at - 1)
            == code_at(window, at - 2)
            == code_at(window, at - 3)
            == ord("w")
        )
        return NEITHER if is_web or is_blank(window, at - 1) else AFTER
    if code == ord(":"):
        return NEITHER if code_at(window, at - 1) == code else AFTER
    if code == ord("-"):
        return _hyphen_wishes(window, at)
    if code == ord("–"):
        return NEITHER if in_number else BOTH
    if code == ord("&"):
        return NEITHER if before == UPPER and after == UPPER else BOTH
    if is_among(code, APOSTROPHES):
        return _apostrophe_wishes(window, pen, at)
    return AFTER if before == DIGIT and after != DIGIT else BEFORE  # a currency


@inner
def _rest(kind: int) -> int:
    return NEITHER if kind == JOINING else BOTH


@inner
def _hyphen_wishes(window: Window, at: int) -> int:
    """One hyphen joins. Two are a dash, unless they start a word, as in --help."""
    if code_at(window, at + 1) == ord("-") and kind_at(window, at - 1) <= DIGIT:
        return BEFORE
    return (
        AFTER
        if code_at(window, at - 1) == ord("-") and kind_at(window, at - 2) <= DIGIT
        else NEITHER
    )


@inner
def _must_close(window: Window, at: int) -> bool:
    after = code_at(window, at + 1)
    return is_blank(window, at + 1) or kind_at(window, at + 1) == CLOSING or after == ord(".")


@inner
def _quote_wishes(window: Window, pen: Record, at: int) -> int:
    after_comma = code_at(window, at - 1) == ord(",") and kind_at(window, at + 1) == LOWER
    closes = pen.in_double or after_comma or _must_close(window, at)
    pen.in_double = is_blank(window, at - 1) or not closes
    return BEFORE if pen.in_double else AFTER


@inner
def _apostrophe_wishes(window: Window, pen: Record, at: int) -> int:
    before = code_at(window, at - 1)
    if kind_at(window, at - 1) == kind_at(window, at + 1) == DIGIT:
        return NEITHER
    if pen.in_single or _must_close(window, at):
        pen.in_single = False
        return AFTER
    if pen.last_length == 1 and kind_at(window, at - 1) <= UPPER and before | 32 != ord("a"):
        return NEITHER  # an elision: d'Artagnan
    is_possessive = before == ord("s") and pen.last_length > 3
    pen.in_single = not is_possessive and code_at(window, at) == ord("'")
    return BEFORE if pen.in_single else AFTER
