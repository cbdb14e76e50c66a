"""Find the user's added words in a text, so that their capitals and digits cannot split them."""

import numpy as np

from lattice.compiled import inner, kernel
from lattice.edges import EMPTY
from lexicon.networks.network import OTHER_SYMBOL
from recognizer.search.chart import NONE
from recognizer.text.characters import DIGIT, LOWER, UPPER
from recognizer.text.survey.speller import ending_cost
from recognizer.text.survey.wordhood import Wordhood, arc_from
from recognizer.text.window import BOUND, Window, cell_at, is_blank, is_letter, kind_at


@kernel
def bind_added(words: Wordhood, window: Window, start: int, limit: int, is_final: bool) -> int:
    """Returns the position up to which the text is settled."""
    for first in range(start, limit if len(words.added.arcs) else start):
        if not _bind_from(words, window, first, limit, is_final):
            return first
    return limit


@inner
def _bind_from(words: Wordhood, window: Window, first: int, limit: int, is_final: bool) -> bool:
    """False if more text is needed."""
    node = 0
    for at in range(first, limit + is_final):
        if node and ending_cost(words.added, node) < np.inf:
            _bind(window, first, at)
        node = NONE if is_blank(window, at) else _step(words, window, at, node)
        if node == NONE or node == 0:
            return True
    return False


@inner
def _step(words: Wordhood, window: Window, at: int, node: int) -> int:
    cell = cell_at(window, at)
    character = words.characters[cell.code]
    for step in range(0 if cell.erased else character.count):
        token = character.tokens[step]
        if token != EMPTY:
            arc = arc_from(words.added, node, OTHER_SYMBOL if token == words.any_mark else token)
            if arc == NONE:
                return NONE
            node = words.added.arcs[arc].target
    return node


@inner
def _bind(window: Window, start: int, end: int) -> None:
    """A word that stands clear is never split. Elsewhere the search must still choose it."""
    is_clear = _is_edge(window, start) and _is_edge(window, end)
    for at in range(start + 1, end):
        cell = cell_at(window, at)
        cell.in_added = True
        if is_clear:
            cell.rule = BOUND


@inner
def _is_edge(window: Window, at: int) -> bool:
    before, kind = kind_at(window, at - 1), kind_at(window, at)
    if before == DIGIT and kind == DIGIT:
        return False
    is_hump = before == LOWER and kind == UPPER
    return is_hump or not (is_letter(window, at - 1) and is_letter(window, at))
