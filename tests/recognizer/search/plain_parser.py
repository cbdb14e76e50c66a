"""A plain agenda-driven chart parser: the objective of the search, with nothing clever.

It walks lists of entries, not trees; asks a dictionary of n-grams, not an automaton; and prunes
nothing. An item is an active edge of the chart: where it ends, how far into which sub-lexicon it
is, and the words before it.
"""

import math
from collections import defaultdict, deque
from typing import NamedTuple

from lattice.edges import EMPTY
from lexicon.networks.network import NO_WORD
from lexicon.networks.trees import ROOT


class Item(NamedTuple):
    vertex: int
    place: str  # "after word", "after boundary" or "inside"
    sublexicon: str
    path: tuple
    just_missed: bool
    history: tuple


class BackOff:
    def __init__(self, listing):
        self.order = len(listing.orders)
        self.words = listing.words
        self.grams = {
            tuple(ids): (-math.log(10) * log10, -math.log(10) * backoff)
            for order in listing.orders
            for ids, log10, backoff in zip(*(column.tolist() for column in order), strict=True)
        }

    def cost(self, history, word):
        if (*history, word) in self.grams:
            return self.grams[*history, word][0]
        if not history:
            return 0.0
        return self.grams.get(history, (0, 0))[1] + self.cost(history[1:], word)

    def after(self, history, word):
        longer = (*history, word)
        return () if word == NO_WORD else longer[max(0, len(longer) - self.order + 1) :]


def parse(edges, sublexicons, ngrams, costs, weights, first=ROOT):
    """The least cost and the labels of the best reading. `costs` has match, skip and missing.

    An entry that ends a word and has a continuation is a word of a phrase or of a grammar.
    """
    leaving = defaultdict(list)
    for edge in edges:
        leaving[int(edge["start"])].append(edge)
    history = ngrams.after((), ngrams.words.index("<s>"))
    start = Item(min(leaving), "after boundary", first, (), False, history)
    chart, agenda = {start: (0.0, ())}, deque([start])
    while agenda:
        item = agenda.popleft()
        cost, labels = chart[item]
        moves = [*_within(item, sublexicons, ngrams, costs, weights)]
        for edge in leaving[item.vertex]:
            moves += _across(item, edge, sublexicons, costs, weights)
        for new, extra, label in moves:
            if cost + extra < chart.get(new, (math.inf,))[0] - 1e-12:
                chart[new] = (cost + extra, (*labels, label) if label else labels)
                agenda.append(new)
    last_word, last_vertex = ngrams.words.index("</s>"), edges["end"].max()
    return min(
        (cost + weights.lm_weight * ngrams.cost(item.history, last_word), labels)
        for item, (cost, labels) in chart.items()
        if item.vertex == last_vertex and item.place != "inside"
        if (item.sublexicon, item.path) == (ROOT, ())
    )


def _next_symbols(item, sublexicons):
    depth = len(item.path)
    return {
        entry.symbols[depth]
        for entry in sublexicons[item.sublexicon]
        if len(entry.symbols) > depth and tuple(entry.symbols[:depth]) == item.path
    }


def _within(item, sublexicons, ngrams, costs, weights):
    """Moves that take no edge: a symbol is missing, or an entry is complete."""
    if not item.just_missed:
        for symbol in _next_symbols(item, sublexicons):
            missed = item._replace(path=(*item.path, symbol), just_missed=True)
            yield missed, costs.missing[symbol], None
    for entry in sublexicons[item.sublexicon]:
        if tuple(entry.symbols) != item.path or (item.place != "inside" and item.path):
            continue
        onward = item._replace(sublexicon=entry.continuation or ROOT, path=(), just_missed=False)
        if entry.continuation and not entry.ends_word:
            yield onward, weights.lm_weight * entry.cost, entry.label
        elif item.place == "inside":
            cost = ngrams.cost(item.history, entry.word) + entry.extra
            cost += entry.cost if entry.word == NO_WORD else 0.0
            ended = onward._replace(
                place="after word", history=ngrams.after(item.history, entry.word)
            )
            yield ended, weights.lm_weight * cost + weights.word_cost, entry.label


def _across(item, edge, sublexicons, costs, weights):
    """Moves that take an edge: it is skipped, or heard as a symbol or as the boundary."""
    token, cost = int(edge["symbol"]), -weights.edge_weight * float(edge["score"])
    moved = item._replace(vertex=int(edge["end"]))
    is_inside, odds = item.place == "inside", float(edge["boundary"])
    against = max(0.0, odds) if is_inside else 0.0
    yield moved, cost + against + (0.0 if token == EMPTY else costs.skip[token]), None
    if token == EMPTY:
        return
    if not is_inside:
        yield moved._replace(place="after boundary"), cost + costs.match[token]["<wb>"], None
        against = max(0.0, -odds) + (costs.missing["<wb>"] if item.place == "after word" else 0.0)
    for symbol in _next_symbols(item, sublexicons):
        heard = moved._replace(place="inside", path=(*item.path, symbol), just_missed=False)
        yield heard, cost + against + costs.match[token][symbol], None
