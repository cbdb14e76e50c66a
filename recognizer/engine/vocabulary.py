"""Users' own words for one network: added, boosted or blocked, in small trees beside the model's.

Nothing of the model is rebuilt. A boosted word or phrase is listed again, at a lower cost, in a
tree of its own. The boost helps it through the beam from its first sound, and only the whole
phrase can collect it. The order in which the changes are made does not matter.
"""

import copy
import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, interpreted
from lattice.errors import LexchartError
from lattice.turns import checkpoint, in_turns
from lexicon.networks.network import BUILT, ROUTES, STORED, Network
from recognizer.engine.forms import (
    Form,
    Lexis,
    Pronunciation,
    every_way,
    initials_forms,
    listed_forms,
    new_forms,
    one_word,
    spelled_forms,
)
from recognizer.engine.user_tree import GrowingTree, Grown, Leaf
from recognizer.search.chart import BOOSTED, MODEL, PROFILE, USER, next_key
from recognizer.search.complete import label_key
from recognizer.search.search import Search
from recognizer.words import Structure, Word, share_time

DEFAULT_BOOST = 5.0
MAX_BOOST = 50.0
MAX_PHRASE = 16
BEYOND_CERTAIN = 2.0
"""How far a boost may go beyond making its phrase certain, so that no context outweighs it.

More would outweigh the input too, and the phrase would be heard where it was never said.
"""
_RARE_COST = 11.5
"""A listed word that is rarer than one in 100,000 gets up to twice its boost, to bring it there.

It would else be harder to find than a word that is not listed. See scripts/bench/boosts.py.
"""
_LABEL_BYTES = 300

_next_key, _label_key = interpreted(next_key), interpreted(label_key)

Phrase = tuple[str, ...]


class _Label(NamedTuple):
    text: str
    morphs: tuple[tuple[str, int, int], ...]
    features: tuple[str, ...]


class UserTrees(NamedTuple):
    added: Grown
    boosted: Grown
    blocked: Array


def boosted_words(phrase: str, amount: float) -> Phrase:
    """The words of a phrase, if it can be boosted by that amount."""
    words = tuple(map(one_word, phrase.split() or [phrase]))
    if not 0 < amount <= MAX_BOOST or len(words) > MAX_PHRASE:
        raise LexchartError(
            f"a boost is above 0 and at most {MAX_BOOST:g}, for at most {MAX_PHRASE} words"
        )
    return words


