"""Users' own words: added, boosted or blocked, in a small tree beside the model's.

Nothing of the model is rebuilt. A boosted word is listed again at a lower cost. A boosted phrase is
a chain of one-word sub-lexicons with its boost at the front, so the boost helps it through the
beam from its first sound, and only the whole phrase can collect it.
"""

import copy
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lattice.compiled import Array, interpreted
from lattice.errors import LexchartError
from lexicon.networks.network import BUILT, ROUTES, STORED, Network
from lexicon.networks.trees import ROOT, Entry, build_network
from recognizer.engine.configuration import Configuration
from recognizer.engine.forms import (
    Form,
    Pronunciation,
    known_symbols,
    listed_forms,
    new_forms,
    one_word,
)
from recognizer.search.chart import MODEL, PROFILE, USER
from recognizer.search.complete import label_key
from recognizer.search.extend import next_key
from recognizer.search.search import NO_TREES, Search
from recognizer.words import Structure, Word, share_time

DEFAULT_BOOST = 5.0
MAX_BOOST = 50.0
MAX_PHRASE = 16

_next_key, _label_key = interpreted(next_key), interpreted(label_key)


class _Label(NamedTuple):
    text: str
    morphs: tuple[tuple[str, int, int], ...]
    features: tuple[str, ...]


@dataclass(frozen=True)
class UserTree:
    network: Network | None
    sublexicons: tuple[str, ...]
    blocked: Array


class UserWords:
    """One caller's changes to the vocabulary. Entries are only ever added, so labels stay valid."""

    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration
        self._added: dict[str, tuple[Form, ...]] = {}
        self._boosts: dict[tuple[str, ...], float] = {}
        self._forms: dict[str, tuple[Form, ...]] = {}  # of the words in boosted phrases
        self._blocked: dict[str, tuple[int, ...]] = {}
        self._labels: dict[_Label, int] = {}
        self.labels: list[_Label] = []
        self._compiled: UserTree | None = None

    def copy(self) -> "UserWords":
        twin = copy.copy(self)
        for name in ("_added", "_boosts", "_forms", "_blocked", "_labels", "labels"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def add(self, text: str, pronunciation: Pronunciation, word_class: str | None) -> None:
        for form in new_forms(self._configuration, one_word(text), pronunciation, word_class):
            self._added[form.text] = (*self._added.get(form.text, ()), form)
        self._compiled = None

    def boost(self, phrase: str, amount: float) -> None:
        words = tuple(map(one_word, phrase.split() or [phrase]))
        if not 0 < amount <= MAX_BOOST or len(words) > MAX_PHRASE:
            raise LexchartError(
                f"a boost is above 0 and at most {MAX_BOOST:g}, for at most {MAX_PHRASE} words"
            )
        self._forms |= {
            word: tuple(
                listed_forms(self._configuration, word)
                or self._added.get(word)
                or new_forms(self._configuration, word, None, None)
            )
            for word in words
        }
        self._boosts[words] = amount
        self._compiled = None

    def block(self, text: str) -> None:
        text, configuration = one_word(text), self._configuration
        keys = [
            reduce(_next_key, (configuration.network.index[s] for s in symbols), 0)
            for symbols in known_symbols(configuration, text)
        ]
        for number, network in ((MODEL, configuration.network), (PROFILE, configuration.variants)):
            if network is not None:
                keys += [_label_key(number, network.label_of(t)) for t in (text, text.lower())]
        self._blocked[text.lower()] = tuple(keys)
        self._compiled = None

    def compiled(self) -> UserTree:
        if self._compiled is None:
            sublexicons = self._sublexicons()
            keys = [key for keys in self._blocked.values() for key in keys]
            for number, label in enumerate(self.labels):
                if label.text.lower() in self._blocked:
                    keys.append(_label_key(USER, number))
            symbols = self._configuration.network.symbols
            network = Network(build_network(sublexicons, symbols=symbols)) if self.labels else None
            self._compiled = UserTree(
                network, tuple(sublexicons), np.sort(np.array(keys, np.int64))
            )
        return self._compiled

    def _sublexicons(self) -> dict[str, list[Entry]]:
        added = [self._entry(form) for forms in self._added.values() for form in forms]
        sublexicons = {ROOT: added}
        for words, amount in self._boosts.items():
            names = [ROOT, *(f"{' '.join(words)} {n}" for n in range(1, len(words))), None]
            for word, (name, following) in zip(words, pairwise(names), strict=True):
                for form in dict.fromkeys(self._forms[word] + self._added.get(word, ())):
                    entry = self._entry(form)._replace(continuation=following, ends_word=True)
                    entry = entry._replace(extra=entry.extra - amount if name == ROOT else 0.0)
                    sublexicons.setdefault(str(name), []).append(entry)
        return sublexicons

    def _entry(self, form: Form) -> Entry:
        label = _Label(form.text, form.morphs, form.features)
        if self._labels.setdefault(label, len(self.labels)) == len(self.labels):
            self.labels.append(label)
        # A network sorts its labels. These sort in the order in which they were made.
        name = f"{self._labels[label]:09}"
        return Entry(form.symbols, name, form.cost, word=form.word, extra=form.extra)

    def describe(self, word: Word, number: int) -> None:
        """Fill in a word that was found in this tree."""
        word.text, morphs, features = self.labels[number]
        if morphs:
            word._structure = Structure(share_time(word, morphs), features)
            word.route = ROUTES[BUILT if len(morphs) > 1 else STORED]


def install(words: UserTree, instead_of: UserTree | None, search: Search) -> None:
    """Put a new tree in a running chart. Hypotheses in the old one move to their place in it."""
    chart = search.chart
    if instead_of and instead_of.network and words.network:
        for index in search.live():
            hypothesis = chart.hypotheses[index]
            if hypothesis["network"] == USER:
                root, symbols, paid = instead_of.network.path(int(hypothesis["node"]))
                new_root = words.sublexicons.index(instead_of.sublexicons[root])
                hypothesis["node"], due = words.network.descend(new_root, symbols)
                if root == 0:
                    due += words.network.trees.root_cost - instead_of.network.trees.root_cost
                hypothesis["cost"] += chart.parameters.lm_weight * (due - paid)
    chart.user = words.network.trees if words.network else NO_TREES
    chart.blocked = words.blocked
