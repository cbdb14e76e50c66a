"""Word pieces and whole words as chains of letters, so that one search serves them all.

Vertex v becomes v * SPREAD, which leaves room behind it for the vertices inside the chains that
start there. A piece's score goes on its first letter, and its time is shared among its letters.
"""

import numpy as np

from lattice.compiled import Array
from lattice.edges import BOUNDARY, EMPTY, Alphabet
from lattice.errors import LexchartError
from lattice.labels import CONTINUATION, WORD_STARTS, is_marker
from lattice.limits import MAX_VERTEX

SPREAD = 1 << 20

_Letter = tuple[str | None, float]  # None is empty; the log odds of a word boundary before it


class Speller:
    """Spells out the edges of one stream."""

    def __init__(self, alphabet: Alphabet) -> None:
        first = _unmarked_boundary(alphabet)
        spellings = [_spell(symbol, first) for symbol in alphabet.symbols]
        spellings.append([(None, 0.0)])  # where EMPTY, being -1, finds it
        chained = [letter for spelling in spellings for letter in spelling]
        letters = sorted({letter for letter, _ in chained if letter is not None})
        ids = {letter: i for i, letter in enumerate(letters)}
        self.alphabet = Alphabet(tuple(letters), "letters")
        self._symbol = np.array([EMPTY if letter is None else ids[letter] for letter, _ in chained])
        self._boundary = np.array([boundary for _, boundary in chained])
        self._length = np.array([len(spelling) for spelling in spellings])
        self._offset = np.cumsum(self._length) - self._length

    def feed(self, edges: Array, mark: int) -> tuple[Array, int]:
        """The letters of edges sorted by start. All edges from one vertex come in one call."""
        if mark > MAX_VERTEX + 1 or edges["end"].max(initial=0) > MAX_VERTEX:
            raise LexchartError(f"a vertex number is above the limit of {MAX_VERTEX:,}")
        length = self._length[edges["symbol"]]
        owner = np.repeat(np.arange(len(edges)), length)
        depth = np.arange(len(owner)) - (np.cumsum(length) - length)[owner]
        letters = edges[owner]
        entry = self._offset[letters["symbol"]] + depth
        inside = depth > 0
        letters["symbol"] = self._symbol[entry]
        letters["score"][inside] = 0
        known = self._boundary[entry]
        letters["boundary"] = np.where(inside | (known != 0), known, letters["boundary"])
        step = (letters["end_time"] - letters["start_time"]) / length[owner]
        letters["end_time"] -= step * (length[owner] - 1 - depth)
        letters["start_time"] += step * depth

        # Letters at the same depth get neighbouring vertices, so rivals advance side by side.
        order = np.lexsort((depth, letters["start"]))
        letters["start"][order] = _chain_vertices(letters["start"][order], inside[order])
        letters["end"] *= SPREAD
        letters["end"][:-1][inside[1:]] = letters["start"][1:][inside[1:]]
        return letters[order], mark * SPREAD


def _chain_vertices(start: Array, inside: Array) -> Array:
    count = np.cumsum(inside)
    within: Array = count - count[np.searchsorted(start, start)]
    if within.max(initial=0) >= SPREAD:
        raise LexchartError(
            f"the labels that leave one vertex pass the limit of {SPREAD:,} letters"
        )
    return np.asarray(start * SPREAD + within)


def _unmarked_boundary(alphabet: Alphabet) -> float:
    """What a piece without a mark says about a word boundary before it."""
    if alphabet.kind == "words" or any(s.startswith(CONTINUATION) for s in alphabet.symbols):
        return np.inf
    # After a boundary token of its own, such as a bare "▁", any piece may start a word.
    marked = any(symbol.startswith(WORD_STARTS) for symbol in alphabet.symbols)
    return -np.inf if marked and BOUNDARY not in alphabet.symbols else 0.0


def _spell(symbol: str, first: float) -> list[_Letter]:
    if symbol == BOUNDARY:
        return [(BOUNDARY, 0.0)]
    if is_marker(symbol):
        return [(None, 0.0)]
    if symbol.startswith(WORD_STARTS) and len(symbol) > 1:
        symbol, first = symbol[1:], np.inf
    elif symbol.startswith(CONTINUATION) and len(symbol) > len(CONTINUATION):
        symbol, first = symbol.removeprefix(CONTINUATION), -np.inf
    return [(letter, -np.inf if i else first) for i, letter in enumerate(symbol)]
