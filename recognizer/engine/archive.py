"""The word lattice of an utterance, kept from the chart's records before their ring frees them.

Only words on a path to a live hypothesis are kept.
"""

import warnings
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.turns import memory_allowed
from recognizer.engine.best_paths import ROUNDING, costs_from_start, costs_through, costs_to_end
from recognizer.engine.found_words import START, FoundWords, select
from recognizer.engine.readout import Readout
from recognizer.engine.word_graph import BY_TEXT, Key, WordGraph, make_links
from recognizer.engine.word_graph import nbest as nbest
from recognizer.search.chart import BOOSTED, NONE
from recognizer.search.search import Search
from recognizer.words import Alternative, Word, WordEdge

NEEDS_LATTICE = "n-best lists and word lattices need Settings(keep_lattice=True)"

KEPT_UTTERANCES, KEPT_EDGES = 100, 100_000
"""Of ended utterances whose lattices nobody has taken. It is some 10 MB at most."""
_MEMORY_SHARE = 0.05
"""Where memory is limited, a lattice is thinned to this part of it. It grows to twice that before
it is thinned again, in arrays that may be half empty, and n-best lists copy it a few times."""
_FIRST_TIDYING = 1 << 16  # bytes


class _Ended(NamedTuple):
    graph: WordGraph
    numbers: Array  # of its vertices
    untaken: Array  # its edges


class Untaken:
    """The lattices of ended utterances. If nobody takes them, the oldest are dropped."""

    def __init__(self) -> None:
        self._ended: deque[_Ended] = deque()
        self._dropped = 0

    def add(self, ended: _Ended) -> None:
        self._ended.append(ended)
        while len(self._ended) > 1 and (
            len(self._ended) > KEPT_UTTERANCES
            or sum(len(each.graph.words) for each in self._ended) > KEPT_EDGES
        ):
            self._ended.popleft()
            self._dropped += 1

    def move_to(self, other: "Untaken") -> None:
        while self._ended:
            other.add(self._ended.popleft())

    def take(self) -> list[WordEdge]:
        if self._dropped:
            warnings.warn(
                f"the lattices of {self._dropped} utterances were not taken in time, and are lost; "
                "call take_lattice() after each flush()",
                stacklevel=2,
            )
        edges = [edge for graph, *which in self._ended for edge in graph.edges(*which)]
        self._ended, self._dropped = deque(), 0
        return edges


