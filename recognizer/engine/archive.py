"""The word lattice of an utterance, kept from the chart's records before their ring frees them.

Words that end at the same vertex in the same n-gram state have the same future, so they lead to
the same vertex of the word lattice. Only words on a path to a live hypothesis are kept.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from recognizer.engine.readout import Readout, Row
from recognizer.search.chart import BOOSTED, NONE, PART, RECORD, WORD
from recognizer.search.search import Search
from recognizer.words import Alternative, Word, WordEdge

NEEDS_LATTICE = "n-best lists and word lattices need Settings(keep_lattice=True)"

_OTHER_PARTS = 5

_Vertex = tuple[int, int, int]
_START: _Vertex = (-1, -1, -1)
_END: _Vertex = (-2, -2, -2)


class _Found(NamedTuple):
    """A word that ended within the beam."""

    source: _Vertex
    target: _Vertex
    cost: float  # of the path up to its end
    own_cost: float
    match: float
    records: Array  # its own, and then those of its pieces from the last

    def rows(self) -> list[Row]:
        """As the search would report it."""
        fields = self.records[["kind", "route", "network", "label", "start", "end"]].tolist()
        _, route, *_, end = fields[0]
        return [
            (kind, own_route if kind == PART else route, *rest, -self.own_cost, 0.0, end, NONE)
            for kind, own_route, *rest in fields
        ]


class Archive:
    def __init__(self, search: Search, readout: Readout) -> None:
        self._search, self._readout = search, readout
        search.chart.archived = search.chart.record_count
        self._untaken: list[WordEdge] = []
        self._last_utterance: list[WordEdge] = []
        self._next_number = 1
        self._begin_utterance()

    def _begin_utterance(self) -> None:
        self._found: dict[float, _Found] = {}  # by record; a fraction is another reading of one
        self._ending: dict[tuple[float, int], list[_Found]] = defaultdict(list)  # by time and state
        self._committed: dict[float, Word] = {}
        self._last = NONE  # the record of the last of them
        self._numbers = {_START: self._next_number - 1}
        self._taken_below = 0
        self._tidy_at = 1024

    def update(self, committed: Sequence[Word], records: Sequence[int]) -> None:
        """Copy the new records. Call it after each step of the search, with that step's words."""
        chart = self._search.chart
        first, ring = chart.archived, chart.records
        chart.archived = chart.record_count
        places = np.arange(first, chart.record_count) % len(ring)
        for offset in np.flatnonzero(ring["kind"][places] == WORD).tolist():
            self._note(first + offset, ring)
        self._committed.update(zip(records, committed, strict=True))
        self._last = records[-1] if records else self._last
        if len(self._found) > self._tidy_at and (live := self._live_ends()):
            self._found = {number: self._found[number] for number in self._leading_to(live)}
            recent = [key for key in self._ending if key[0] >= chart.committed_end]
            self._ending = defaultdict(list, {key: self._ending[key] for key in recent})
            self._tidy_at = 2 * len(self._found) + 1024

    def _note(self, number: int, ring: Array) -> None:
        size, earlier = len(ring), ring["previous"]
        word, places = _read(ring, number), [number % size]
        while (piece := int(earlier[places[-1]])) != word.previous_word:
            places.append(piece % size)
        before = self._found.get(word.previous_word)
        found = _Found(
            before.target if before else _START,
            (word.cohort, word.state, word.target),
            word.cost,
            word.cost - (before.cost if before else 0.0),
            word.match,
            ring[places],
        )
        for rank, reading in enumerate([found, *self._with_other_parts(found)]):
            self._found[number + rank / (_OTHER_PARTS + 1) if rank else number] = reading
            self._ending[word.end, word.state].append(reading)

    def _with_other_parts(self, found: _Found) -> list[_Found]:
        """If "cat" of "cat," met a rival with the same future, then "hat," is a reading too."""
        places = np.flatnonzero(found.records["kind"] == PART)
        if not len(places):
            return []
        part = found.records[places[0]]
        met = self._ending.get((part["end"], part["state"]), ())
        readings = []
        for own in [each for each in met if each.cost == part["cost"]][:1]:
            rivals = [each for each in met if each.target == own.target and each.cost > own.cost]
            for rival in sorted(rivals, key=lambda rival: rival.cost)[:_OTHER_PARTS]:
                records = np.concatenate([found.records[: places[0]], rival.records])
                records["kind"][places[0]], records["start"][0] = PART, rival.records["start"][0]
                readings.append(
                    rival._replace(
                        target=found.target,
                        cost=found.cost + rival.cost - own.cost,
                        own_cost=found.own_cost + rival.own_cost - own.own_cost,
                        match=found.match + rival.match - own.match,
                        records=records,
                    )
                )
        return readings

    def _ends(self, hypotheses: Array) -> dict[_Vertex, float]:
        """The vertices behind some hypotheses, and what it costs from each to the best there."""
        ring, ends = self._search.chart.records, dict[_Vertex, float]()
        for cost, trace in hypotheses[["cost", "trace"]].tolist():
            if trace != self._search.chart.committed and trace not in self._found:
                trace = int(ring["previous_word"][trace % len(ring)])
            found = self._found.get(trace)
            vertex, rest = (found.target, cost - found.cost) if found else (_START, cost)
            ends[vertex] = min(rest, ends.get(vertex, np.inf))
        return ends

    def _live_ends(self, with_boosted: bool = True) -> dict[_Vertex, float]:
        live = self._search.chart.hypotheses[self._search.live()]
        return self._ends(live if with_boosted else live[live["network"] != BOOSTED])

    def _leading_to(self, ends: Iterable[_Vertex]) -> list[float]:
        wanted, kept = set(ends), []
        for number, found in reversed(self._found.items()):
            if found.target in wanted:
                wanted.add(found.source)
                kept.append(number)
        return kept[::-1]

    def _edge(
        self, number: float, numbers: dict[_Vertex, int], rest: float | None = None
    ) -> WordEdge:
        """The edge of a word; with `rest`, a copy of it that runs on to the utterance's end."""
        found = self._found[number]
        own_row, *pieces = found.rows()
        word = self._committed.get(number) or self._readout.word(own_row, pieces[::-1])
        target = numbers.setdefault(
            found.target if rest is None else _END, numbers[_START] + len(numbers)
        )
        is_last = number == self._last
        best = number in self._committed and (rest is None or is_last)
        language = word.score + found.match - (rest or 0.0)
        return WordEdge(numbers[found.source], target, word, -found.match, language, best)

    def _close(
        self, ends: dict[_Vertex, float], numbers: dict[_Vertex, int]
    ) -> list[tuple[float, WordEdge]]:
        """All edges on paths to `ends`, which are joined in one last vertex."""
        kept = self._leading_to(ends)
        sources = {self._found[number].source for number in kept}
        edges = [(n, self._edge(n, numbers)) for n in kept if self._found[n].target in sources]
        edges = [(n, edge._replace(best=False) if n == self._last else edge) for n, edge in edges]
        for number in kept:
            if (rest := ends.get(self._found[number].target)) is not None:
                edges.append((self._search.chart.record_count, self._edge(number, numbers, rest)))
        return edges

    def end_utterance(self) -> None:
        chart = self._search.chart
        ends = self._ends(chart.candidates[: chart.candidate_count])
        edges = self._close(ends if self._committed else {}, self._numbers)
        self._untaken += [edge for number, edge in edges if number >= self._taken_below]
        self._last_utterance = [edge for _, edge in edges]
        self._next_number = self._numbers[_START] + len(self._numbers)
        self._begin_utterance()

    def take(self) -> list[WordEdge]:
        """The edges that have become final since the last call, in order of their target."""
        edges, self._untaken = self._untaken, []
        if self._committed:
            below = self._found[self._last].target[0]
            for number in self._leading_to(self._live_ends()):
                if self._taken_below <= number < below:
                    edges.append(self._edge(number, self._numbers))
            self._taken_below = below
        return sorted(edges, key=lambda edge: edge.target)

    def nbest(self, count: int) -> list[Alternative]:
        """The best readings of the open utterance so far, or else of the one that ended last."""
        if not self._found:
            return nbest(self._last_utterance, count)
        ends = self._live_ends(with_boosted=False)
        return nbest([edge for _, edge in self._close(ends, {_START: 0})], count)


