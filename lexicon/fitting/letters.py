"""The letter network of a built model, with each route priced by the held-out words that it takes.

Besides the spelled and built routes, a trained morphology brings the list of its training words.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import regex

from lattice.compiled import Array
from lexicon.fitting.morph_costs import MOST_PARSED, BuiltWords, Sublexicons
from lexicon.fitting.novelty import Novelty
from lexicon.fitting.spelling import SpelledWords
from lexicon.model.parts import Part
from lexicon.networks.letters.assembly import Writing, assemble
from lexicon.networks.letters.listed import ngram_entries, symbols_of
from lexicon.networks.letters.tuning import Tuning
from lexicon.networks.trees import Entry
from lexicon.ngram.table import Ngrams

_DISCOUNT = 0.7  # of a count, which a stored word gives up to the other routes
_BARE_LETTER_COST = 1.0  # where all words are equally dear, spelling must not undercut them
_LISTED_SLOPE = 0.3  # from 0 to 0.6, Czech moves by a tenth of a point
_WRITING = Writing(tuning=Tuning(built_cost=0.0, other_form=6.0), dropped_accents=3.0)
_WITHIN_A_WORD = regex.compile(r"[\p{L}\p{M}'\u200c\u200d]*")


class FittedLetters(NamedTuple):
    network: Part
    built: Sublexicons
    coverage: float | None
    """The share of the words that the morphology builds, if there is one."""


def fit_letters(
    ngrams: Ngrams,
    novelty: Novelty,
    sublexicons: Sublexicons,
    trained_words: Sequence[str] = (),
    closed: bool = False,
) -> FittedLetters:
    """`sublexicons` and `trained_words` are the morphology's, and empty if there is none."""
    stored = list(ngram_entries(ngrams))
    words = ["".join(entry.symbols) for entry in stored]
    held_out = [symbols_of(word) for word in novelty.held_out]
    known = dict.fromkeys(words)
    trained = dict.fromkeys(word for word in trained_words if _WITHIN_A_WORD.fullmatch(word))
    spelled = SpelledWords(list(known | trained), held_out)
    listed = _listed_costs(list(trained), spelled)
    sample = list(dict.fromkeys([*held_out, *words[:: 1 + len(words) // MOST_PARSED]]))
    built = BuiltWords(_as_letters(sublexicons), sample)
    spelled_price, built_price, listed_price = prices(
        novelty.share,
        spelled.costs(held_out),
        built.learn(np.arange(len(sample)) >= len(held_out))[: len(held_out)],
        np.array([listed.get(word, math.inf) for word in held_out]),
    )
    built_costs = built.learn(np.ones(len(sample), np.bool_))
    if novelty.once and not closed:
        as_built = dict(zip(sample, (built_price + built_costs).tolist(), strict=True))
        as_new = np.exp(-spelled_price - spelled.costs(words))
        as_new += np.exp([-as_built.get(word, math.inf) for word in words])
        stored = _discounted(stored, _DISCOUNT * novelty.once, as_new)
    stored += [Entry(w, w, listed_price + cost) for w, cost in listed.items() if w not in known]
    spelling = spelled.spelling(spelled_price, 0.0 if novelty.once else _BARE_LETTER_COST)
    route = built.sublexicons(built_price)
    network = assemble(stored, ngrams, route, _WRITING, None if closed else spelling)
    coverage = float(np.isfinite(built_costs).mean()) if sublexicons and sample else None
    return FittedLetters(network, route, coverage)


def prices(new: float, *routes: Array) -> list[float]:
    """-ln of each route's share of all words, given its costs for the held-out ones (by EM)."""
    costs = np.array(routes)
    costs = costs[:, np.isfinite(costs).any(axis=0)]
    likelihoods = np.exp(costs.min(axis=0) - costs)
    shares = np.full(len(routes), 1 / len(routes))
    for _ in range(30):
        weighed = shares[:, None] * likelihoods
        taken = (weighed / weighed.sum(axis=0)).sum(axis=1) + 1  # no route is ruled out
        shares = taken / taken.sum()
    return [-math.log(new * share) for share in shares]


def _listed_costs(words: Sequence[str], spelled: SpelledWords) -> dict[str, float]:
    """A list has no counts, but short and ordinary words are the commoner ones."""
    costs = _LISTED_SLOPE * spelled.costs(words)
    return dict(zip(words, (costs + np.logaddexp.reduce(-costs)).tolist(), strict=True))


def _discounted(stored: Sequence[Entry], discount: float, as_new: Array) -> list[Entry]:
    """The search takes a word's best route alone, so the stored one has the sum of them all."""
    costs = np.array([entry.cost for entry in stored])
    shares = np.exp(-costs)
    extras = -np.log(np.maximum(shares - discount, (1 - _DISCOUNT) * shares) + as_new) - costs
    return [e._replace(extra=extra) for e, extra in zip(stored, extras.tolist(), strict=True)]


def _as_letters(sublexicons: Sublexicons) -> dict[str, list[Entry]]:
    """In lower case, and without the spaces, digits and marks that have routes of their own."""
    return {
        name: [
            entry._replace(symbols=letters)
            for entry in entries
            if _WITHIN_A_WORD.fullmatch(letters := symbols_of("".join(entry.symbols)))
        ]
        for name, entries in sublexicons.items()
    }
