"""Word lattices in the one search: a network with a symbol and an entry for each label.

An edge can be heard as its own label and as nothing else, so the output is a path of the lattice.
All that we add to a path's score is multiplied by `lm_weight`; at 0 the lattice's best path wins.
"""

import math
from dataclasses import replace

import numpy as np

from lattice.compiled import Array
from lattice.edges import EDGE, Alphabet, Lattice
from lattice.errors import LexchartError
from lattice.graph import rescored
from lattice.limits import MAX_VERTEX
from lattice.pieces import SPREAD
from lattice.word_labels import is_noise, is_word
from lexicon.model import Model
from lexicon.networks.network import RESERVED_SYMBOLS, ROUTES, Network
from lexicon.networks.trees import ROOT, Entry, build_network
from recognizer.engine.configuration import Configuration
from recognizer.engine.word_prices import word_pricer
from recognizer.search.chart import Costs
from recognizer.search.costs import TokenCosts, pack_costs
from recognizer.settings import Pruning, Settings, Weights

# Our language model's weight, by what the lattice's scores hold. See scripts/bench/formats.py.
_ALONE = 1.0  # they are acoustic only
_INTERPOLATED = 0.5  # their language scores are given apart, and take the rest of the weight
_ADDED = 0.3  # they are not told apart, and a language model may be counted twice
# What each word costs besides, at that weight.
_WORD_COST = 2.0  # ours stands in for their language model, and so for its insertion penalty
_ADDED_WORD_COST = -3.0  # counted twice, a language model would delete words
_NOISE_COST = 8.0
"""-ln P for a cough or a hesitation, as for an ordinary word. Free, it would swallow words."""
_BEAM, _MAX_ACTIVE = 60.0, 200
"""Hypotheses at a vertex differ only in their n-gram state, so there are few, and all can stay."""

_PAGE = 1 << 15
"""A network has fewer symbols than a word table may have labels. A label past this many takes two
symbols: its page, and its place on the page."""


def weigh_language(lattice: Lattice, settings: Settings) -> tuple[Array, Settings]:
    """A lattice's edges and the settings for them, its language scores weighed against ours."""
    language, theirs = lattice.language, settings.lattice_lm_weight
    if language is None and theirs not in (None, 1):
        raise LexchartError(
            "the lattice does not give language and acoustic scores apart; "
            "leave out --lattice-lm-weight"
        )
    if language is not None and lattice.alphabet.kind == "words":
        is_alone = theirs == 0 or not language.any()
        ours = _chosen(settings.lm_weight, _ALONE if is_alone else _INTERPOLATED)
        word_cost = _chosen(settings.word_cost, ours * _WORD_COST)
        settings = replace(settings, lm_weight=ours, word_cost=word_cost)
        theirs = _chosen(theirs, max(1 - ours, 0))
    if language is None or theirs is None or theirs == 1 or not language.any():
        return np.ascontiguousarray(lattice.edges, EDGE), settings
    return rescored(lattice, lattice.edges["score"] + (theirs - 1) * language), settings


def _chosen(setting: float | None, default: float) -> float:
    return default if setting is None else setting


def word_configuration(model: Model, alphabet: Alphabet, settings: Settings) -> Configuration:
    """`model` made ready for the edges of `WordEdges(alphabet)`."""
    weight = _chosen(settings.lm_weight, _ADDED)
    word_cost = _chosen(settings.word_cost, weight * _ADDED_WORD_COST)
    labels, price = alphabet.symbols, word_pricer(model)
    prices = {label: price(label) for label in labels if is_word(label)}
    entries = [
        Entry(_symbols(n), label, prices[label].cost, word=prices[label].word)
        for n, label in enumerate(labels)
        if label in prices
    ]
    symbols = [*RESERVED_SYMBOLS, *(f"#{n}" for n in range(_symbol_count(len(labels))))]
    return Configuration(
        model,
        "words",
        _costs(labels, max(weight * _NOISE_COST + word_cost, 0)),
        replace(settings, routes=ROUTES),
        weights=Weights(lm_weight=weight, word_cost=word_cost),
        pruning=Pruning(_BEAM * max(weight, 1.0), _MAX_ACTIVE, word_share=1.0),
        network=Network(build_network({ROOT: entries}, symbols=symbols)),
        routes={label: found.route for label, found in prices.items()},
    )


def _symbols(label: int) -> list[str]:
    page, place = divmod(label, _PAGE)
    return [f"#{_PAGE + page - 1}", f"#{place}"] if page else [f"#{place}"]


def _symbol_count(labels: int) -> int:
    return labels if labels <= _PAGE else _PAGE + (labels - 1) // _PAGE


def _costs(labels: tuple[str, ...], noise: float) -> Costs:
    """A token for each label, and after those, one for each page but the first."""
    reserved, count = len(RESERVED_SYMBOLS), _symbol_count(len(labels))
    tokens = [
        TokenCosts({reserved + number % _PAGE: 0.0}, math.inf)
        if is_word(label)
        else TokenCosts({}, noise if is_noise(label) else 0.0)
        for number, label in enumerate(labels)
    ]
    tokens += [TokenCosts({reserved + page: 0.0}, math.inf) for page in range(_PAGE, count)]
    return pack_costs(tokens, [0.0] + [math.inf] * (reserved + count - 1))


class WordEdges:
    """Makes a word lattice's edges ready for the search. Vertex v becomes v * SPREAD."""

    def __init__(self, alphabet: Alphabet) -> None:
        pages = [n // _PAGE * is_word(label) for n, label in enumerate(alphabet.symbols)]
        self._pages = np.array([*pages, 0])  # EMPTY, being -1, finds the last

    def feed(self, edges: Array, mark: int) -> tuple[Array, int]:
        """Edges are sorted by start, and all those from one vertex come in one call."""
        if mark > MAX_VERTEX + 1 or edges["end"].max(initial=0) > MAX_VERTEX:
            raise LexchartError(f"a vertex number is above the limit of {MAX_VERTEX:,}")
        edges = edges.copy()
        edges["start"] *= SPREAD
        edges["end"] *= SPREAD
        edges["boundary"] = np.inf
        paged = np.flatnonzero(self._pages[edges["symbol"]])
        return self._turn_pages(edges, paged) if len(paged) else edges, mark * SPREAD

    def _turn_pages(self, edges: Array, paged: Array) -> Array:
        """Cut some edges in two, at a vertex of their own: first the page, then the place."""
        places = edges[paged]
        rank = 1 + np.arange(len(places)) - np.searchsorted(places["start"], places["start"])
        if rank.max() >= SPREAD:
            raise LexchartError(f"the edges that leave one vertex pass the limit of {SPREAD:,}")
        places["start"] += rank
        places["score"], places["boundary"] = 0.0, -np.inf
        edges["end"][paged] = places["start"]
        edges["symbol"][paged] = len(self._pages) - 2 + self._pages[places["symbol"]]
        both = np.concatenate([edges, places], dtype=edges.dtype)
        return both[np.argsort(both["start"], kind="stable")]
