"""A word lattice as arrays. Its words are made only when they are asked for."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import attrgetter

import numpy as np

from lattice.compiled import Array
from lattice.turns import in_turns
from recognizer.engine.best_paths import LINK, best_readings
from recognizer.engine.readout import Readout
from recognizer.search.chart import NONE, PART
from recognizer.words import Alternative, Word, WordEdge

Key = Callable[[Word], Hashable]
"""Readings count as different if the keys of their words are."""
BY_TEXT: Key = attrgetter("text")


class WordGraph:
    """An edge for each of `words`, which are `FOUND` records. `chosen` are the output, by record.

    By edge, `rest` is what it costs beyond its word, and `is_best` whether the output takes it.
    """

    def __init__(
        self,
        words: Array,
        pieces: Array,
        rest: Array,
        is_best: Array,
        chosen: Mapping[int, Word],
        readout: Readout,
    ) -> None:
        self.words, self._pieces, self._rest, self._is_best = words, pieces, rest, is_best
        self._chosen, self._readout = chosen, readout

    def edges(self, numbers: Array, places: Array) -> list[WordEdge]:
        """Some of the edges, in order of their target. `numbers` are those of the vertices."""
        places = places[np.argsort(numbers[self.words["target"][places]], kind="stable")]
        words = self.words[places]
        ends = numbers[words["source"]], numbers[words["target"]]
        columns = places, *ends, words["match"], self._rest[places], self._is_best[places]
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [
            WordEdge(source, target, word, -match, word.score + match - rest, is_best)
            for place, source, target, match, rest, is_best in in_turns(rows)
            for word in [self._word(place)]
        ]

    def nbest(self, count: int, key: Key) -> list[Alternative]:
        costs = self.words["own_cost"] + self._rest
        for place in np.flatnonzero(self._is_best).tolist():
            costs[place] = self._rest[place] - self._word(place).score
        links = make_links(self.words["source"], self.words["target"], costs)
        return _nbest(links, self._is_best, self._word, count, key)

    def _word(self, place: int) -> Word:
        record, _, _, cost, end, *_, first, count, is_other = self.words[place].item()
        if not is_other and record in self._chosen:
            return self._chosen[record]
        pieces = self._pieces[first : first + count].tolist()
        # As the search would report them.
        own, *rows = (
            (kind, route if kind == PART else pieces[0][1], *others, -cost, 0.0, end, NONE)
            for kind, route, *others in pieces
        )
        return self._readout.word(own, rows[::-1])


def make_links(source: Array, target: Array, cost: Array) -> Array:
    links = np.empty(len(source), LINK)
    links["source"], links["target"], links["cost"] = source, target, cost
    return links


def nbest(edges: Sequence[WordEdge], count: int) -> list[Alternative]:
    """The best paths that differ in their words."""
    if not edges:
        return []
    rows = [(e.source, e.target, -e.match - e.language, e.best) for e in in_turns(edges)]
    source, target, cost, is_best = (np.array([row[n] for row in rows]) for n in range(4))
    vertices = np.unique([source, target])
    links = make_links(vertices.searchsorted(source), vertices.searchsorted(target), cost)
    return _nbest(links, is_best, lambda place: edges[place].word, count, BY_TEXT)


def _nbest(
    links: Array, is_best: Array, make_word: Callable[[int], Word], count: int, key: Key
) -> list[Alternative]:
    order = np.lexsort((~is_best, links["target"]))
    words: dict[int, Word] = {}

    def key_of(link: int) -> Hashable:
        words[link] = make_word(int(order[link]))
        return key(words[link])

    readings = [
        _alternative(-cost, tuple(map(words.__getitem__, path.tolist())))
        for cost, path in in_turns(best_readings(links[order], key_of, count))
    ]
    output = order[is_best[order]]
    if not (readings and len(output) and links["target"][output[-1]] == links["target"].max()):
        return readings  # The utterance goes on.
    # Where the ranking overruled the search, its choice leads, with the best score.
    first = _alternative(readings[0].score, tuple(map(make_word, output.tolist())))
    keys = list(map(key, first.words))
    others = (each for each in in_turns(readings) if list(map(key, each.words)) != keys)
    return [first, *others][: len(readings)]


def _alternative(score: float, words: tuple[Word, ...]) -> Alternative:
    return Alternative(" ".join([word.text for word in words]), score, words)
