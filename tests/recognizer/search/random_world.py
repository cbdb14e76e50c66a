"""Seeded random lexicons, n-gram models, match costs and lattices."""

import itertools
import random
from types import SimpleNamespace

import numpy as np

from lattice.edges import EDGE, EMPTY
from lexicon.model import Model
from lexicon.networks.network import RESERVED_SYMBOLS, Network
from lexicon.networks.trees import ROOT, Entry, build_network
from lexicon.ngram.listing import Grams, Listing
from lexicon.ngram.table import build_table
from recognizer.engine.configuration import Configuration
from recognizer.search.costs import TokenCosts, pack_costs
from recognizer.search.search import Search
from recognizer.settings import Weights

SYMBOLS = "abcd"
TOKENS = 4


def random_listing(rng, words, order):
    """Longer n-grams are drawn freely, so some lack their context or their suffix."""
    orders = []
    for length in range(1, order + 1):
        every = list(itertools.product(range(len(words)), repeat=length))
        ids = every if length == 1 else rng.sample(every, min(len(every) // 2, 30))
        log10 = [-rng.uniform(0.1, 2) for _ in ids]
        backoff = [rng.choice([0, rng.uniform(-1, 0.2)]) if length < order else 0 for _ in ids]
        orders.append(Grams(np.array(ids, np.int32), np.float32(log10), np.float32(backoff)))
    return Listing(words, orders)


class World:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        words = ["<s>", "</s>", *(f"w{n}" for n in range(4))]
        self.listing = random_listing(rng, words, rng.randint(1, 4))
        sublexicons = self._sublexicons(words)
        # Some alphabets put symbols beyond the bits of a node's mask.
        filler = [f"unused{n}" for n in range(rng.choice([0, 59, 70]))]
        self.symbols = [*RESERVED_SYMBOLS, *filler, *SYMBOLS]
        self.grow(sublexicons)
        named = ["<wb>", *SYMBOLS]
        self.costs = SimpleNamespace(
            match=[{symbol: rng.uniform(0, 4) for symbol in named} for _ in range(TOKENS)],
            skip=[rng.uniform(2, 7) for _ in range(TOKENS)],
            missing={symbol: rng.uniform(0.5, 4) for symbol in named},
        )
        self.weights = Weights(rng.uniform(0.5, 1.5), rng.uniform(0.3, 1), rng.uniform(-1, 1))

    def grow(self, sublexicons):
        self.sublexicons = sublexicons
        network = build_network(sublexicons, symbols=self.symbols)
        self.model = Model("random", {"phones": network, "ngram": build_table(self.listing)})
        self.network = self.model.view("phones", Network)

    def _sublexicons(self, words):
        rng = self.rng

        def entry(label, continuation, shortest=1):
            symbols = rng.choices(SYMBOLS, k=rng.randint(shortest, 3))
            return Entry(symbols, label, rng.uniform(0.1, 2), continuation)

        stored = [
            entry(words[number], None)._replace(word=number, extra=rng.uniform(0, 1))
            for number in rng.choices(range(2, len(words)), k=5)
        ]
        return {
            ROOT: [*stored, entry("prefix", "Stem", shortest=0), entry("first", "Suffix")],
            "Stem": [entry(f"stem{n}", "Suffix") for n in range(2)],
            "Suffix": [entry("end", None, 0), entry("again", "Suffix", 0), entry("link", "Stem")],
        }

    def lattice(self, length):
        """A chain with side edges that span vertices, and vertex numbers with gaps."""
        rng, rows = self.rng, []
        number = sorted(rng.sample(range(3 * length + 1), length + 1))
        for start in range(length):
            ends = [start + 1] + [
                min(start + rng.randint(1, 3), length) for _ in range(rng.randint(0, 2))
            ]
            for end in ends:
                symbol = rng.choice([*range(TOKENS)] + [EMPTY] * (end > start + 1 or length < 10))
                boundary = 0 if symbol == EMPTY else rng.choice([0, 0, rng.uniform(-2, 2)])
                times = 0.1 * start, 0.1 * end
                rows.append((number[start], number[end], *times, symbol, -rng.random(), boundary))
        return np.array(rows, EDGE)

    def search(self, settings, pruning):
        return Search(self.configuration(settings, pruning).parameters)

    def configuration(self, settings, pruning):
        index = self.network.index
        tokens = [
            TokenCosts({index[symbol]: cost for symbol, cost in row.items()}, skip)
            for row, skip in zip(self.costs.match, self.costs.skip, strict=True)
        ]
        missing = [self.costs.missing.get(symbol, np.inf) for symbol in self.network.symbols]
        costs = pack_costs(tokens, missing)
        return Configuration(
            self.model, "phones", costs, settings, weights=self.weights, pruning=pruning
        )
