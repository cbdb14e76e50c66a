"""From a graph as files and users give it to a lattice as the search needs it.

Vertices may be numbered anyhow. Dead ends are trimmed, and the vertices are renumbered in order of
time. Scores are pushed towards the start: the best way on from every vertex scores 0, so paths that
have got equally far, or not, can be compared. All whole paths shift by the same amount.
"""

import math
from array import array
from collections.abc import Iterable

import numpy as np

from lattice.compiled import Array
from lattice.edges import EDGE, EMPTY, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.labels import is_marker, is_pause, make_alphabet
from lattice.limits import MAX_EDGES, check_edge_count, check_vertex
from lattice.paths import Indices, Values, backward, forward, only, topological_order
from lattice.word_labels import is_noise, is_word

# Where the input has no times, each symbol is given a usual length, so that delays keep a meaning.
NOMINAL_SECONDS = {"phones": 0.08, "letters": 0.07, "pieces": 0.2, "words": 0.3}

_SUPER_FINAL = -1
_LARGEST_SCORE = 1e15  # sums of such scores stay finite


class Graph:
    """Edges collected one by one, and what their file says of them all."""

    def __init__(self, name: str = "", start: int | None = None, end: int | None = None) -> None:
        self.name, self.start, self.end = name, start, end
        self.times: dict[int, float] = {}  # of any vertex, in seconds
        self.guessed_times = ""
        self.divided = False  # whether the edges' language scores are told from their acoustic ones
        self.scales: dict[str, float] = {}  # a factor for all scores, by the kind of the labels
        self._sources, self._targets, self._labels = array("q"), array("q"), array("q")
        self._scores, self._language = array("d"), array("d")
        self._label_ids = {"": 0}
        self._spans: dict[int, tuple[float, float]] = {}  # by edge, as are the lengths
        self._lengths: dict[int, float] = {}

    def add(self, source: int, target: int, label: str, score: float, language: float = 0) -> None:
        """Add an edge with a natural log for its score, of which `language` is a part.

        The label "" is the empty one.
        """
        check_vertex(source)
        check_vertex(target)
        self._append(source, target, label, score, language)

    def add_ending(self, vertex: int, score: float, language: float = 0) -> None:
        """Let paths end at `vertex`, by an empty edge to one last vertex."""
        check_vertex(vertex)
        self._append(vertex, _SUPER_FINAL, "", score, language)
        self.end = _SUPER_FINAL

    def set_span(self, start: float, end: float) -> None:
        """Give the latest edge times of its own, which may leave a pause before or after it."""
        self._spans[len(self._scores) - 1] = start, end
        self.times.setdefault(self._sources[-1], start)
        self.times.setdefault(self._targets[-1], end)

    def set_length(self, seconds: float) -> None:
        """Say how long the latest edge lasts. All of which it is not said then take no time."""
        self._lengths[len(self._scores) - 1] = seconds

    @property
    def labels(self) -> list[str]:
        """Those that tell what kind they are of."""
        return telling_labels(self._label_ids)

    def lattice(self, labels: str | None = None) -> Lattice:
        """The finished lattice. The kind of its `labels` is guessed if left out."""
        if not self._scores:
            return empty_lattice(self.name)
        numbers, dense = np.unique([self._sources, self._targets], return_inverse=True)
        source, target = dense.reshape(2, -1)
        rank = _ranks(source, target, numbers)
        given = np.array([self.times.get(number, -np.inf) for number in numbers.tolist()])
        first = _terminal(numbers, given, target, source, self.start, "start")
        last = _terminal(numbers, given, source, target, self.end, "end")

        order = np.argsort(rank[source], kind="stable")
        scores = np.array(self._scores)[order]
        scores = _pushed(source[order], target[order], scores, first, last, len(numbers))
        order, scores = order[np.isfinite(scores)], scores[np.isfinite(scores)]
        source, target = source[order], target[order]
        if not len(order):
            return empty_lattice(self.name)
        edges = np.zeros(len(order), EDGE)
        alphabet, edges["symbol"] = self._symbols(np.array(self._labels)[order], labels)
        edges["score"] = scores * self.scales.get(alphabet.kind, 1.0)
        times, guessed = self._vertex_times(source, target, given, order, edges, alphabet.kind)

        kept = np.union1d(source, target)
        renumbered = np.zeros(len(numbers), np.int64)
        renumbered[kept[np.lexsort((rank[kept], times[kept]))]] = np.arange(len(kept))
        edges["start"], edges["end"] = renumbered[source], renumbered[target]
        edges["start_time"], edges["end_time"] = times[source], times[target]
        keys = [edges["end"], edges["start"]]
        if self._spans:
            for place in np.flatnonzero(np.isin(order, list(self._spans))).tolist():
                edges["start_time"][place], edges["end_time"][place] = self._spans[order[place]]
            keys.insert(0, -scores)  # to the search, edges side by side have the first one's times
        by_start = np.lexsort(keys)
        language = np.array(self._language)[order][by_start] if self.divided else None
        return Lattice(alphabet, edges[by_start], len(kept) - 1, self.name, language, guessed)

    def _append(self, source: int, target: int, label: str, score: float, language: float) -> None:
        if not score < _LARGEST_SCORE:
            raise LexchartError(f"the edge from {source} to {target} has the score {score}")
        if len(self._scores) >= MAX_EDGES:
            check_edge_count(len(self._scores) + 1)
        self._sources.append(source)
        self._targets.append(target)
        self._labels.append(self._label_ids.setdefault(label, len(self._label_ids)))
        self._scores.append(score if score > -_LARGEST_SCORE else -math.inf)
        self._language.append(language)

    def _symbols(self, label_ids: Indices, kind: str | None) -> tuple[Alphabet, Indices]:
        names = self.labels
        alphabet = make_alphabet(names, kind)
        if alphabet.kind == "words":
            names = sorted(label for label in self._label_ids if is_word(label) or is_noise(label))
            alphabet = Alphabet(tuple(names), "words")
        index = {name: i for i, name in enumerate(names)}
        if alphabet.kind == "phones":
            index = {name: i for name, i in index.items() if not is_pause(name)}
        table = np.array([index.get(label, EMPTY) for label in self._label_ids])
        return alphabet, table[label_ids]

    def _vertex_times(
        self,
        source: Indices,
        target: Indices,
        given: Values,
        order: Indices,
        edges: Array,
        kind: str,
    ) -> tuple[Values, str]:
        """A time for each vertex that never falls along an edge, and why they are a guess."""
        lengths, guessed = np.zeros(len(self._scores)), self.guessed_times
        lengths[list(self._lengths)] = list(self._lengths.values())
        lengths = lengths[order]
        if not self._lengths and not np.isfinite(given).any():
            lengths, guessed = (edges["symbol"] != EMPTY) * NOMINAL_SECONDS[kind], made_up(kind)
        return forward(source, target, lengths, np.maximum(given, 0)), guessed


