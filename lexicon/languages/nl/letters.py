"""The Dutch network for letters: wordfreq's words, and the morphology that builds compounds.

Every word is entered under its class, which is all that the n-gram model knows of it. A word that
the table of classes lacks takes the class of the words that end as it does.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from lexicon.languages.nl.ngram import RARE, WORD_CLASSES, read_table
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.networks.trees import Entry
from lexicon.ngram.table import Ngrams

SOURCES = ("networks/**/*.py", "morphology/tables/text_costs.py", "languages/nl/classes/*")
NEEDS = ("ngram", "morphology")

_SUFFIXES = {"e": 3.0, "de": 6.5, "ste": 4.0}
_ENDINGS = ("'s", ".nl", ".be", ".com", ".org", ".net", ".eu")
_BUILT_CLASSES = {"N": "Noun", "V": "Nonfinite", "A": "Adjective", "Num": "Adjective"}
_ENGLISH_SHARE, _RAREST_ENGLISH = 0.05, 3e-8
_STORED_COST, _UNATTESTED_COST = 1.0, 1.0
_ENDING_LENGTHS, _LEAST_EXAMPLES, _LEAST_SHARE = (5, 4, 3), 4, 0.65


def build(model: Model) -> Part:
    from wordfreq import get_frequency_dict

    from lexicon.morphology.tables.morphology import TableMorphology
    from lexicon.morphology.tables.text_costs import weigh_compounds
    from lexicon.networks.letters.assembly import Writing, assemble, spelling_examples
    from lexicon.networks.letters.listed import frequency_entries, with_accident_costs
    from lexicon.networks.letters.numbers import NumberStyle
    from lexicon.networks.letters.tuning import Tuning
    from lexicon.networks.spelled import Spelling

    ngrams, frequencies = model.view("ngram", Ngrams), get_frequency_dict("nl")
    morphology = model.view("morphology", TableMorphology)
    counts = _read_counts()
    stored = frequency_entries(_with_english(frequencies, get_frequency_dict("en")), Ngrams.none())
    words = list(_classified(with_accident_costs(stored), counts, ngrams))
    built = weigh_compounds(
        morphology.sublexicons("letters"), list(morphology), frequencies, ("s", "en")
    )
    for name, entries in built.items():
        entries[:] = [e if e.continuation else _ending(e, name, ngrams) for e in entries]
    writing = Writing(NumberStyle(".", ",.", _SUFFIXES), _ENDINGS, Tuning(0.05, 14.0))
    spelling = Spelling(spelling_examples(words), 4, start_cost=5.0, end_cost=0.0, symbol_cost=0.5)
    return assemble(words, ngrams, built, writing, spelling)


def _read_counts() -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for name, count, *words in read_table(WORD_CLASSES):
        for word in words:
            counts[word][name] = int(count)
    return counts


def _with_english(dutch: Mapping[str, float], english: Mapping[str, float]) -> dict[str, float]:
    """The larger English list brings foreign names and loan words."""
    return {w: _ENGLISH_SHARE * f for w, f in english.items() if f > _RAREST_ENGLISH} | dict(dutch)


def _classified(
    entries: Iterable[Entry], counts: Mapping[str, Counter[str]], ngrams: Ngrams
) -> Iterator[Entry]:
    attested: dict[str, dict[str, float]] = defaultdict(dict)
    by_ending: dict[str, Counter[str]] = defaultdict(Counter)
    for word, classes in counts.items():
        for name, count in classes.items():
            attested[word][name] = math.log(classes.total() / count)
            for length in _ENDING_LENGTHS:
                by_ending[word[-length:]][name] += len(word) > length
    guesses = {
        ending: name if count >= _LEAST_SHARE * classes.total() else RARE
        for ending, classes in by_ending.items()
        for name, count in classes.most_common(1)
        if classes.total() >= _LEAST_EXAMPLES
    }
    for entry in entries:
        endings = (entry.label[-length:] for length in _ENDING_LENGTHS)
        guess = next(filter(None, map(guesses.get, endings)), RARE)
        for name, cost in attested.get(entry.label, {guess: _UNATTESTED_COST}).items():
            yield _in_class(entry, name, ngrams, _STORED_COST + cost)


def _ending(entry: Entry, sublexicon: str, ngrams: Ngrams) -> Entry:
    """The last entry of a built word. Its sub-lexicon is named after the class that it ends."""
    name = _BUILT_CLASSES.get(sublexicon.split()[0].partition(".")[0], RARE)
    return _in_class(entry, "Plural" if name == "Noun" and entry.symbols else name, ngrams, 0.0)


def _in_class(entry: Entry, name: str, ngrams: Ngrams, added: float) -> Entry:
    """Of its whole cost, context then revises the class's share."""
    number = ngrams.numbers[name]
    share = ngrams.unigram_costs.item(number)
    return entry._replace(word=number, cost=share, extra=entry.cost + entry.extra + added - share)
