"""The classes of a Dutch word, which are all that the n-gram model knows of it.

They come from a treebank's counts, from the word's place in a paradigm, from its head if it is a
compound, or else from the words that end as it does.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping

from lexicon.languages.nl.ngram import RARE, WORD_CLASSES, read_table
from lexicon.morphology.tables.lemmas import PARTICLE
from lexicon.morphology.tables.morphology import TableMorphology
from lexicon.morphology.tables.paradigms import Paradigms, Tags

Weights = Mapping[str, float]

NOUNS = ("Noun", "Plural")
_HEADS = (*NOUNS, "Adjective", "Adverb", "Finite", "Nonfinite")
_FUNCTION_WORD = 5e-4  # a frequency; such a word is no member of a compound, unless a particle
_SELDOM = 0.05  # the share of a stem's frequency for a diminutive, a comparative and the like
_SELDOM_TAGS = frozenset(["Dim", "Cmp", "Partitive", "1Sg"])
_ENDING_LENGTHS, _LEAST_EXAMPLES, _LEAST_SHARE = (5, 4, 3), 4, 0.65


class WordClasses:
    def __init__(self, morphology: TableMorphology, frequencies: Mapping[str, float]) -> None:
        self._frequencies = frequencies
        self._particles = {morph.form for morph in morphology if morph.category == PARTICLE}
        counted = _read_counts()
        self._by_ending = _ending_classes(counted)
        self.known = _paradigm_classes(morphology)
        """For each word, how often it was seen in each class. Its paradigms count as once."""
        for word, counts in counted.items():
            own = self.known.setdefault(word, {})
            own |= {name: own.get(name, 0.0) + count for name, count in counts.items()}

    def of_compound(self, word: str) -> Weights:
        """Those of its longest head; none if it does not look like a compound."""
        for cut in range(2, len(word) - 2):
            head = word[cut:]
            if head in self.known and self._is_member(head) and self._is_modifier(word[:cut]):
                return {name: weight for name, weight in self.known[head].items() if name in _HEADS}
        return {}

    def guess(self, word: str) -> Weights:
        endings = (word[-length:] for length in _ENDING_LENGTHS)
        return {next(filter(None, map(self._by_ending.get, endings)), RARE): 1.0}

    def _is_member(self, word: str) -> bool:
        return len(word) > 2 and self._frequencies.get(word, 0.0) < _FUNCTION_WORD

    def _is_modifier(self, front: str) -> bool:
        is_known = front in self.known or front.removesuffix("s") in self.known
        return front in self._particles or (is_known and self._is_member(front))


def _read_counts() -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for name, count, *words in read_table(WORD_CLASSES):
        for word in words:
            counts[word][name] = int(count)
    return counts


def _paradigm_classes(morphology: TableMorphology) -> dict[str, dict[str, float]]:
    paradigms = Paradigms(morphology)
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for stem in (morph for morph in morphology if morph.kind == "stem"):
        for cell in (cell for cell in paradigms.of([stem], stem.category) if cell.is_usual):
            for name, share in _cell_classes(stem.category, cell.features).items():
                own = found[cell.text]
                own[name] = own.get(name, 0.0) + share * stem.frequency
    return {
        word: {name: weight / sum(own.values()) for name, weight in own.items()}
        for word, own in found.items()
    }


def _cell_classes(category: str, tags: Tags) -> Weights:
    share = 1.0 if _SELDOM_TAGS.isdisjoint(tags) else _SELDOM
    if category == "N":
        return {"Plural" if "Pl" in tags else "Noun": share}
    if "Pres" in tags or "Past" in tags:
        return {"Finite": share}
    if "Pl" in tags:  # an adjective or a participle that stands for people
        return {"Plural": _SELDOM}
    if "Infl" in tags or category == "Num":
        return {"Adjective": share}
    if category == "A":
        return {"Adjective": share, "Adverb": share}
    if "PresPart" in tags or category == "Adv":
        return {"Adverb": share}
    return {"Nonfinite": share} if category == "V" else {}


def _ending_classes(counts: Mapping[str, Counter[str]]) -> dict[str, str]:
    by_ending: dict[str, Counter[str]] = defaultdict(Counter)
    for word, classes in counts.items():
        for name in classes:
            for length in _ENDING_LENGTHS:
                by_ending[word[-length:]][name] += len(word) > length
    return {
        ending: name if count >= _LEAST_SHARE * classes.total() else RARE
        for ending, classes in by_ending.items()
        for name, count in classes.most_common(1)
        if classes.total() >= _LEAST_EXAMPLES
    }
