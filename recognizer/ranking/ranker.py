"""The ranking of one stream: the search's rows in, the rows of the chosen words out.

A choice is made when all close paths have met, when the first held word is due, or when too many
are held. The links alone say when that is, so chunks change nothing.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lexicon.networks.letters.marks import LINE_END
from recognizer.ranking.plan import Plan
from recognizer.ranking.scorer import Weighted
from recognizer.ranking.window import Edge, Path, Window
from recognizer.search.chart import ROW, WORD
from recognizer.search.links import AHEAD, CLOSING, DUE, HELD, LAST_TARGET, new_rivalry
from recognizer.words import Word

_MOST_HELD, _STILL_HELD = 12, 8
"""With no deadline, so many words are cut down to so many. A few readings cannot cover more."""
_SURVEYED = 48
"""Readings among which rivals of the due words are sought. Most differ only in later words."""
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
    overdue: float
    slack: float


class Ranker:
    """`read` turns rows into words, as the scorers are to see them. It may be replaced.

    Rows are kept as bytes, which are copied and joined ten times as fast as records are.
    """

    def __init__(self, plan: Plan, read: Callable[[Array], list[Word]]) -> None:
        self.plan, self.read = plan, read
        self.rivalry = new_rivalry(plan.margin, plan.routes, plan.context)
        self.reset()

    def reset(self) -> None:
        self.has_failed = self._has_given = False
        self._window: Window | None = None
        self._unplaced: list[tuple[_Link, bytes]] = []  # they wait for the link that they lead to
        self._searched: list[Edge] = []  # the search's own words in the window
        self._given: list[bytes] = []
        self._before: list[str] = []
        self._judge: Weighted | None = None

    def rank(self, rows: Array, is_end: bool = False) -> Array:
        """Call it after each step of the search, with its rows. After the last, call `reset`."""
        if not (self.rivalry.link_count or self._given or self.plan.judge):
            self._has_given |= len(rows) > 0
            return rows
        self.take(rows, is_end)
        given, self._given = self._given, []
        return _as_rows(b"".join(given))

    def take(self, rows: Array, is_end: bool = False) -> None:
        """Read the search's links, and make the choices that they call for."""
        self.has_failed = True  # unless it gets to the end
        data, done = rows.tobytes(), 0
        for link in map(_Link._make, self.rivalry.links[: self.rivalry.link_count].tolist()):
            first, last = link.first_row * ROW.itemsize, link.last_row * ROW.itemsize
            self._pass(data[done:first])
            if link.kind in (HELD, CLOSING):
                self._extend(link, data[first:last])
            elif link.kind == DUE:
                self._give_due(link)
            else:
                self._unplaced.append((link, data[first:last]))
            done = last
        self._pass(data[done:])
        if is_end and self._window:
            ending = self._unplaced[-1][0]
            self._place(self._window, ending.overdue)
            self._choose(self._window, LAST_TARGET, math.inf, ending.now, is_end=True)
        self.has_failed = False

    def held(self, now: float) -> Array:
        """The rows of the words that wait, on the path that leads for now."""
        path = self._window and self._window.best(self._window.tip)
        return _as_rows(b"".join(self._final(edge, now) for edge in path or ()))

    def _pass(self, data: bytes) -> None:
        """Give out words that had no rivals."""
        if data:
            self._given.append(data)
            self._has_given = True
            for word in self.read(_as_rows(data)) if self.plan.judge else ():
                self._remember(word)

    def _remember(self, word: Word) -> None:
        self._before.append(word.text)
        if word.text == LINE_END:
            self._before, self._judge = [], None
        elif len(self._before) > _MOST_BEFORE:
            del self._before[:-_STILL_BEFORE]

    def _extend(self, link: _Link, data: bytes) -> None:
        """Add a word that the search has committed."""
        window = self._window = self._window or Window(link.source)
        self._place(window, min(link.overdue, math.nextafter(link.end, -math.inf)))
        edge = window.edges[link.record] = self._edge(window, link, data)
        window.tip = link.target
        self._searched.append(edge)
        if link.target < window.required:
            return
        ends_line = edge.word is not None and edge.word.text == LINE_END
        if link.kind == CLOSING or ends_line:
            self._choose(window, window.tip, math.inf, link.now, ends_line)
        elif len(self._searched) > _MOST_HELD:
            self._choose(window, window.tip, self._searched[-_STILL_HELD - 1].end, link.now)

    def _give_due(self, link: _Link) -> None:
        """Choose with the words ahead in view, and tell the search what follows from that."""
        ahead = {each.record for each, _ in self._unplaced if each.kind == AHEAD}
        ends = [math.inf]
        if window := self._window:
            self._place(window, link.overdue)
            path = self._choose(window, link.target, link.deadline, link.now)
            if window.best(window.tip) is None:
                on_path = (e.target for e in path if e.target in ahead and e.target >= window.head)
                window.required = self.rivalry.required = next(on_path)
            ends += [edge.end for edge in window.edges.values()]
        self._unplaced = []
        self.rivalry.alarm = max(min(ends), math.nextafter(link.deadline, math.inf))

    def _place(self, window: Window, overdue: float) -> None:
        """Add the links that have waited, but for rivals that could only come out late."""
        for link, data in self._unplaced:
            is_in_time = link.end > overdue or link.kind == AHEAD
            if is_in_time and link.source >= window.head and link.record not in window.edges:
                window.edges[link.record] = self._edge(window, link, data)
        self._unplaced = []

    def _edge(self, window: Window, link: _Link, data: bytes) -> Edge:
        edge = Edge(link.source, link.target, link.cost, link.end, _as_rows(data))
        if data:
            last = edge.rows[-1]
            last["kind"] = WORD
            if self.plan.routes >> int(last["route"]) & 1:
                word = self._word(edge)
                is_first = link.source == window.head and not self._has_given
                word._is_alone = is_first and link.end >= link.now
                edge.cost -= self.plan.merit(word)
        return edge

    def _choose(
        self, window: Window, tip: int, deadline: float, now: float, is_end: bool = False
    ) -> tuple[Edge, ...]:
        """Find the best path to `tip`, and give out its words that ended by the deadline."""
        if self.plan.observer:
            self.plan.observer(self._readings(window, tip, self.plan.readings))
        path = self._judged(window, tip, deadline, is_end) if self.plan.judge else window.best(tip)
        assert path is not None
        due = _due(path, deadline)
        for edge in due:
            if len(edge.rows):
                self._given.append(self._final(edge, now))
                self._has_given = True
                if self.plan.judge:
                    self._remember(self._word(edge))
        window.advance(path, len(due), deadline)
        if window.head in (window.tip, LAST_TARGET):
            self._window, self._searched = None, []
        else:
            self._searched[:-1] = [each for each in self._searched[:-1] if each.end > deadline]
        return path

    def _readings(self, window: Window, tip: int, count: int) -> list[Path]:
        for edge in window.edges.values():
            if len(edge.rows):
                self._word(edge)
        return window.readings(tip, count, self.plan.margin)

    def _judged(self, window: Window, tip: int, deadline: float, is_end: bool) -> tuple[Edge, ...]:
        """The judge reads on only a little beyond where the ways to give out due words meet."""
        ways: dict[tuple[Edge, ...], tuple[Edge, ...]] = {}
        for _, path in self._readings(window, tip, _SURVEYED):
            ways.setdefault(_due(path, deadline), path)
        leading = next(iter(ways.values()))
        if len(ways) == 1:
            return leading
        judged = min(_meeting(ways) + self.plan.context, len(leading))
        paths = window.readings(leading[judged - 1].target, self.plan.readings, self.plan.margin)
        scores = self._scores(paths, is_end and judged == len(leading))
        costs = [cost - score for (cost, _), score in zip(paths, scores, strict=True)]
        return paths[costs.index(min(costs))][1] + leading[judged:]

    def _scores(self, paths: Sequence[Path], is_end: bool) -> list[float]:
        assert self.plan.judge is not None
        self._judge = self._judge or self.plan.judge.begin()
        readings = [
            tuple(edge.word for edge in edges if edge.word and edge.word.text != LINE_END)
            for _, edges in paths
        ]
        return self._judge.of_readings(tuple(self._before), readings, is_end)

    def _word(self, edge: Edge) -> Word:
        edge.word = edge.word or self.read(edge.rows)[0]
        return edge.word

    def _final(self, edge: Edge, now: float) -> bytes:
        """A word that the search did not take is as doubtful as the one in whose place it is."""
        row = edge.rows[-1]
        row["committed_at"] = now
        if edge not in self._searched:
            middle = (row["start"] + edge.end) / 2
            replaced = next((e for e in self._searched if e.end >= middle), self._searched[-1])
            row["confidence"] = replaced.rows[-1]["confidence"]
        return edge.rows.tobytes()


def _as_rows(data: bytes) -> Array:
    return np.frombuffer(bytearray(data), ROW)


def _due(path: Sequence[Edge], deadline: float) -> tuple[Edge, ...]:
    return tuple(takewhile(lambda edge: edge.end <= deadline, path))


def _meeting(ways: Mapping[tuple[Edge, ...], tuple[Edge, ...]]) -> int:
    """After how many edges the first path has met all others, each beyond its due words."""
    onward = [{edge.target for edge in path[max(len(due) - 1, 0) :]} for due, path in ways.items()]
    shared, leading = set.intersection(*onward), next(iter(ways.values()))
    return next(count for count, edge in enumerate(leading, 1) if edge.target in shared)