def telling_labels(labels: Iterable[str]) -> list[str]:
    return sorted(label for label in labels if not is_marker(label) or label == "<space>")


def made_up(kind: str) -> str:
    """The warning for an input without times."""
    return f"the input has no times, so they are made up: {NOMINAL_SECONDS[kind]} s a {kind[:-1]}"


def empty_lattice(name: str = "") -> Lattice:
    return Lattice(Alphabet((), "letters"), np.zeros(0, EDGE), 0, name)


def rescored(lattice: Lattice, scores: Values) -> Array:
    """The edges of a `Graph`'s lattice with other scores, pushed as its own are."""
    edges = lattice.edges.copy()
    edges["score"] = _pushed(edges["start"], edges["end"], scores, 0, lattice.end, lattice.end + 1)
    return edges


def _ranks(source: Indices, target: Indices, numbers: Indices) -> Indices:
    """Each vertex's place in a topological order."""
    order = topological_order(source, target, len(numbers))
    rank = np.full(len(numbers), -1)
    rank[order] = np.arange(len(order))
    if len(order) == len(numbers):
        return rank
    stuck = (rank[source] < 0) & (rank[target] < 0)
    predecessor = dict(zip(target[stuck].tolist(), source[stuck].tolist(), strict=True))
    vertex, seen = next(iter(predecessor)), set()
    while vertex not in seen:
        seen.add(vertex)
        vertex = predecessor[vertex]
    raise LexchartError(f"there is a cycle through vertex {numbers[vertex]}; a lattice has none")


def _terminal(
    numbers: Indices, times: Values, inner: Indices, outer: Indices, named: int | None, side: str
) -> int:
    """The start or end: the one named, or else the outermost that no edge has as its ``inner``."""
    if named is not None:
        check_vertex(abs(named))
        found = int(np.searchsorted(numbers, named))
        if found == len(numbers) or numbers[found] != named:
            raise LexchartError(
                f"no edge touches the {side} vertex, {named}; is the file cut short?"
            )
        return found
    loose = np.setdiff1d(outer, inner)
    sign = 1 if side == "end" else -1
    if len(loose) > 1 and np.isfinite(times[loose]).all():
        return int(loose[np.argmax(sign * times[loose])])
    if len(loose) == 1 or (sign * (outer - inner) > 0).all():
        return int(loose[np.argmax(sign * loose)])
    raise LexchartError(
        f"vertices {numbers[loose[0]]} and {numbers[loose[1]]} could both be the {side}; "
        f"say which with {side}="
    )


def _pushed(
    source: Indices, target: Indices, score: Values, first: int, last: int, count: int
) -> Values:
    """The pushed scores, and -inf for edges that lie on no whole path."""
    before = forward(source, target, score, only(first, count))
    after = backward(source, target, score, only(last, count))
    if after[first] == -np.inf:
        raise LexchartError("no path leads from the lattice's start to its end; is it cut short?")
    alive = np.isfinite(before[source] + score + after[target])
    pushed = np.full(len(score), -np.inf)
    pushed[alive] = np.minimum(0, score[alive] + after[target[alive]] - after[source[alive]])
    return pushed
