"""The stretch of a text that is in play: a cell for each character, with what is known of it."""

import numpy as np

from lattice.compiled import Struct, array, inner, integer, kernel
from recognizer.search.chart import Record
from recognizer.text.characters import (
    ATTACHED,
    CHARACTER,
    DIGIT,
    NEWLINE,
    PROTECTED,
    SPACE,
    UNSEEN,
    UPPER,
    WITHIN,
)

# What may happen just before a character.
FREE = 0  # whatever the search and the punctuation want, as in text without spaces
KEPT = 1  # no space goes in
PRICED = 2  # a word may start or go on, at the cell's odds
PUT = 3  # a space goes in
BOUND = 4  # within an added word: no word may start

WHOLE, JOINED = 0, 1
"""The by-passes from a cell: round its stretch, and round that and the next one."""

NEEDS_ROOM, NEEDS_CHARACTERS = -1, -2

LOOK_BACK = 64
"""How many characters the window keeps of what has been written."""

CELL = np.dtype(
    [
        ("code", np.uint32),
        ("kind", np.int8),
        ("rule", np.int8),
        ("erased", np.bool_),  # it is left out of the output
        ("in_added", np.bool_),  # an added word may run through it, so its case is no evidence
        ("opens", np.bool_),  # it is the first letter of a stretch
        ("spaced", np.bool_),  # its run is read as spaced text
        ("glued", np.bool_),  # marks hold its run together
        ("odds", np.float32),  # of a word boundary before it
        ("lean", np.float32),  # log odds that the gap is wrong, where no word can tell
        ("gain", np.float32),  # of splitting the stretch that it opens
        ("doubt", np.float32),  # how likely it is that the text is broken here
        ("listed", np.float32),  # the cost of its stretch as a listed word
        ("whole", np.float32),  # and as any one word
        ("length", np.int16),  # of its stretch
        ("reach", np.int16, 2),  # by by-pass: its length, or 0
        ("cost", np.float32, 2),
    ],
    align=True,
)


class Window(Struct):
    """Positions count characters from the start of the text."""

    cells = array(CELL)
    base = integer()  # the position of the first cell
    end = integer()  # the position after the last
    needed_from = integer()  # the cells before this position may be dropped
    characters = array(CHARACTER)
    incoming = array(np.uint32)  # the characters to be added
    guards = array(np.int8)  # for each: 0, or where a pattern matches, PROTECTED and then WITHIN


@kernel
def append(window: Window, count: int) -> int:
    """Add the incoming characters. Returns the new end, or what Python must see to first."""
    cells, dropped = window.cells, max(window.needed_from - window.base, 0)
    kept = window.end - window.base - dropped
    if kept + count > len(cells):
        return NEEDS_ROOM
    for index in range(count):
        if window.characters[window.incoming[index]].kind == UNSEEN:
            return NEEDS_CHARACTERS
    for index in range(kept if dropped else 0):
        cells[index] = cells[index + dropped]
    window.base += dropped
    for index in range(count):
        _add_cell(window, window.incoming[index], window.guards[index])
        window.guards[index] = 0
    return int(window.end)


@inner
def _add_cell(window: Window, code: int, guard: int) -> None:
    kind = window.characters[code].kind
    if guard and not SPACE <= kind <= NEWLINE:  # a match is one word between each two spaces
        starts = guard == PROTECTED or is_blank(window, window.end - 1)
        kind = PROTECTED if starts and kind != ATTACHED else WITHIN
    cell = cell_at(window, window.end)
    cell.code, cell.kind, cell.rule = code, kind, FREE
    cell.erased = cell.in_added = cell.opens = cell.spaced = cell.glued = False
    cell.odds = cell.doubt = 0.0
    cell.lean, cell.gain, cell.listed = -np.inf, -np.inf, np.inf
    cell.length = cell.reach[WHOLE] = cell.reach[JOINED] = 0
    window.end += 1


@inner
def cell_at(window: Window, position: int) -> Record:
    """The position must lie in the window."""
    return window.cells[position - window.base]


@inner
def kind_at(window: Window, position: int) -> int:
    """Outside the window, every line has ended."""
    return int(cell_at(window, position).kind) if window.base <= position < window.end else NEWLINE


@inner
def code_at(window: Window, position: int) -> int:
    return int(cell_at(window, position).code) if window.base <= position < window.end else 0


@inner
def is_blank(window: Window, position: int) -> bool:
    return SPACE <= kind_at(window, position) <= NEWLINE


@inner
def is_letter(window: Window, position: int) -> bool:
    return kind_at(window, position) <= UPPER


@inner
def is_alphanumeric(window: Window, position: int) -> bool:
    return kind_at(window, position) <= DIGIT


def one_of(characters: str) -> tuple[int, ...]:
    """Code points in the form in which a kernel can look for one."""
    return tuple(map(ord, characters))


APOSTROPHES = one_of("'’")


@inner
def is_among(code: int, codes: tuple[int, ...]) -> bool:
    for other in codes:  # noqa: SIM110 (numba has no generators here)
        if code == other:
            return True
    return False
