"""Align two transcripts as NIST's sclite does, so that the counts are the same as its own.

It does not look for the fewest errors: a substitution costs 4, and a deletion or an insertion 3.
Either text may hold alternations, ``{ a / b c / @ }``, in which ``@`` is no word.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Editop, Editops

from lattice.compiled import Array, inner, kernel
from lattice.errors import LexchartError
from recognizer.corpus.scoring import Alignment

MAX_CELLS = 1 << 28
"""The most that two lengths may multiply to: a gigabyte, for 16,000 words on each side."""

_NO_WORD = 0
_SUBSTITUTION, _GAP = np.float32(4), np.float32(3)
_PASSED = np.float32(0.001)  # sclite's price for an "@", which settles ties
_SYNTAX = re.compile(r"([{}/])")


class _Network(NamedTuple):
    """Arcs in an order in which they can be taken. The first and the last hold no word."""

    words: NDArray[np.int64]
    first: NDArray[np.int64]  # arc n may follow the arcs before[first[n]:first[n + 1]]
    before: NDArray[np.int64]


def align(reference: Sequence[str], decoded: Sequence[str]) -> Alignment:
    """The alternatives that are taken on each side, and the edits between them."""
    numbers = {"@": _NO_WORD}
    right, heard = _network(reference, numbers), _network(decoded, numbers)
    if len(right.words) * len(heard.words) > MAX_CELLS:
        raise LexchartError(
            f"{len(reference):,} words against {len(decoded):,} are beyond the limit for one "
            "alignment; cut them into segments"
        )
    costs = np.empty((len(right.words), len(heard.words)), np.float32)
    steps = np.empty((sum(costs.shape), 2), np.int64)
    count = _align(right, heard, costs, steps)
    spelled = list(numbers)
    rights: list[str] = []
    heards: list[str] = []
    edits: list[Editop | tuple[str, int, int] | tuple[str, int, int, int, int]] = []
    for one, other in steps[:count][::-1].tolist():
        if one != other:
            tag = "insert" if one == _NO_WORD else "delete" if other == _NO_WORD else "replace"
            edits.append(Editop(tag, len(rights), len(heards)))
        rights += [spelled[one]] * (one != _NO_WORD)
        heards += [spelled[other]] * (other != _NO_WORD)
    return Alignment(rights, heards, Editops(edits, len(rights), len(heards)))


def _tokens(words: Sequence[str]) -> Iterator[str]:
    """Braces need no spaces round them, and between braces, neither does a stroke."""
    depth = 0
    for word in words:
        for token in filter(None, _SYNTAX.split(word) if depth or "{" in word else [word]):
            depth += (token == "{") - (token == "}")
            if depth < 0:
                raise LexchartError("a '}' closes no alternation")
            yield token
    if depth:
        raise LexchartError("an alternation has no closing '}'")


def _network(words: Sequence[str], numbers: dict[str, int]) -> _Network:
    arcs: list[tuple[int, list[int]]] = [(_NO_WORD, [])]
    last = [0]
    open_braces: list[tuple[list[int], list[int]]] = []  # the arcs before each, and its ends
    for token in _tokens(words):
        if token == "{":
            open_braces.append((last, []))
        elif token in ("/", "}") and open_braces:
            before, ends = open_braces[-1]
            if last is before:
                raise LexchartError("an alternative is empty; write @ for no word")
            ends += last
            last = before if token == "/" else open_braces.pop()[1]
        else:
            word = token.partition(";")[0] or token  # the rest is a tag
            arcs.append((numbers.setdefault(word, len(numbers)), last))
            last = [len(arcs) - 1]
    arcs.append((_NO_WORD, last))
    return _Network(
        np.array([word for word, _ in arcs]),
        np.cumsum([0, *(len(before) for _, before in arcs)]),
        np.array([arc for _, before in arcs for arc in before]),
    )


@inner
def _cheapest_before(
    right: _Network, heard: _Network, costs: Array, cell: tuple[int, int], back: tuple[bool, bool]
) -> tuple[int, int]:
    """The cheapest cell that is one arc back on one side, or on both. The first wins a tie."""
    (row, column), best = cell, (-1, -1)
    for i in range(right.first[row], right.first[row + 1]) if back[0] else range(1):
        for j in range(heard.first[column], heard.first[column + 1]) if back[1] else range(1):
            found = right.before[i] if back[0] else row, heard.before[j] if back[1] else column
            if best[0] < 0 or costs[found] < costs[best]:
                best = found
    return best


@inner
def _step(
    right: _Network, heard: _Network, costs: Array, cell: tuple[int, int]
) -> tuple[np.float32, tuple[int, int]]:
    """A cell's cost, and the cell before it. Ties go to a pair of words, then to an insertion."""
    one, other = right.words[cell[0]], heard.words[cell[1]]
    least, best = np.float32(np.inf), cell
    for back in ((True, True), (False, True), (True, False)):
        source = _cheapest_before(right, heard, costs, cell, back)
        if not (back[0] and back[1]):
            price = _PASSED if (one if back[0] else other) == _NO_WORD else _GAP
        else:
            price = np.float32(0) if one == other != _NO_WORD else _SUBSTITUTION
        if source[0] >= 0 and costs[source] + price < least:
            least, best = costs[source] + price, source
    return least, best


@kernel
def _align(
    right: _Network,
    heard: _Network,
    costs: Annotated[NDArray[np.float32], 2],
    steps: Annotated[NDArray[np.int64], 2],
) -> int:
    """Write the pairs of words into `steps`, the last first, and return their number."""
    rows, columns = len(right.words) - 1, len(heard.words) - 1
    costs[0, 0] = 0
    for row in range(rows):
        for column in range(row == 0, columns):
            costs[row, column] = _step(right, heard, costs, (row, column))[0]
    cell, count = _cheapest_before(right, heard, costs, (rows, columns), (True, True)), 0
    while cell[0] or cell[1]:
        source = _step(right, heard, costs, cell)[1]
        steps[count, 0] = right.words[cell[0]] if source[0] != cell[0] else _NO_WORD
        steps[count, 1] = heard.words[cell[1]] if source[1] != cell[1] else _NO_WORD
        cell, count = source, count + 1
    return count