def _read(ring: Array, number: int) -> SimpleNamespace:
    fields = zip(RECORD.names or (), ring[number % len(ring)].item(), strict=True)
    return SimpleNamespace(**dict(fields))


def nbest(edges: Sequence[WordEdge], count: int) -> list[Alternative]:
    """The best paths that differ in their words. Takes time in len(edges) * count."""
    if not edges:
        return []
    into = defaultdict(list)
    for edge in edges:
        into[edge.target].append(edge)
    # A path is (score, the number of its text, its last word, the path before).
    texts: dict[tuple[int, str], int] = {}
    paths: dict[int, list[Row]] = {min(edge.source for edge in edges): [(0.0, -1, None, None)]}
    for vertex in sorted(into):
        best: dict[int, Row] = {}
        for edge in sorted(into[vertex], key=lambda edge: not edge.best):
            for path in paths.get(edge.source, ()):
                score = path[0] + edge.match + edge.language
                text = texts.setdefault((path[1], edge.word.text), len(texts))
                if text not in best or score > best[text][0]:
                    best[text] = (score, text, edge.word, path)
        paths[vertex] = sorted(best.values(), key=lambda path: -path[0])[:count]
    return _output_first([_alternative(path) for path in paths[max(into)]], edges)


def _output_first(readings: list[Alternative], edges: Sequence[WordEdge]) -> list[Alternative]:
    """Where the ranking overruled the search, its choice leads, with the best score."""
    chosen = sorted((edge for edge in edges if edge.best), key=lambda edge: edge.target)
    if not chosen or chosen[-1].target != max(edge.target for edge in edges):
        return readings  # the utterance goes on
    words = tuple(edge.word for edge in chosen)
    text = " ".join(word.text for word in words)
    others = [reading for reading in readings if reading.text != text]
    return [Alternative(text, readings[0].score, words), *others][: len(readings)]


def _alternative(path: Row) -> Alternative:
    score, words = path[0], []
    while path[2] is not None:
        words.append(path[2])
        path = path[3]
    return Alternative(" ".join(word.text for word in reversed(words)), score, tuple(words[::-1]))
