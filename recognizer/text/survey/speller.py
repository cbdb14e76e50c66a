"""How much a string looks like a word: a letter 5-gram over the model's words, each counted once.

The network's spelled route is kept small, since the search walks it at every letter. This model
is asked once for each unknown word of spaced text, so it can afford a long memory. Smoothing is
Kneser and Ney's.
"""

import math
from functools import lru_cache
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Array, inner, kernel
from lexicon.networks.network import BOUNDARY_SYMBOL, HIGH_SYMBOL, STORED, Network, Trees
from recognizer.search.chart import LONGEST_WORD, Record

GRAM = np.dtype([(name, np.int32) for name in ("key", "count", "followers", "kinds")])
"""As a context, it has been followed so many times, by so many kinds of symbol."""

_CONTEXT, _BITS = 4, 6
_DISCOUNT = 0.85
_MOST_BITS = 20
_SCATTER = 0x9E3779B1


@lru_cache(maxsize=4)
def count_grams(network: Network) -> Array:
    """A hash table of GRAM. That of English takes 16 MB and a tenth of a second."""
    bits = min(len(network.trees.nodes).bit_length() + 4, _MOST_BITS)
    grams = np.zeros(1 << bits, GRAM)
    _count_words(network.trees, grams, np.zeros((3, LONGEST_WORD + 1), np.int64))
    return grams


@kernel
def _count_words(
    trees: Trees, grams: Annotated[Array, GRAM], stacks: Annotated[NDArray[np.int64], 2]
) -> None:
    """Walk the first tree depth first. `arcs` and `ends` are what is left to do at each depth."""
    symbols, arcs, ends = stacks[0], stacks[1], stacks[2]
    depth, room = 0, len(grams) * 3 // 4
    arcs[0], ends[0] = trees.nodes[0].first_arc, trees.nodes[1].first_arc
    while depth >= 0:
        if arcs[depth] == ends[depth] or depth == LONGEST_WORD:
            depth -= 1
            continue
        arc = trees.arcs[arcs[depth]]
        arcs[depth] += 1
        if arc.target <= 0 or arc.target >= trees.spelled_root:
            continue
        symbols[depth] = arc.symbol
        depth += 1
        arcs[depth] = trees.nodes[arc.target].first_arc
        ends[depth] = trees.nodes[arc.target + 1].first_arc
        if ending_cost(trees, arc.target) < np.inf and room > 2 * (_CONTEXT + 1) * (depth + 1):
            room -= _count_word(grams, symbols, depth)


@inner
def ending_cost(trees: Trees, node: int) -> float:
    """What is left to pay for the likeliest stored word that ends at a node."""
    for index in range(trees.nodes[node].first_entry, trees.nodes[node + 1].first_entry):
        entry = trees.entries[index]
        if entry.ends_word and entry.route == STORED:
            return float(entry.cost)
    return np.inf


@inner
def _count_word(grams: Array, symbols: Array, length: int) -> int:
    """Returns how many places it has taken. A shorter gram counts only if the longer is new."""
    history = taken = 0
    for index in range(length + 1):
        symbol = min(symbols[index], HIGH_SYMBOL) if index < length else BOUNDARY_SYMBOL
        for order in range(min(index + 1, _CONTEXT), -1, -1):
            key = _key(history, order)
            context = _find(grams, key)
            taken += context.key == 0
            context.key = key
            gram = _find(grams, key << _BITS | symbol)
            taken += gram.key == 0
            gram.key = key << _BITS | symbol
            gram.count += 1
            context.followers += 1
            if gram.count > 1:
                break
            context.kinds += 1
        history = _after(history, symbol)
    return taken


@inner
def spelling_cost(grams: Array, symbols: Array, last: int, bound: float) -> float:
    """Of the first symbols as a word; infinite if that is above `bound`."""
    history, cost = 0, 0.0
    for index in range(last + 1):
        symbol = min(symbols[index], HIGH_SYMBOL) if index < last else BOUNDARY_SYMBOL
        chance = 1 / (HIGH_SYMBOL + 1)
        for order in range(min(index + 1, _CONTEXT) + 1):
            key = _key(history, order)
            context = _find(grams, key)
            if context.followers == 0:
                break
            seen = max(_find(grams, key << _BITS | symbol).count - _DISCOUNT, 0.0)
            chance = (seen + _DISCOUNT * context.kinds * chance) / context.followers
        cost -= math.log(chance)
        if cost > bound:
            return np.inf
        history = _after(history, symbol)
    return cost


@inner
def _after(history: int, symbol: int) -> int:
    return (history << _BITS | symbol) & ((1 << _BITS * _CONTEXT) - 1)


@inner
def _key(history: int, order: int) -> int:
    """The last symbols of a history, behind a bit that tells how many they are."""
    top = 1 << _BITS * order
    return top | history & (top - 1)


@inner
def _find(grams: Array, key: int) -> Record:
    """Its place in the table, or the empty one that it would take."""
    mask = len(grams) - 1
    index = (key * _SCATTER >> 24) & mask
    while grams[index].key != key and grams[index].key != 0:
        index = (index + 1) & mask
    return grams[index]
