"""The Dutch network for letters: wordfreq's words, their compounds, and the morphology.

Every word is entered under its classes, which are all that the n-gram model knows of it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

from lexicon.fitting.compounds import SHORTEST_MEMBER, Members, compound_sublexicons
from lexicon.fitting.spelling import SpelledWords
from lexicon.installed import word_frequencies
from lexicon.languages.nl.ngram import RARE
from lexicon.languages.nl.word_classes import NOUNS, WordClasses
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.networks.letters.assembly import Writing, assemble
from lexicon.networks.letters.listed import frequency_entries, with_accident_costs
from lexicon.networks.letters.numbers import NumberStyle
from lexicon.networks.letters.tuning import Tuning
from lexicon.networks.letters.typography import Typography
from lexicon.networks.trees import ROOT, Entry
from lexicon.ngram.table import Ngrams

_SUFFIXES = {"e": 3.0, "de": 6.5, "ste": 4.0}
_ENDINGS = ("'s", ".nl", ".be", ".com", ".org", ".net", ".eu")
_LINKS = ("", "s", "en", "e")
_BUILT_CLASSES = {"N": "Noun", "V": "Nonfinite", "A": "Adjective", "Num": "Adjective"}
_ENGLISH_SHARE, _RAREST_ENGLISH = 0.05, 3e-8
_APART = (
    "afentoe denhaag halvefinale hardeschijf hardeschijven iedergeval iniedergeval "
    "inelkaar kortetermijn langetermijn losangeles naarhuis newyork onderandere ondermeer "
    "onroerendgoed openbaarvervoer opzich perongeluk rodekruis tenkoste totnutoe vanalles "
    "vantevoren vanuitgaan weldegelijk"
)
"""Phrases that are miswritten as one word often enough to be listed. Model-labelled."""

# Tuned on two sets of news, and in nats where they are costs.
_STORED_COST, _GUESSED_COST = 0.7, 1.0
_LEAST_SHARE, _SHARE_WEIGHT = 0.1, 0.2  # the search takes one class, where the truth is their sum
_RAREST_KNOWN_MEMBER, _RAREST_MEMBER = 3e-8, 1e-6
_COMPOUND_PRICE, _MORPHOLOGY_PRICE = 5.0, 4.0
_SPELLED_PRICE, _SPELLED_LETTER = 7.0, 0.25


def letter_network(model: Model) -> Part:
    ngrams, apart = model.view("ngram", Ngrams), set(_APART.split())
    morphology = model.view("morphology", TableMorphology)
    dutch = {word: f for word, f in word_frequencies("nl").items() if word not in apart}
    classes = WordClasses(morphology, dutch)
    # The larger English list brings foreign names and loan words.
    english = {
        word: _ENGLISH_SHARE * frequency
        for word, frequency in word_frequencies("en", _RAREST_ENGLISH).items()
        if word not in apart
    }
    stored = with_accident_costs(frequency_entries(english | dutch, Ngrams.none()))
    words = _classified(stored, classes, ngrams, _STORED_COST)

    built = _morph_route(morphology, ngrams)
    plain = {word: f for word, f in dutch.items() if word.isascii() and word.isalpha()}
    unknown = {word: f for word, f in plain.items() if word not in classes.known}
    compounds = compound_sublexicons(unknown, _members(plain, classes), _COMPOUND_PRICE)
    for name, entries in compounds.items():
        built.setdefault(name, []).extend(_classified(entries, classes, ngrams, 0.0))

    names = [word for word in unknown if not classes.of_compound(word)]
    spelled = SpelledWords(names, names[len(names) // 2 :: 50])
    typography = Typography(clips=True, compounds=True)
    writing = Writing(NumberStyle(".", ",.", _SUFFIXES), _ENDINGS, Tuning(0.05, 14.0), typography)
    spelling = spelled.spelling(_SPELLED_PRICE, _SPELLED_LETTER)
    return assemble(words, ngrams, built, writing, spelling)


def _members(words: Mapping[str, float], classes: WordClasses) -> Members:
    members = {
        word: frequency
        for word, frequency in words.items()
        if frequency > (_RAREST_KNOWN_MEMBER if word in classes.known else _RAREST_MEMBER)
        and len(word) >= SHORTEST_MEMBER
    }
    nouns = (
        word
        for word in members
        if any(name in NOUNS for name in _likely(classes.known.get(word, {})))
    )
    return Members(members, frozenset(nouns), _LINKS)


def _likely(weights: Mapping[str, float]) -> dict[str, float]:
    """The classes that are worth an entry, and their costs."""
    total = sum(weights.values())
    return {
        name: _SHARE_WEIGHT * math.log(total / weight)
        for name, weight in weights.items()
        if weight >= _LEAST_SHARE * total
    }


def _classified(
    entries: Iterable[Entry], classes: WordClasses, ngrams: Ngrams, price: float
) -> Iterator[Entry]:
    for entry in entries:
        if entry.continuation:
            yield entry
            continue
        weights = classes.known.get(entry.label) or classes.of_compound(entry.label)
        added = price if weights else price + _GUESSED_COST
        for name, cost in _likely(weights or classes.guess(entry.label)).items():
            yield _in_class(entry, name, ngrams, added + cost)


def _morph_route(morphology: TableMorphology, ngrams: Ngrams) -> dict[str, list[Entry]]:
    """A word ends in a sub-lexicon that is named after its class."""

    def weighed(entry: Entry, sublexicon: str) -> Entry:
        if sublexicon == ROOT:
            entry = entry._replace(cost=entry.cost + _MORPHOLOGY_PRICE)
        if entry.continuation:
            return entry
        name = _BUILT_CLASSES.get(sublexicon.split()[0].partition(".")[0], RARE)
        return _in_class(entry, "Plural" if name == "Noun" and entry.symbols else name, ngrams, 0.0)

    sublexicons = morphology.sublexicons("letters")
    return {name: [weighed(each, name) for each in group] for name, group in sublexicons.items()}


def _in_class(entry: Entry, name: str, ngrams: Ngrams, added: float) -> Entry:
    """Of its whole cost, context then revises the class's share."""
    number = ngrams.numbers[name]
    share = ngrams.unigram_costs.item(number)
    return Entry(
        entry.symbols, entry.label, share, None, number, entry.cost + entry.extra + added - share
    )
