"""The stored route: listed words, with their pronunciations and their n-gram numbers."""

import math
from collections.abc import Iterable

from lexicon.networks.network import NO_WORD
from lexicon.networks.trees import Entry
from lexicon.ngram.table import Ngrams
from lexicon.readers.pronunciations import Pronunciation

UNCOUNTED_COST = 18.0
"""-ln P for a word that has a pronunciation and no n-gram probability."""


def stored_entries(pronunciations: Iterable[Pronunciation], ngrams: Ngrams) -> list[Entry]:
    unigrams = ngrams.unigram_costs.tolist()
    entries = []
    for word, phones, probability in pronunciations:
        number = ngrams.numbers.get(word, NO_WORD)
        cost = UNCOUNTED_COST if number == NO_WORD else unigrams[number]
        entries.append(Entry(phones, word, cost, word=number, extra=-math.log(probability)))
    return entries