class Archive:
    def __init__(self, search: Search, readout: Readout) -> None:
        self._search, self._readout = search, readout
        search.chart.archived = search.chart.record_count
        self.untaken = Untaken()
        self._last_utterance: WordGraph | None = None
        self._next_number = 1
        self._begin_utterance()

    def _begin_utterance(self) -> None:
        self._found = FoundWords(self._next_number - 1)
        self._chosen: dict[int, Word] = {}  # the output, by record
        self._taken_below = 0
        self._tidy_at = _FIRST_TIDYING

    def update(self, committed: Sequence[Word], records: Sequence[int]) -> None:
        """Copy the new records. Call it after each step of the search, with that step's words."""
        chart = self._search.chart
        self._found.note(chart.records, chart.archived, chart.record_count)
        chart.archived = chart.record_count
        self._chosen.update(zip(records, committed, strict=True))
        if self._found.nbytes > self._tidy_at and len(live := self._live()):
            self._tidy(live)
            self._tidy_at = 2 * self._found.nbytes + _FIRST_TIDYING

    def end_utterance(self) -> None:
        chart = self._search.chart
        self._last_utterance = None
        if self._chosen:
            graph = self._last_utterance = self._closed(chart.candidates[: chart.candidate_count])
            numbers = np.append(self._number(graph.words["target"]), self._next_number)
            self._next_number += 1
            is_last = graph.words["target"] == len(numbers) - 1
            untaken = np.flatnonzero(is_last | (graph.words["record"] >= self._taken_below))
            self.untaken.add(_Ended(graph, numbers, untaken))
        self._begin_utterance()

    def take(self) -> list[WordEdge]:
        """The edges that have become final since the last call, in order of their target."""
        edges = self.untaken.take()
        return edges + self._take_settled() if self._chosen else edges

    def nbest(self, count: int, key: Key = BY_TEXT) -> list[Alternative]:
        """The best readings of the open utterance so far, or else of the one that ended last."""
        if not len(self._found.words):
            return self._last_utterance.nbest(count, key) if self._last_utterance else []
        live = self._live()
        return self._closed(live[live["network"] != BOOSTED], goes_on=True).nbest(count, key)

    def _live(self) -> Array:
        return self._search.chart.hypotheses[self._search.live()]

    def _rests(self, hypotheses: Array) -> Array:
        """By vertex: what it costs from there to the best of these hypotheses right behind it."""
        chart, found, traces = self._search.chart, self._found, hypotheses["trace"]
        is_word = (found.places_of(traces) != NONE) | (traces == chart.committed)
        earlier = chart.records["previous_word"][traces % len(chart.records)]
        places = found.places_of(np.where(is_word, traces, earlier))
        is_found, rests = places != NONE, np.full(len(found.vertices), np.inf)
        words = found.words[places[is_found]]
        np.minimum.at(rests, words["target"], hypotheses["cost"][is_found] - words["cost"])
        rests[START] = hypotheses["cost"][~is_found].min(initial=np.inf)
        return rests

    def _slack(self, rests: Array) -> Array:
        """By word: the least that a path through it costs beyond the best to the same end."""
        words = self._found.words
        links = make_links(words["source"], words["target"], words["own_cost"])
        from_start = costs_from_start(links, len(rests))
        is_end = (rests < np.inf) & (from_start < np.inf)
        to_end = costs_to_end(links, np.where(is_end, -from_start, np.inf))
        return costs_through(links, from_start, to_end)

    def _is_chosen(self) -> Array:
        places = self._found.places_of(np.fromiter(self._chosen, np.int64))
        is_chosen = np.zeros(len(self._found.words), bool)
        is_chosen[places[places != NONE]] = True
        return is_chosen

    def _tidy(self, live: Array) -> None:
        """Drop the words that lead nowhere; and if memory is short, the least likely ones."""
        found, rests = self._found, self._rests(live)
        rests[found.words["target"][self._is_chosen()][-1:]] = 0.0
        is_written = self._search.chart.parameters.writing.is_on
        if is_written:  # A word that lost may yet give another reading of a longer one.
            is_recent = found.words["end"] >= self._search.chart.committed_end
            rests[found.words["target"][is_recent]] = 0.0
        slack = self._slack(rests)
        is_kept = slack < np.inf
        room = _MEMORY_SHARE * memory_allowed() / found.nbytes * len(slack)
        if room < is_kept.sum():
            is_kept = slack <= np.partition(slack, int(room))[int(room)] + ROUNDING
        found.keep(is_kept | self._is_chosen())

    def _closed(self, hypotheses: Array, goes_on: bool = False) -> WordGraph:
        """All edges on paths to some hypotheses, which are joined in one last vertex."""
        found, rests = self._found, self._rests(hypotheses)
        target, is_kept = found.words["target"], self._slack(rests) < np.inf
        leads_on = np.zeros(len(rests), bool)
        leads_on[found.words["source"][is_kept]] = True
        inner = np.flatnonzero(is_kept & leads_on[target])
        last = np.flatnonzero(is_kept & (rests[target] < np.inf))
        places = np.append(inner, last)
        words, pieces = select(found.words, found.pieces, places)
        words["target"][len(inner) :] = len(rests)
        rest = np.append(np.zeros(len(inner)), rests[target[last]])
        ends_output = (words["record"] == next(reversed(self._chosen), NONE)) & (not goes_on)
        is_best = self._is_chosen()[places] & (ends_output == (words["target"] == len(rests)))
        return WordGraph(words, pieces, rest, is_best, self._chosen, self._readout)

    def _take_settled(self) -> list[WordEdge]:
        """Those that ended before the last word of the output, and were not taken yet."""
        found, is_chosen = self._found, self._is_chosen()
        records, below = found.words["record"], found.words["cohort"][is_chosen][-1]
        if below <= self._taken_below:
            return []
        is_due = (self._taken_below <= records) & (records < below)
        places = np.flatnonzero(is_due & (self._slack(self._rests(self._live())) < np.inf))
        self._taken_below = below
        rest = np.zeros(len(records))
        graph = WordGraph(found.words, found.pieces, rest, is_chosen, self._chosen, self._readout)
        return graph.edges(self._number(found.words["target"][places]), places)

    def _number(self, vertices: Array) -> Array:
        """Give numbers to those of the vertices that have none. Returns those of all."""
        numbers = self._found.vertices["number"]
        new = np.intersect1d(vertices, np.flatnonzero(numbers == NONE))
        numbers[new] = self._next_number + np.arange(len(new))
        self._next_number += len(new)
        return numbers
