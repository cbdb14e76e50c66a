"""The ranking of one stream: the search's rows in, the rows of the chosen words out.

A choice is made when all close paths have met, when the first held word is due, or when too many
are held. The links alone say when that is, so chunks change nothing.
"""

import math
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lattice.errors import LexchartError
from lexicon.networks.letters.marks import LINE_END
from recognizer.ranking.plan import Plan
from recognizer.ranking.scorer import Weighted
from recognizer.ranking.window import Edge, Path, Window
from recognizer.search.chart import ROW, WORD
from recognizer.search.links import CLOSING, ENDING, LAST_TARGET, LOSER, TICK, new_rivalry
from recognizer.words import Word

_MOST_HELD, _STILL_HELD = 12, 8
"""With no deadline, so many words are cut down to so many. A few readings cannot cover more."""
_MOST_BEFORE, _STILL_BEFORE = 64, 32
"""The words of context. They are dropped in blocks, as a neural model must then read them anew."""


class _Link(NamedTuple):
    """The fields of `recognizer.search.links.LINK`."""

    kind: int
    first_row: int
    last_row: int
    record: int
    source: int
    target: int
    cost: float
    end: float
    now: float
    deadline: float
    slack: float


class Ranker:
    """`read` turns rows into words, as the scorers are to see them. It may be replaced."""

    def __init__(self, plan: Plan, read: Callable[[Array], list[Word]]) -> None:
        self.plan, self.read = plan, read
        self.rivalry = new_rivalry(plan.margin, plan.routes, plan.context)
        self.reset()

    def reset(self) -> None:
        self._window: Window | None = None
        self._losers: list[tuple[_Link, Array]] = []  # they wait for the word that they lost to
        self._searched: list[Edge] = []  # the search's own words in the window
        self._given: list[Array] = []
        self._is_broken = self._has_given = False
        self._begin_sentence()

    def _begin_sentence(self) -> None:
        self._before: list[str] = []
        self._judge: Weighted | None = None

    def rank(self, rows: Array, is_end: bool = False) -> Array:
        """Call it after each step of the search, with its rows. After the last, call `reset`."""
        if self._is_broken:
            raise LexchartError("a scorer has failed, and words were lost; open another stream")
        count = self.rivalry.link_count
        if not count and not self.plan.judge:
            self._has_given |= len(rows) > 0
            return rows
        self._is_broken, done = True, 0
        for link in map(_Link._make, self.rivalry.links[:count].tolist()):
            self._pass(rows[done : link.first_row])
            self._take(link, rows[link.first_row : link.last_row].copy())
            done = link.last_row
        self._pass(rows[done:])
        if is_end and self._window:
            self._end(self._window, self._losers[-1][0])
        # Joining records as bytes spares numpy a comparison of their fields for each piece.
        given = np.frombuffer(bytearray().join(piece.tobytes() for piece in self._given), ROW)
        self._given, self._is_broken = [], False
        return given

    @property
    def holds(self) -> bool:
        return self._window is not None

    def held(self, now: float) -> list[Array]:
        """The rows of each word that waits, on the path that leads for now."""
        path = self._window.best() if self._window else ()
        return [self._final(edge, now) for edge in path]

    def _pass(self, rows: Array) -> None:
        if len(rows):
            self._give(rows)
            for word in self.read(rows) if self.plan.judge else ():
                self._remember(word)

    def _give(self, rows: Array) -> None:
        self._given.append(rows)
        self._has_given = True

    def _remember(self, word: Word) -> None:
        self._before.append(word.text)
        if word.text == LINE_END:
            self._begin_sentence()
        elif len(self._before) > _MOST_BEFORE:
            del self._before[:-_STILL_BEFORE]

    def _take(self, link: _Link, rows: Array) -> None:
        if link.kind in (LOSER, ENDING):
            self._losers.append((link, rows))
        elif link.kind != TICK:
            self._extend(link, rows)
        elif self._window and self._searched[-1].end <= link.deadline:
            self._choose(self._window, math.inf, link.now)
        elif self._window and self._window.has_due(link.deadline):
            self._choose(self._window, link.deadline, link.now)

    def _extend(self, link: _Link, rows: Array) -> None:
        """Add a word that the search has committed."""
        window = self._window = self._window or Window(link.source)
        self._admit_losers(window, min(link.deadline, math.nextafter(link.end, -math.inf)))
        edge = window.edges[link.record] = self._edge(window, link, rows)
        window.tip = link.target
        self._searched.append(edge)
        ends_line = edge.word is not None and edge.word.text == LINE_END
        if link.kind == CLOSING or ends_line:
            self._choose(window, math.inf, link.now, ends_line)
        elif len(self._searched) > _MOST_HELD:
            self._choose(window, self._searched[-_STILL_HELD - 1].end, link.now)

    def _end(self, window: Window, ending: _Link) -> None:
        self._admit_losers(window, ending.deadline)
        window.tip = LAST_TARGET
        self._choose(window, math.inf, ending.now, is_end=True)

    def _admit_losers(self, window: Window, overdue: float) -> None:
        for link, rows in self._losers:
            if (
                link.source >= window.head
                and link.end > overdue
                and link.record not in window.edges
            ):
                window.edges[link.record] = self._edge(window, link, rows)
        self._losers = []

    def _edge(self, window: Window, link: _Link, rows: Array) -> Edge:
        edge = Edge(link.source, link.target, link.cost, link.end, rows)
        if len(rows):
            last = rows[-1]
            last["kind"] = WORD
            if self.plan.routes >> last["route"] & 1:
                edge.word = self.read(rows)[0]
                is_first = link.source == window.head and not self._has_given
                edge.word._is_alone = is_first and link.end >= link.now
                edge.cost -= self.plan.merit(edge.word)
        return edge

    def _choose(self, window: Window, deadline: float, now: float, is_end: bool = False) -> None:
        """Give out the best path's words that ended by the deadline."""
        if self.plan.observer:
            self.plan.observer(self._readings(window))
        path = self._judged(window, deadline, is_end) if self.plan.judge else window.best()
        due = _due(path, deadline)
        for edge in due:
            if len(edge.rows):
                self._give(self._final(edge, now))
                if self.plan.judge:
                    self._remember(self._word(edge))
        if len(due) == len(path):
            self._window, self._searched = None, []
        else:
            window.advance(path, len(due), deadline)
            self._searched[:-1] = [each for each in self._searched[:-1] if each.end > deadline]

    def _readings(self, window: Window) -> list[Path]:
        for edge in window.edges.values():
            if len(edge.rows):
                self._word(edge)
        return window.readings(self.plan.readings, self.plan.margin)

    def _judged(self, window: Window, deadline: float, is_end: bool) -> tuple[Edge, ...]:
        paths = self._readings(window)
        if len({_due(edges, deadline) for _, edges in paths}) == 1:
            return paths[0][1]
        costs = self._costs(paths, is_end)
        return paths[costs.index(min(costs))][1]

    def _costs(self, paths: Sequence[Path], is_end: bool) -> list[float]:
        assert self.plan.judge is not None
        self._judge = self._judge or self.plan.judge.begin()
        readings = [
            tuple(edge.word for edge in edges if edge.word and edge.word.text != LINE_END)
            for _, edges in paths
        ]
        scores = self._judge.of_readings(tuple(self._before), readings, is_end)
        return [cost - score for (cost, _), score in zip(paths, scores, strict=True)]

    def _word(self, edge: Edge) -> Word:
        edge.word = edge.word or self.read(edge.rows)[0]
        return edge.word

    def _final(self, edge: Edge, now: float) -> Array:
        """A word that the search did not take is as doubtful as the one in whose place it is."""
        row = edge.rows[-1]
        row["committed_at"] = now
        if edge not in self._searched:
            middle = (row["start"] + edge.end) / 2
            replaced = next((e for e in self._searched if e.end >= middle), self._searched[-1])
            row["confidence"] = replaced.rows[-1]["confidence"]
        return edge.rows


def _due(path: Sequence[Edge], deadline: float) -> tuple[Edge, ...]:
    return tuple(takewhile(lambda edge: edge.end <= deadline, path))
