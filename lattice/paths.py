"""Passes over an acyclic graph given as arrays of edges. Each takes time linear in the edges."""

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import kernel
from lattice.edges import EMPTY, Lattice

Indices = NDArray[np.int64]
Values = NDArray[np.float64]


def topological_order(source: Indices, target: Indices, count: int) -> Indices:
    """The vertices, each after its predecessors. Those on or behind a cycle are left out."""
    by_source = np.argsort(source, kind="stable")
    first = np.searchsorted(source[by_source], np.arange(count + 1))
    waiting = np.bincount(target, minlength=count)
    order = np.empty(count, np.int64)
    return order[: _release(first, target[by_source], waiting, order)]


@kernel
def _release(first: Indices, target: Indices, waiting: Indices, order: Indices) -> int:
    released = 0
    for vertex in range(len(waiting)):
        if waiting[vertex] == 0:
            order[released] = vertex
            released += 1
    done = 0
    while done < released:
        for edge in range(first[order[done]], first[order[done] + 1]):
            waiting[target[edge]] -= 1
            if waiting[target[edge]] == 0:
                order[released] = target[edge]
                released += 1
        done += 1
    return released


def forward(source: Indices, target: Indices, weight: Values, initial: Values) -> Values:
    """For each vertex, the greatest sum on a path to it. Edges come in topological order."""
    best = initial.astype(np.float64)
    _relax(source.astype(np.int64), target.astype(np.int64), weight.astype(np.float64), best)
    return best


def backward(source: Indices, target: Indices, weight: Values, final: Values) -> Values:
    """For each vertex, the greatest sum on a path from it."""
    return forward(target[::-1], source[::-1], weight[::-1], final)


@kernel
def _relax(source: Indices, target: Indices, weight: Values, best: Values) -> None:
    for edge in range(len(source)):
        best[target[edge]] = max(best[target[edge]], best[source[edge]] + weight[edge])


def only(vertex: int, count: int) -> Values:
    """Path sums that begin at one vertex."""
    sums = np.full(count, -np.inf)
    sums[vertex] = 0.0
    return sums


def regrets(lattice: Lattice) -> Values:
    """For each edge, how far the best path through it scores below the best of all."""
    edges = lattice.edges
    if not len(edges):
        return np.zeros(0)
    vertices, dense = np.unique([edges["start"], edges["end"]], return_inverse=True)
    source, target = dense.reshape(2, -1)
    end = int(np.searchsorted(vertices, lattice.end))
    before = forward(source, target, edges["score"], only(0, len(vertices)))
    after = backward(source, target, edges["score"], only(end, len(vertices)))
    behind: Values = after[0] - (before[source] + edges["score"] + after[target])
    return behind


def best_path(lattice: Lattice) -> list[str]:
    """The symbols on the lattice's own best path."""
    edges, behind = lattice.edges, regrets(lattice)
    starts = np.ascontiguousarray(edges["start"])
    symbols, vertex = [], 0
    while vertex != lattice.end:
        first, last = np.searchsorted(starts, [vertex, vertex + 1])
        edge = edges[first + behind[first:last].argmin()]
        if edge["symbol"] > EMPTY:
            symbols.append(lattice.alphabet.symbols[edge["symbol"]])
        vertex = int(edge["end"])
    return symbols
