"""The stored route for letters: listed words, and the other ways in which people write them.

A word's symbols are its letters in lower case. It is listed again without its accents, and without
its apostrophes, under the same label and the same n-gram number.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping

from lattice.labels import is_marker
from lexicon.networks.network import NO_WORD
from lexicon.networks.trees import Entry
from lexicon.ngram.table import Ngrams

DROPPED_ACCENTS = 0.5
DROPPED_APOSTROPHE = 1.0
UNCOUNTED = 2.0
"""What a word adds to its unigram cost if the n-gram model alone knows it."""

_SHORT_WORDS = {1: (6.0, 2.0, 2.25), 2: (9.0, 2.0, 2.0), 3: (11.0, 1.0, 1.0)}
"""By length: the cost from which a word is rare, what its prior adds, and what it adds always."""

_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
# wordfreq writes every longer number as zeros, and those are the number sub-lexicons' business.
_PLAIN_WORD = re.compile(r"(?!.*00)(?=.*[a-z])[a-z0-9]+(?:'[a-z]+)*|(?:[a-z]{1,2}\.){1,2}[a-z]")


def symbols_of(word: str) -> str:
    return word.lower().replace("’", "'")


def without_accents(letters: str) -> str:
    """Latin letters lose their accents. Other scripts' marks are part of their spelling."""
    if letters.isascii():
        return letters
    return unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", letters)))


def ngram_entries(ngrams: Ngrams) -> Iterator[Entry]:
    """Every word of an n-gram model, at its unigram cost."""
    costs = ngrams.unigram_costs.tolist()
    for number, word in enumerate(ngrams.words):
        if word and not is_marker(word):
            yield Entry(symbols_of(word), word, max(costs[number], 0.0), word=number)


def frequency_entries(frequencies: Mapping[str, float], ngrams: Ngrams) -> Iterator[Entry]:
    """The Latin words of a frequency list, and the n-gram model's, with accents left off.

    The frequency is the entry's prior, which the search blends with the n-gram probability.
    """
    for word, frequency in frequencies.items():
        if _PLAIN_WORD.fullmatch(letters := without_accents(word)):
            yield Entry(letters, word, -math.log(frequency), word=ngrams.numbers.get(word, NO_WORD))
    for entry in ngram_entries(ngrams):
        if entry.label not in frequencies and _PLAIN_WORD.fullmatch(entry.label):
            yield entry._replace(cost=entry.cost + UNCOUNTED)


def with_accident_costs(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Charge rare short words, which any text holds by accident.

    Without this an unknown name falls apart into initials and abbreviations.
    """
    for entry in entries:
        rare_from, prior, extra = _SHORT_WORDS.get(len(entry.symbols), (math.inf, 0.0, 0.0))
        if entry.cost > rare_from:
            entry = entry._replace(cost=entry.cost + prior, extra=entry.extra + extra)
        yield entry


def with_variants(entries: Iterable[Entry], dropped_accents: float) -> Iterator[Entry]:
    for entry in entries:
        yield entry
        letters = "".join(entry.symbols)
        if (bare := without_accents(letters)) != letters:
            yield entry._replace(symbols=bare, extra=entry.extra + dropped_accents)
        if "'" in bare[1:-1]:
            joined = bare.replace("'", "")
            yield entry._replace(symbols=joined, extra=entry.extra + DROPPED_APOSTROPHE)
