"""Word pieces as chains of letters, so that one search serves them too.

Vertex v becomes v * SPREAD, which leaves room behind it for the vertices inside the chains that
start there. A piece's score goes on its first letter, and its time is shared among its letters.
Its last letter keeps the piece's own number, by which CTC's repeats know it.
"""

from typing import Annotated, Any

import numpy as np

from lattice.compiled import Array, Struct, array, direct, inner, kernel
from lattice.conventions import SPACE, spellings
from lattice.edges import BOUNDARY, EDGE, NO_EDGES, Alphabet, Edges
from lattice.errors import LexchartError
from lattice.limits import MAX_VERTEX
from lattice.turns import in_turns

SPREAD = 1 << 20

_LETTER = np.dtype([("symbol", np.int32), ("after_space", np.bool_)], align=True)
_OPEN = np.dtype([("piece", np.int64), ("letter", np.int64)], align=True)
"""A chain that is being written: its edge, and its latest letter."""
_HIGH_VERTEX, _LONG_LABELS = -1, -2
_BEST_CHAIN, _OTHER_CHAIN = 2, 3


class _Chains(Struct):
    first = array(np.int64)  # by piece: where its letters start
    letters = array(_LETTER)


def speller_for(alphabet: Alphabet) -> "Speller | None":
    """None if the search can take the alphabet's edges as they are."""
    if alphabet.kind not in ("letters", "pieces"):
        return None
    speller = Speller(alphabet)
    return None if speller.alphabet.symbols == alphabet.symbols else speller


class Speller:
    """Spells out the edges of any number of streams."""

    def __init__(self, alphabet: Alphabet) -> None:
        links: dict[tuple[str, bool], tuple[str, bool]] = {}  # one copy of each, for millions
        chains = [
            [links.setdefault(link, link) for link in _chain(letters)]
            for letters in in_turns(spellings(alphabet.symbols))
        ]
        inside = {letter for chain in in_turns(chains) for letter, _ in chain[:-1]}
        spaces = {BOUNDARY for _, after_space in links if after_space}
        others = {letter: len(chains) + n for n, letter in enumerate(sorted(inside | spaces))}
        self.alphabet = Alphabet((*(chain[-1][0] for chain in chains), *others), "letters")
        letters = (
            (others[letter] if place < len(chain) else piece, after_space)
            for piece, chain in enumerate(in_turns(chains))
            for place, (letter, after_space) in enumerate(chain, 1)
        )
        first = np.cumsum([0, *map(len, chains)], dtype=np.int64)
        self._chains = _Chains(first=first, letters=np.fromiter(letters, _LETTER, first[-1]))
        self._count = direct(_count, self._chains, NO_EDGES)
        self._spell = direct(_spell, self._chains, NO_EDGES, NO_EDGES, np.empty(0, _OPEN))

    def feed(self, edges: Array, mark: int) -> tuple[Array, int]:
        """The letters of edges sorted by start. All edges from one vertex come in one call."""
        edges = np.ascontiguousarray(edges, EDGE)
        count = self._count(self._chains, edges) if mark <= MAX_VERTEX + 1 else _HIGH_VERTEX
        if count == _HIGH_VERTEX:
            raise LexchartError(f"a vertex number is above the limit of {MAX_VERTEX:,}")
        if count == _LONG_LABELS:
            cause = f"the labels that leave one vertex pass the limit of {SPREAD:,} letters"
            raise LexchartError(cause)
        letters = np.empty(count, EDGE)
        self._spell(self._chains, edges, letters, np.empty(len(edges), _OPEN))
        return letters, mark * SPREAD


def _chain(letters: list[str]) -> list[tuple[str, bool]]:
    """Each letter, and whether a space comes before it. Only a space at the end takes an edge."""
    pairs = zip(["", *letters], letters, strict=False)
    chain = [(letter, before == SPACE) for before, letter in pairs if letter != SPACE]
    return [*chain, (BOUNDARY, False)] if letters[-1] == SPACE else chain


@inner
def _length(chains: _Chains, edge: Any) -> int:
    """An edge with no symbol stays as it is."""
    return int(chains.first[edge.symbol + 1] - chains.first[edge.symbol]) if edge.symbol >= 0 else 1


@kernel
def _count(chains: _Chains, edges: Edges) -> int:
    """How many edges the letters take, or which limit they pass."""
    count = inside = 0
    for index in range(len(edges)):
        length = _length(chains, edges[index])
        is_first = index == 0 or edges[index].start != edges[index - 1].start
        count, inside = count + length, length - 1 + (0 if is_first else inside)
        if edges[index].end > MAX_VERTEX:
            return _HIGH_VERTEX
        if inside >= SPREAD:
            return _LONG_LABELS
    return count


@inner
def _write(chains: _Chains, piece: Any, depth: int, vertex: int, letter: Any) -> None:
    length = _length(chains, piece)
    step = (piece.end_time - piece.start_time) / length
    letter.start, letter.end = vertex, piece.end * SPREAD
    letter.start_time = piece.start_time + step * depth
    letter.end_time = piece.end_time - step * (length - 1 - depth)
    letter.score, letter.boundary = (0.0, 0.0) if depth else (piece.score, piece.boundary)
    letter.symbol = piece.symbol
    if piece.symbol >= 0:
        link = chains.letters[chains.first[piece.symbol] + depth]
        letter.symbol, letter.boundary = (
            link.symbol,
            np.inf if link.after_space else letter.boundary,
        )


@inner
def _turn(chains: _Chains, piece: Any, top: float) -> int:
    """Single letters come first, and those after a space apart, so that they can share spans.

    Of the chains the best one leads, since the search holds the others to its beam.
    """
    if _length(chains, piece) > 1:
        return _BEST_CHAIN if piece.score == top else _OTHER_CHAIN
    return int(piece.symbol >= 0 and chains.letters[chains.first[piece.symbol]].after_space)


@kernel
def _spell(
    chains: _Chains, edges: Edges, letters: Edges, unfinished: Annotated[Array, _OPEN]
) -> None:
    """Letters at the same depth get neighbouring vertices, so that rivals advance side by side."""
    first = count = 0
    while first < len(edges):
        last, vertex, going_on, top = first, edges[first].start * SPREAD, 0, -np.inf
        while last < len(edges) and edges[last].start == edges[first].start:
            last, top = last + 1, max(top, edges[last].score)
        for turn in range(_OTHER_CHAIN + 1):
            for index in range(first, last):
                if _turn(chains, edges[index], top) == turn:
                    _write(chains, edges[index], 0, vertex, letters[count])
                    unfinished[going_on].piece, unfinished[going_on].letter = index, count
                    going_on, count = going_on + (turn >= _BEST_CHAIN), count + 1
        depth = 0
        while going_on:
            chained, going_on, depth = going_on, 0, depth + 1
            for place in range(chained):
                index, vertex = unfinished[place].piece, vertex + 1
                letters[unfinished[place].letter].end = vertex
                _write(chains, edges[index], depth, vertex, letters[count])
                unfinished[going_on].piece, unfinished[going_on].letter = index, count
                going_on, count = going_on + (depth + 1 < _length(chains, edges[index])), count + 1
        first = last
