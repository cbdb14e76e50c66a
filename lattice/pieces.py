"""Word pieces as chains of letters, so that one search serves them too.

Vertex v becomes v * SPREAD, which leaves room behind it for the vertices inside the chains that
start there. A piece's score goes on its first letter, and its time is shared among its letters.
Its last letter keeps the piece's own number, by which CTC's repeats know it.
"""

import numpy as np

from lattice.compiled import Array
from lattice.conventions import SPACE, spellings
from lattice.edges import BOUNDARY, Alphabet
from lattice.errors import LexchartError
from lattice.limits import MAX_VERTEX

SPREAD = 1 << 20


def speller_for(alphabet: Alphabet) -> "Speller | None":
    """None if the search can take the alphabet's edges as they are."""
    if alphabet.kind not in ("letters", "pieces"):
        return None
    speller = Speller(alphabet)
    return None if speller.alphabet.symbols == alphabet.symbols else speller


class Speller:
    """Spells out the edges of any number of streams."""

    def __init__(self, alphabet: Alphabet) -> None:
        chains = [_chain(letters) for letters in spellings(alphabet.symbols)]
        chained = [link for chain in chains for link in chain]
        inner = {letter for chain in chains for letter, _ in chain[:-1]}
        spaces = {BOUNDARY for _, after_space in chained if after_space}
        others = {letter: len(chains) + n for n, letter in enumerate(sorted(inner | spaces))}
        self.alphabet = Alphabet((*(chain[-1][0] for chain in chains), *others), "letters")
        # The last row is for edges with no symbol, which stay as they are.
        self._length = np.array([*map(len, chains), 1])
        self._offset = np.cumsum(self._length) - self._length
        self._inner = np.array([*(others.get(letter, 0) for letter, _ in chained), 0])
        self._after_space = np.array([*(after_space for _, after_space in chained), False])

    def feed(self, edges: Array, mark: int) -> tuple[Array, int]:
        """The letters of edges sorted by start. All edges from one vertex come in one call."""
        if mark > MAX_VERTEX + 1 or edges["end"].max(initial=0) > MAX_VERTEX:
            raise LexchartError(f"a vertex number is above the limit of {MAX_VERTEX:,}")
        piece = np.maximum(edges["symbol"], -1)
        length = self._length[piece]
        owner = np.repeat(np.arange(len(edges)), length)
        depth = np.arange(len(owner)) - (np.cumsum(length) - length)[owner]
        letters, entry = edges[owner], self._offset[piece][owner] + depth
        inside, to_come = depth > 0, length[owner] - 1 - depth
        letters["symbol"] = np.where(to_come, self._inner[entry], letters["symbol"])
        letters["score"][inside] = letters["boundary"][inside] = 0
        letters["boundary"][self._after_space[entry]] = np.inf
        step = (letters["end_time"] - letters["start_time"]) / length[owner]
        letters["end_time"] -= step * to_come
        letters["start_time"] += step * depth

        # Letters at the same depth get neighbouring vertices, so rivals advance side by side.
        # Those that can share a span come together.
        order = np.lexsort((letters["boundary"], to_come > 0, depth, letters["start"]))
        letters["start"][order] = _chain_vertices(letters["start"][order], inside[order])
        letters["end"] *= SPREAD
        letters["end"][:-1][inside[1:]] = letters["start"][1:][inside[1:]]
        return letters[order], mark * SPREAD


def _chain(letters: list[str]) -> list[tuple[str, bool]]:
    """Each letter, and whether a space comes before it. Only a space at the end takes an edge."""
    pairs = zip(["", *letters], letters, strict=False)
    chain = [(letter, before == SPACE) for before, letter in pairs if letter != SPACE]
    return [*chain, (BOUNDARY, False)] if letters[-1] == SPACE else chain


def _chain_vertices(start: Array, inside: Array) -> Array:
    count = np.cumsum(inside)
    within: Array = count - count[np.searchsorted(start, start)]
    if within.max(initial=0) >= SPREAD:
        raise LexchartError(
            f"the labels that leave one vertex pass the limit of {SPREAD:,} letters"
        )
    return np.asarray(start * SPREAD + within)
