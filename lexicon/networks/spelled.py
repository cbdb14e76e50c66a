"""The spelled route: a symbol n-gram that accepts any word at all, at a price.

It is laid out as ordinary nodes, one for each context, with an arc for every symbol, so the search
needs no second way to walk. Smoothing is Witten and Bell's.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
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
    SPELLED,
)

_MAX_ARCS = 250_000
_EDGE_OF_WORD = chr(BOUNDARY_SYMBOL)


class Spelling(NamedTuple):
    """What unknown words look like, and how unlikely it is that a word is one."""

    examples: Sequence[Sequence[str]]
    order: int = 3
    start_cost: float = 5.0  # charged on the first symbol, where it decides how much is searched
    end_cost: float = 5.0  # keep it well inside the beam, or a spelled word can never end
    symbol_cost: float = 0.0  # charged on each symbol, so that long words are left to other routes


class SpelledRoute(NamedTuple):
    arcs: Array
    sources: Array
    entries: Array  # one for each node
    homes: Array
    cost: float


def spelled_route(spelling: Spelling, alphabet: Sequence[str], first_node: int) -> SpelledRoute:
    followers = _count(spelling, alphabet)
    contexts = _choose_contexts(followers, most=max(2, _MAX_ARCS // len(alphabet)))
    node = {context: number for number, context in enumerate(contexts)}
    probability = np.empty((len(contexts), len(alphabet)))
    target = np.empty(probability.shape, np.int32)
    for context in sorted(contexts, key=len):
        row = node[context]
        counts = np.zeros(len(alphabet))
        counts[list(followers[context])] = list(followers[context].values())
        shorter = probability[node[context[1:]]] if context else 1 / len(alphabet)
        kinds = max(1, len(followers[context]))
        probability[row] = (counts + kinds * shorter) / (counts.sum() + kinds)
        target[row] = target[node[context[1:]]] if context else row
        for symbol in followers[context]:
            target[row, symbol] = node.get(context + chr(symbol), target[row, symbol])

    homes = first_node + np.arange(len(contexts))
    arcs = np.zeros((len(contexts), len(alphabet) - 1), ARC)
    arcs["symbol"] = np.arange(1, len(alphabet))
    arcs["cost"] = spelling.symbol_cost - np.log(probability[:, 1:])
    arcs["target"] = first_node + target[:, 1:]
    entries = np.zeros(len(contexts), ENTRY)
    entries[:] = (NO_LABEL, NO_WORD, 0, 0, NO_TARGET, True, SPELLED)
    entries["cost"] = spelling.end_cost - np.log(probability[:, BOUNDARY_SYMBOL])
    sources = np.repeat(homes, len(alphabet) - 1)
    return SpelledRoute(arcs.reshape(-1), sources, entries, homes, spelling.start_cost)


def _count(spelling: Spelling, alphabet: Sequence[str]) -> dict[str, dict[int, int]]:
    """How often each symbol follows each context. The boundary symbol starts and ends a word."""
    code = {symbol: chr(number) for number, symbol in enumerate(alphabet)}.__getitem__
    words = ("".join(map(code, word)) for word in spelling.examples)
    text = _EDGE_OF_WORD + _EDGE_OF_WORD.join(words) + _EDGE_OF_WORD
    followers: dict[str, dict[int, int]] = defaultdict(dict)
    for order in range(1, spelling.order + 1):
        grams = Counter(zip(*(text[shift:] for shift in range(order)), strict=False))
        for (*context, symbol), count in grams.items():
            if _EDGE_OF_WORD not in context[1:]:
                followers["".join(context)][ord(symbol)] = count
    return followers


def _choose_contexts(followers: dict[str, dict[int, int]], most: int) -> list[str]:
    """The start of a word, no context, and then the commonest, each after its own parts."""
    fixed = [_EDGE_OF_WORD, ""]
    others = followers.keys() - fixed
    ranked = sorted(others, key=lambda c: (-sum(followers[c].values()), len(c), c))
    return (fixed + ranked)[:most]
