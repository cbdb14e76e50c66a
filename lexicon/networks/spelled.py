"""The spelled route: a symbol n-gram that accepts any word at all, at a price.

It is laid out as ordinary nodes, one for each context, with an arc for every symbol, so the search
needs no second way to walk.

An n-gram does not know how long a word is so far, and ends far too many after a letter or two. So
the first symbols of a word may have nodes of their own, where ending costs what that length should.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array
from lexicon.networks.network import (
    ARC,
    BOUNDARY_SYMBOL,
    ENTRY,
    NO_LABEL,
    NO_TARGET,
    NO_WORD,
    OTHER_SYMBOL,
    SPELLED,
)

_EDGE_OF_WORD = chr(BOUNDARY_SYMBOL)
_DISCOUNTS = np.array([0, 0.75, 1.15, 1.5])
"""Of counts of 0, 1, 2 and more. They suit held-out Czech and Kyrgyz words alike."""


class Spelling(NamedTuple):
    """What unknown words look like, and how unlikely it is that a word is one."""

    examples: Sequence[Sequence[str]]
    order: int = 3
    start_cost: float = 5.0  # charged on the first symbol, where it decides how much is searched
    end_cost: float = 5.0  # keep it well inside the beam, or a spelled word can never end
    symbol_cost: float = 0.0  # charged on each symbol, so that long words are left to other routes
    kneser_ney: bool = False  # the better smoothing for long contexts; else Witten and Bell's
    max_arcs: int = 250_000  # the rarest contexts are dropped to stay within it
    short_costs: Sequence[float] = ()  # what words of 1, 2, ... symbols add to `end_cost`


class SpelledRoute(NamedTuple):
    arcs: Array
    sources: Array
    entries: Array  # one for each node
    homes: Array
    cost: float


class SymbolModel:
    """A row for each context: the probability of each symbol, and the row that it leads to."""

    def __init__(self, spelling: Spelling, alphabet: Sequence[str]) -> None:
        self._index = {symbol: number for number, symbol in enumerate(alphabet)}
        followers = _count(spelling, alphabet)
        contexts = _choose_contexts(followers, most=max(2, spelling.max_arcs // len(alphabet)))
        if spelling.kneser_ney:
            _count_kinds(followers, contexts)
        node = {context: number for number, context in enumerate(contexts)}
        counts = np.zeros((len(contexts), len(alphabet)))
        self.target = np.full(counts.shape, -1, np.int32)
        for row, context in enumerate(contexts):
            for symbol, count in followers[context].items():
                counts[row, symbol] = count
                self.target[row, symbol] = node.get(context + chr(symbol), -1)
        self.probability, freed = (_kneser_ney if spelling.kneser_ney else _witten_bell)(counts)
        self.probability[node[""]] += freed[node[""]] / len(alphabet)
        self.target[node[""], self.target[node[""]] < 0] = node[""]
        shorter = np.array([node[context[1:]] for context in contexts])
        lengths = np.array([len(context) for context in contexts])
        for length in range(1, lengths.max() + 1):
            rows = np.flatnonzero(lengths == length)
            self.probability[rows] += freed[rows] * self.probability[shorter[rows]]
            own = self.target[rows]
            self.target[rows] = np.where(own < 0, self.target[shorter[rows]], own)

    def costs(self, words: Sequence[Sequence[str]]) -> Array:
        """-ln P of each word, its end included."""
        lengths = np.array([len(word) for word in words], np.intp)
        numbers = map(self._index.get, chain.from_iterable(words), repeat(OTHER_SYMBOL))
        symbols, starts = np.fromiter(numbers, np.intp), np.cumsum(lengths) - lengths
        rows, costs = np.zeros(len(words), np.intp), np.zeros(len(words))
        for place in range(lengths.max(initial=0)):
            going = np.flatnonzero(lengths > place)
            step = rows[going], symbols[starts[going] + place]
            costs[going] -= np.log(self.probability[step])
            rows[going] = self.target[step]
        costs -= np.log(self.probability[rows, BOUNDARY_SYMBOL])
        return costs

    def length_shares(self, longest: int) -> Array:
        """The probability that a word has 1, 2, ... `longest` symbols."""
        here, shares = np.eye(1, len(self.target))[0], []
        for _ in range(longest):
            onward = here[:, None] * self.probability[:, 1:]
            here = np.bincount(self.target[:, 1:].ravel(), onward.ravel(), len(here))
            shares.append(here @ self.probability[:, BOUNDARY_SYMBOL])
        return np.array(shares)


def spelled_route(spelling: Spelling, alphabet: Sequence[str], first_node: int) -> SpelledRoute:
    model = SymbolModel(spelling, alphabet)
    layers = _layers(model.target[:, 1:], len(spelling.short_costs))
    rows, sizes = np.concatenate(layers), [len(layer) for layer in layers]
    firsts = first_node + np.cumsum([0, *sizes])
    targets = []
    for depth, layer in enumerate(layers):
        below = min(depth + 1, len(layers) - 1)
        targets.append(firsts[below] + layers[below].searchsorted(model.target[layer, 1:]))

    homes = first_node + np.arange(len(rows))
    arcs = np.zeros((len(rows), len(alphabet) - 1), ARC)
    arcs["symbol"] = np.arange(1, len(alphabet))
    arcs["cost"] = spelling.symbol_cost - np.log(model.probability[rows, 1:])
    arcs["target"] = np.concatenate(targets)
    entries = np.zeros(len(rows), ENTRY)
    entries[:] = (NO_LABEL, NO_WORD, 0, 0, NO_TARGET, True, SPELLED)
    entries["cost"] = spelling.end_cost - np.log(model.probability[rows, BOUNDARY_SYMBOL])
    if spelling.short_costs:
        entries["cost"] += np.repeat([0.0, *spelling.short_costs, 0.0], sizes)
    sources = np.repeat(homes, len(alphabet) - 1)
    return SpelledRoute(arcs.reshape(-1), sources, entries, homes, spelling.start_cost)


def _layers(target: Array, depth: int) -> list[Array]:
    """The rows that 0, 1, ... `depth` symbols lead to, and then all that more of them do."""
    if not depth:
        return [np.arange(len(target))]
    layers = [np.zeros(1, np.intp)]
    for _ in range(depth + 1):
        layers.append(np.flatnonzero(np.bincount(target[layers[-1]].ravel())))
    reached = np.zeros(len(target), np.bool_)
    while not reached[layers[-1]].all():
        reached[layers[-1]] = True
        layers[-1] = np.flatnonzero(np.bincount(target[layers[-1]].ravel()))
    return [*layers[:-1], np.flatnonzero(reached)]


def _count(spelling: Spelling, alphabet: Sequence[str]) -> dict[str, dict[int, int]]:
    """How often each symbol follows each context. The boundary symbol starts and ends a word."""
    code = {symbol: chr(number) for number, symbol in enumerate(alphabet)}.__getitem__
    words = ("".join(map(code, word)) for word in spelling.examples)
    text = _EDGE_OF_WORD + _EDGE_OF_WORD.join(words) + _EDGE_OF_WORD
    followers: dict[str, dict[int, int]] = defaultdict(dict)
    for order in range(1, spelling.order + 1):
        grams = Counter(text[start : start + order] for start in range(len(text) - order + 1))
        for gram, count in grams.items():
            if _EDGE_OF_WORD not in gram[1:-1]:
                followers[gram[:-1]][ord(gram[-1])] = count
    return followers


def _choose_contexts(followers: dict[str, dict[int, int]], most: int) -> list[str]:
    """The start of a word, no context, and then the commonest, each after its own parts."""
    fixed = [_EDGE_OF_WORD, ""]
    others = followers.keys() - fixed
    ranked = sorted(others, key=lambda c: (-sum(followers[c].values()), len(c), c))
    return (fixed + ranked)[:most]


def _count_kinds(followers: dict[str, dict[int, int]], contexts: Sequence[str]) -> None:
    """What a longer context predicts counts once in the shorter; the rest counts in full."""
    for context in sorted(filter(None, contexts), key=len):
        for symbol, count in followers[context].items():
            followers[context[1:]][symbol] -= count - 1


def _witten_bell(counts: Array) -> tuple[Array, Array]:
    """The probability that each count keeps, and what each context leaves to a shorter one."""
    kinds = np.maximum(np.count_nonzero(counts, axis=1, keepdims=True), 1)
    total = counts.sum(axis=1, keepdims=True) + kinds
    return counts / total, kinds / total


def _kneser_ney(counts: Array) -> tuple[Array, Array]:
    kept = counts - _DISCOUNTS[np.minimum(counts, len(_DISCOUNTS) - 1).astype(np.intp)]
    kept /= np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return kept, 1 - kept.sum(axis=1, keepdims=True)