class UserWords:
    """One caller's changes to the vocabulary. A change that is refused leaves no trace.

    Labels are only ever added, so the rows that a search has given out stay readable.
    """

    def __init__(self, lexis: Lexis) -> None:
        self._lexis = lexis
        self.edition = 0  # counts the changes
        self._added: dict[str, tuple[Form, ...]] = {}  # by lower case, as are the next two
        self._blocked: dict[str, tuple[int, ...]] = {}
        self._phrases_with: dict[str, tuple[Phrase, ...]] = {}
        self._boosts: dict[Phrase, tuple[float, float]] = {}
        self._numbers: dict[_Label, int] = {}
        self._labels: list[_Label] = []
        self._added_tree, self._boosted_tree = GrowingTree(), GrowingTree()
        self._compiled: dict[Network | None, UserTrees] = {}

    def copy(self) -> "UserWords":
        twin = copy.copy(self)
        for name in vars(self).keys() - {"_lexis", "edition"}:
            setattr(twin, name, getattr(self, name).copy())
        return twin

    @property
    def nbytes(self) -> int:
        """About what they take in memory."""
        trees = self._added_tree.nbytes + self._boosted_tree.nbytes
        return trees + _LABEL_BYTES * len(self._labels)

    def add(self, text: str, pronunciation: Pronunciation, word_class: str | None) -> None:
        checkpoint(self.nbytes)
        for form in new_forms(self._lexis, one_word(text), pronunciation, word_class):
            key = form.text.lower()
            self._added[key] = tuple(dict.fromkeys((*self._added.get(key, ()), form)))
            self._added_tree.put((key,), [map(self._leaf, self._added[key])], 0.0)
            for words in in_turns(self._phrases_with.get(key, ())):
                self._enter_boost(words, *self._boosts[words])
        self._note_change()

    def boost(self, phrase: str, amount: float, beyond_certain: float = BEYOND_CERTAIN) -> None:
        """With an infinite `beyond_certain`, the amount is given just as it is."""
        words = boosted_words(phrase, amount)
        checkpoint(self.nbytes)
        self._enter_boost(words, amount, beyond_certain)
        if words not in self._boosts:
            for key in {word.lower() for word in words}:
                self._phrases_with[key] = (*self._phrases_with.get(key, ()), words)
        self._boosts[words] = amount, beyond_certain
        self._note_change()

    def block(self, text: str) -> None:
        text, network = one_word(text), self._lexis.network
        # The search knows a stored word by its label, and any other by its symbols.
        keys = [
            reduce(_next_key, (network.index[symbol] for symbol in symbols), 0)
            for symbols in every_way(self._lexis, text)
        ]
        cases = {text, text.lower(), text.capitalize(), text.upper()}
        keys += [_label_key(MODEL, network.label_of(case)) for case in cases]
        self._blocked[text.lower()] = tuple(keys)
        self._note_change()

    def compiled(self, variants: Network | None = None) -> UserTrees:
        """What a search needs, if it walks these `variants` of a profile too."""
        if variants not in self._compiled:
            trees = self._added_tree.grown(), self._boosted_tree.grown()
            keys = self._blocked_keys(variants) if self._blocked else []
            self._compiled[variants] = UserTrees(*trees, np.sort(np.array(keys, np.int64)))
        return self._compiled[variants]

    def forms(self, word: str) -> list[Form]:
        """As the model lists a word and as the user added it; failing both, as it is spelled."""
        checkpoint()
        listed = listed_forms(self._lexis, word)
        known = [*listed, *initials_forms(self._lexis, listed), *self._added.get(word.lower(), ())]
        return list(dict.fromkeys(known)) or spelled_forms(self._lexis, word)

    def blocks(self, word: str) -> bool:
        return word.lower() in self._blocked

    def describe(self, word: Word, number: int) -> None:
        """Fill in a word that was found in these trees."""
        word.text, morphs, features = self._labels[number]
        if morphs:
            word._structure = Structure(share_time(word, morphs), features)
            word.route = ROUTES[BUILT if len(morphs) > 1 else STORED]

    def _enter_boost(self, words: Phrase, amount: float, beyond_certain: float) -> None:
        forms = [self.forms(word) for word in words]
        costs = [min(form.cost + form.extra for form in ways) for ways in forms]
        if beyond_certain < math.inf:
            lift = min(amount, sum(max(cost - _RARE_COST, 0.0) for cost in costs))
            amount = min(amount + lift, sum(costs) + beyond_certain)
        self._boosted_tree.put(words, [map(self._leaf, ways) for ways in forms], amount)

    def _note_change(self) -> None:
        self._compiled = {}
        self.edition += 1

    def _leaf(self, form: Form) -> Leaf:
        label = _Label(form.text, form.morphs, form.features)
        if self._numbers.setdefault(label, len(self._labels)) == len(self._labels):
            self._labels.append(label)
        symbols = [self._lexis.network.index[symbol] for symbol in form.symbols]
        return Leaf(symbols, self._numbers[label], form.word, form.cost, form.cost + form.extra)

    def _blocked_keys(self, variants: Network | None) -> list[int]:
        keys = [key for keys in self._blocked.values() for key in keys]
        for number, label in enumerate(in_turns(self._labels)):
            if label.text.lower() in self._blocked:
                keys += _label_key(USER, number), _label_key(BOOSTED, number)
        for number, text in enumerate(variants.labels if variants else ()):
            if text.lower() in self._blocked:
                keys.append(_label_key(PROFILE, number))
        return keys


def install(words: UserTrees, instead_of: UserTrees | None, search: Search) -> None:
    """Put new trees in a running chart. Hypotheses in the old ones settle the difference."""
    chart = search.chart
    if instead_of is not None:
        live, ring = np.unique(np.array(search.live(), np.int64)), chart.hypotheses
        for network, new, old in zip((USER, BOOSTED), words[:2], instead_of[:2], strict=True):
            moved = live[ring["network"][live] == network]
            nodes = ring["node"][moved]
            ring["cost"][moved] += chart.parameters.lm_weight * (new.paid[nodes] - old.paid[nodes])
    chart.user, chart.boosted, chart.blocked = words.added.trees, words.boosted.trees, words.blocked
