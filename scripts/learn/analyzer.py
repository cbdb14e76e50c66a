"""Learn the tables of a built-in analyzer.

    python -m scripts.learn.analyzer en
    python -m scripts.learn.analyzer nl

They go to lexicon/languages/<language>/learned/. The language's morphology must be learned first.
"""

import argparse
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from lexicon.languages.en import analyzer as english
from lexicon.languages.nl import analyzer as dutch
from lexicon.model import load_model
from lexicon.model.parts import Part
from lexicon.morphology.keys import Records, form_keys
from lexicon.morphology.learned.counts import Words, annotate, count_morphs
from lexicon.morphology.learned.dictionary import Dictionary
from lexicon.morphology.learned.listing import divisions, list_words
from lexicon.morphology.learned.pcfg.estimation import count_rules
from lexicon.morphology.learned.pcfg.pcfg import Rule
from lexicon.morphology.learned.rows import Segmented
from lexicon.morphology.learned.shipped import with_frequencies, write_learned
from recognizer.analysis.training import Effort, learn
from scripts.common import DATA
from scripts.learn.dutch.writing import segmented_words
from scripts.learn.english.known_words import KnownWords
from scripts.learn.english.sources import Sources, Token

Divisions = Mapping[str, tuple[str, ...]]

ENDINGS = {
    "NNS": "s", "VBZ": "s", "VBD": "ed", "VBN": "ed", "VBG": "ing", "JJR": "er", "JJS": "est",
}  # fmt: skip
RULE_SAMPLE = 40_000  # words enough for a few hundred rules


class Tabulator:
    """Counts words together with others that are known, and adds what dictionaries say."""

    def __init__(
        self, language: str, dictionary: Dictionary, lemmas: Mapping[str, set[str]], others: Words
    ) -> None:
        self._language, self._dictionary, self.others = language, dictionary, others
        self._lemmas = form_keys(list(lemmas))
        bits = {name: 1 << bit for bit, name in enumerate(dictionary.syntax.open_classes)}
        self._classes = [sum(bits[name] for name in names) for names in lemmas.values()]
        self.rules: dict[Rule, float] = {}
        self.word_classes: dict[tuple[str, ...], str] = {}

    def __call__(self, words: Words) -> tuple[Records, Records, Part]:
        forms, sequences = count_morphs(words, self.others)
        forms = annotate(forms, "classes", self._lemmas, self._classes)
        forms = with_frequencies(forms, self._language)
        if not self.rules:
            words = [*words, *self.others]
            stride = len(words) // RULE_SAMPLE + 1
            sample = dict.fromkeys(words[::stride], float(stride))
            self.rules = count_rules(
                self._dictionary.syntax, self._dictionary.leaves(forms), sample, self.word_classes
            )
        return forms, sequences, self._dictionary.grammar(forms, self.rules)


def everyday_words(tokens: Sequence[Token], divided: Divisions) -> list[Segmented]:
    """The words of running text: their lemmas as the dictionary divides them, and their endings."""
    rows = []
    for form, lemma, _, tag, _ in tokens:
        if form == lemma and form in divided:
            rows.append(Segmented(form, divided[form]))
        elif lemma in divided and tag in ENDINGS and form.endswith(ENDINGS[tag]):
            rows.append(Segmented(form, (*divided[lemma], ENDINGS[tag])))
    return [row for row, count in Counter(rows).items() if count > 1]


def possessives(tokens: Sequence[Token], divided: Divisions) -> list[Segmented]:
    """A dictionary has no entries for these, so the segmented words have none either."""
    rows = (
        Segmented(owner.form + "'s", (*divided.get(owner.form, (owner.form,)), "'s"))
        for owner, mark in pairwise(tokens)
        if (mark.form, mark.tag) == ("'s", "POS") and owner.form.isalpha()
    )
    return list(dict.fromkeys(rows))


def learn_english(data: Path) -> None:
    known = KnownWords(data / "morphology" / "en")
    dictionary = replace(english.dictionary(load_model("en")), affix_counts=known.affix_counts())
    tabulate = Tabulator("en", dictionary, known.lemmas(), known.chained(through_segmented=False))
    listed = list_words(dictionary.morphs, dictionary.syntax.open_classes)
    effort = Effort(epochs=4, weight_bits=21, tree_floor=4)
    tokens = Sources(data / "morphology" / "en").tokens
    divided = divisions(dictionary.morphs, dictionary.syntax.open_classes)
    rows = known.segmented + possessives(tokens, divided)
    learned = learn(rows, tabulate, effort, listed, everyday_words(tokens, divided))
    tabulate.others = known.chained(through_segmented=True)
    forms, sequences, _ = tabulate([row.folded for row in rows])
    learned = replace(learned, forms=forms, sequences=sequences)
    write_learned(english.LEARNED, learned, tabulate.rules, dictionary.affix_counts)


def learn_dutch(data: Path) -> None:
    divided = segmented_words(data)
    rows = [Segmented(word, morphs) for word, morphs, _ in divided]
    tabulate = Tabulator("nl", dutch.dictionary(load_model("nl")), {}, [])
    tabulate.word_classes = {morphs: word_class for _, morphs, word_class in divided}
    learned = learn(rows, tabulate, Effort(epochs=1, weight_bits=20, tree_floor=8))
    write_learned(dutch.LEARNED, learned, tabulate.rules, {})


def main() -> None:
    learners = {"en": learn_english, "nl": learn_dutch}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", choices=learners)
    parser.add_argument("--data", type=Path, default=DATA)
    arguments = parser.parse_args()
    learners[arguments.language](arguments.data)


if __name__ == "__main__":
    main()
