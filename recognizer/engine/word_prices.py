"""What a model makes of a word that comes whole, as the label of a lattice's edge."""

import math
import threading
import unicodedata
from collections.abc import Callable, Collection
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from lattice.edges import EDGE
from lattice.errors import LexchartError
from lattice.labels import is_marker
from lattice.turns import checkpoint
from lexicon.model import Model
from lexicon.networks.network import (
    NO_WORD,
    OTHER_SYMBOL,
    ROUTES,
    SILENT_WORD,
    SPELLED,
    STORED,
    Network,
)
from lexicon.ngram.table import Ngrams
from recognizer.engine.configuration import Configuration
from recognizer.search.chart import WORD
from recognizer.search.costs import TokenCosts, letter_symbols, pack_costs
from recognizer.search.search import Search
from recognizer.settings import UNLEARNED_PRUNING, Settings, Weights

UNKNOWN_COST = 20.0
"""-ln P for `<unk>`, a little above the rarest listed words. No label costs more: it is a word of
somebody's vocabulary, however unlike the model's own."""
_TELLING_WORDS, _KNOWN_SHARE = 20, 0.7
_CACHED_WORDS = 1 << 16


class Price(NamedTuple):
    cost: float  # -ln P, without context
    word: int  # its number in the n-gram model
    route: str


_UNKNOWN = Price(UNKNOWN_COST, NO_WORD, ROUTES[SPELLED])


@lru_cache(maxsize=4)
def word_pricer(model: Model) -> Callable[[str], Price]:
    return lru_cache(_CACHED_WORDS)(_Pricer(model).price)


def is_foreign(model: Model, labels: Collection[str]) -> bool:
    """Whether so many labels are missing from the n-grams that they seem of another language."""
    price = word_pricer(model)
    known = [price(label).word >= 0 for label in labels if label.isalpha()]
    return len(known) >= _TELLING_WORDS and sum(known) < _KNOWN_SHARE * len(known)


class _Pricer:
    def __init__(self, model: Model) -> None:
        self._model, self._lock = model, threading.Lock()
        self._ngrams = model.view("ngram", Ngrams) if model.has("ngram") else Ngrams.none()
        self._symbol = lru_cache(_CACHED_WORDS)(self._find_symbol)

    def price(self, label: str) -> Price:
        checkpoint()
        if is_marker(label):  # an n-gram's own <unk> stands for all unknown words together
            return _UNKNOWN
        text = unicodedata.normalize("NFC", label).replace("’", "'")
        for form in (label, text, text.lower(), text.upper(), text.capitalize()):
            if (word := self._ngrams.numbers.get(form)) is not None:
                return Price(float(self._ngrams.unigram_costs[word]), word, ROUTES[STORED])
        with self._lock:
            return self._from_letters(text) if self._model.has("letters") else _UNKNOWN

    def _from_letters(self, text: str) -> Price:
        """Search its letters, as a listed word, as morphs or as a spelling."""
        edges = np.zeros(len(text), EDGE)
        edges["start"], edges["end"] = np.arange(len(text)), np.arange(len(text)) + 1
        edges["symbol"] = list(map(self._symbol, text))
        is_letter = np.array([letter.isalnum() for letter in text])
        edges["boundary"][1:][is_letter[1:] & is_letter[:-1]] = -np.inf
        self._search.reset()
        try:
            rows = self._search.finish(edges)
        except LexchartError:  # a closed vocabulary has no path for it
            return _UNKNOWN
        words = rows[rows["kind"] == WORD]
        cost = min(-float(words["score"].sum()), UNKNOWN_COST)
        route = ROUTES[words["route"].max(initial=STORED)]
        return Price(cost, NO_WORD if is_letter.any() else SILENT_WORD, route)

    def _find_symbol(self, letter: str) -> int:
        index = self._model.view("letters", Network).index
        return (letter_symbols(letter, index) or [OTHER_SYMBOL])[0]

    @cached_property
    def _search(self) -> Search:
        count = len(self._model.view("letters", Network).symbols)
        themselves = [TokenCosts({symbol: 0.0}, math.inf) for symbol in range(count)]
        configuration = Configuration(
            self._model,
            "letters",
            pack_costs(themselves, [0.0] + [math.inf] * (count - 1)),
            Settings(max_delay=None),
            weights=Weights(lm_weight=1.0, blend=1.0),  # the words' own priors, and no context
            pruning=UNLEARNED_PRUNING,
        )
        return Search(configuration.parameters)
