"""Line up the edges of an utterance with the known words, by Viterbi's algorithm.

The words become a small graph of arcs, with a branch for each pronunciation. Time and memory go
with the number of vertices times the number of its nodes.
"""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, Struct, array, inner, integer, kernel
from lattice.edges import EDGE, EMPTY
from lattice.errors import LexchartError
from lexicon.networks.network import BOUNDARY_SYMBOL

NOTHING = -1
MAX_CELLS = 100_000_000
_BAND = 80.0  # nats behind the best, beyond which a node is not extended

Pronunciations = Sequence[tuple[Sequence[int], float]]
"""A word's symbol sequences, each with a cost."""

_ARC = np.dtype(
    [("source", "i4"), ("target", "i4"), ("symbol", "i4"), ("word", "i4"), ("cost", "f4")],
    align=True,
)
_CELL = np.dtype([("cost", "f4"), ("edge", "i4"), ("arc", "i4")], align=True)


class MatchTables(NamedTuple):
    match: Array  # by token and symbol
    skip: Array
    missing: Array


class Alignment(NamedTuple):
    """A step an element: a token heard as a symbol, a token skipped, or a symbol missing."""

    tokens: Array
    symbols: Array
    words: Array  # the index of the word that a step is inside, or NOTHING


class _Trellis(Struct):
    arcs = array(_ARC)  # by source
    cells = array(_CELL)  # by vertex and node
    nodes = integer()
    match = array(np.float32)
    skip = array(np.float32)
    missing = array(np.float32)


def _graph(words: Sequence[Pronunciations]) -> tuple[Array, int]:
    # A loop takes up boundaries beyond the first. It is marked by leading back to its own node.
    arcs, node = [(0, 0, BOUNDARY_SYMBOL, NOTHING, 0.0)], 0
    for index, pronunciations in enumerate(words):
        start, end = node, node + 1 + sum(len(symbols) - 1 for symbols, _ in pronunciations)
        for symbols, cost in pronunciations:
            chain = [start, *range(node + 1, node + len(symbols)), end]
            node += len(symbols) - 1
            for step, symbol in enumerate(symbols):
                arcs.append((chain[step], chain[step + 1], symbol, index, 0.0 if step else cost))
        node = end + (index + 1 < len(words))
        if node > end:
            arcs.append((end, node, BOUNDARY_SYMBOL, NOTHING, 0.0))
        arcs.append((node, node, BOUNDARY_SYMBOL, NOTHING, 0.0))
    return np.array(sorted(arcs), _ARC), node + 1


@inner
def _relax(trellis: _Trellis, cell: int, cost: float, edge: int, arc: int) -> None:
    held = trellis.cells[cell]
    if cost < held.cost:
        held.cost, held.edge, held.arc = cost, edge, arc


@inner
def _leave_out(trellis: _Trellis, row: int) -> float:
    """Let symbols be missing at one vertex. Returns the best cost there."""
    best = np.inf
    for index in range(len(trellis.arcs)):
        arc = trellis.arcs[index]
        cost = trellis.cells[row + arc.source].cost
        best = min(best, cost)
        if arc.source != arc.target:
            cost += arc.cost + trellis.missing[arc.symbol]
            _relax(trellis, row + arc.target, cost, NOTHING, index)
    return best


@kernel
def _fill(trellis: _Trellis, edges: Annotated[Array, EDGE]) -> None:
    symbols, vertex, limit = len(trellis.missing), NOTHING, np.inf
    for number in range(len(edges)):
        edge = edges[number]
        row, next_row = edge.start * trellis.nodes, edge.end * trellis.nodes
        if edge.start != vertex:
            vertex, limit = edge.start, _leave_out(trellis, row) + _BAND
        skip = 0.0 if edge.symbol == EMPTY else trellis.skip[edge.symbol]
        for index in range(len(trellis.arcs)):
            arc = trellis.arcs[index]
            if trellis.cells[row + arc.source].cost < limit:
                cost = trellis.cells[row + arc.source].cost - edge.score
                _relax(trellis, next_row + arc.source, cost + skip, number, NOTHING)
                if edge.symbol != EMPTY:
                    cost += arc.cost + trellis.match[edge.symbol * symbols + arc.symbol]
                    _relax(trellis, next_row + arc.target, cost, number, index)
    _leave_out(trellis, len(trellis.cells) - trellis.nodes)


@kernel
def _trace(
    trellis: _Trellis, edges: Annotated[Array, EDGE], steps: Annotated[NDArray[np.int64], 2]
) -> int:
    """Write (token, symbol, word) for each step, from the last. Returns how many there are."""
    cell, count, word = len(trellis.cells) - 1, 0, NOTHING
    while cell > 0:
        vertex, node = divmod(cell, trellis.nodes)
        back, token, symbol, counts = trellis.cells[cell], NOTHING, NOTHING, True
        if back.edge != NOTHING:
            vertex, token = edges[back.edge].start, edges[back.edge].symbol
        if back.arc != NOTHING:
            arc = trellis.arcs[back.arc]
            node, symbol, word, counts = arc.source, arc.symbol, arc.word, arc.source != arc.target
        if counts and (token != NOTHING or symbol != NOTHING):
            steps[count, 0], steps[count, 1], steps[count, 2] = token, symbol, word
            count += 1
        cell = vertex * trellis.nodes + node
    return count


def align(edges: Array, words: Sequence[Pronunciations], tables: MatchTables) -> Alignment:
    arcs, nodes = _graph(words)
    vertices, dense = np.unique([edges["start"], edges["end"]], return_inverse=True)
    if len(vertices) * nodes > MAX_CELLS:
        raise LexchartError("it is too long to learn from; cut it into pieces of a few minutes")
    edges = edges.copy()
    edges["start"], edges["end"] = dense.reshape(2, -1)
    cells = np.zeros(len(vertices) * nodes, _CELL)
    cells["cost"][1:] = np.inf
    match, skip, missing = (table.astype(np.float32).reshape(-1) for table in tables)
    trellis = _Trellis(arcs=arcs, cells=cells, nodes=nodes, match=match, skip=skip, missing=missing)
    _fill(trellis, edges)
    steps = np.zeros((len(vertices) + nodes, 3), np.int64)
    count = _trace(trellis, edges, steps) if cells["cost"][-1] < np.inf else 0
    return Alignment(*steps[:count][::-1].T)
