"""Work through every Dutch source, and keep the stems to list and the division of each word."""

from collections.abc import Iterator

from lexicon.morphology.morph import ListedMorph
from scripts.learn.dutch.division import Divider, Division, closed
from scripts.learn.dutch.paradigms import Fit, Grammar, candidates
from scripts.learn.dutch.sources import Paradigm, Sources

# A word that only OpenTaal has becomes a stem if it is at least this frequent and this long.
_ATTESTED = 2e-8
_SHORTEST = 4
# A word as frequent as this would be in Alpino if it were a noun or an adjective.
_FUNCTION_WORD = 3e-5
# A stem of two letters is mostly noise inside other words unless it is this common.
_COMMON = 3e-6


class Vocabulary:
    def __init__(self, grammar: Grammar, sources: Sources) -> None:
        self._grammar = grammar
        self._sources = sources
        self._divider = Divider(grammar, sources)
        self.stems: list[ListedMorph] = []
        self.irregular: list[ListedMorph] = []
        self.divisions = self._divider.known
        lemmas: dict[str, list[str]] = {}
        for form, word_class in sorted(sources.paradigms):
            lemmas.setdefault(form, []).append(word_class)
        # An irregular form may be met before its stem, and is not to be taken for a new word.
        paradigms = sources.paradigms.values()
        inflected = {form for paradigm in paradigms for row in paradigm.values() for form in row}
        for word in sorted({*lemmas, *sources.words, *sources.compounds}, key=_shortest_first):
            for word_class in lemmas.get(word, ()):
                self._add_lemma(word, word_class, sources.paradigms[word, word_class])
            if word not in self.divisions and word not in inflected:
                self._add_word(word)

    def _add_lemma(self, form: str, word_class: str, paradigm: Paradigm) -> None:
        forms = {form, *(text for texts in paradigm.values() for text in texts)}
        if word_class == "V" and len(forms) > 1:
            forms.remove(form)  # the bare stem is more often a noun or an adjective
        frequency = sum(map(self._divider.frequency, forms))
        if len(form) == 2 and frequency < _COMMON:
            return
        fit = self._grammar.fit(form, word_class, paradigm)
        fit = fit._replace(irregular=[m for m in fit.irregular if self._standard(m, fit, paradigm)])
        division = self._divider.divide(form, word_class)
        stem = fit.stem
        if division:
            stem = stem._replace(parts=tuple(morph.form for morph in division.morphs))
            self._list(fit._replace(stem=stem), division._replace(last=stem))
        else:
            self._list(fit, self._divider.simple(stem, frequency))

    def _standard(self, irregular: ListedMorph, fit: Fit, paradigm: Paradigm) -> bool:
        """Alpino also lists misspellings, which stand beside a regular form and not in OpenTaal."""
        rivals = (text for features in irregular.features for text in paradigm[features])
        return irregular.form in self._sources.words or (
            fit.regular.keys().isdisjoint(rivals)
            and (irregular.category == "V" or self._seen(irregular.form, 0))
        )

    def _list(self, fit: Fit, division: Division) -> None:
        self.stems.append(fit.stem)
        self.irregular += fit.irregular
        self._divider.remember(fit.stem.form, division)
        for text, names in fit.regular.items():
            morphs = self._grammar.affix(division.morphs, names)
            inflected = division._replace(morphs=morphs, cost=division.cost + 2, last=morphs[-1])
            self._divider.remember(text, inflected)
            if "PastPart" in morphs[-1].features:
                # A participle is also an adjective, and goes on as one: on-ge-bruik-t-e.
                suffix = self._grammar.affixes["-d.VA"]
                whole = ListedMorph(text, "stem", "A", "A", text)
                adjective = Division((*morphs[:-1], suffix), "A", inflected.cost + 1, whole)
                self._divider.remember(text, adjective)
        for morph in fit.irregular:
            self._divider.remember(morph.form, Division((morph,), morph.category, 12.0, morph))

    def _add_word(self, word: str) -> None:
        if division := self._divider.divide(word):
            self._divider.remember(word, division)
        elif word.endswith("en"):
            self._add_verb(word)
        elif len(word) >= _SHORTEST and self._seen(word, _ATTESTED) and self._may_be_stem(word):
            fit = self._grammar.fit(word, *self._guess_paradigm(word))
            self._list(fit, self._divider.simple(fit.stem, self._divider.frequency(word)))

    def _may_be_stem(self, word: str) -> bool:
        """Not if it looks like a function word, or like a compound whose modifier is not known."""
        if self._seen(word, _FUNCTION_WORD) and not self._sources.tokens[word, "N"]:
            return False
        ends = (word[at:] for at in range(3, len(word) - 4))
        known = word in self._sources.compounds or "-" in word
        return not known and not any((end, "N") in self._sources.paradigms for end in ends)

    def _add_verb(self, infinitive: str) -> None:
        """Take a word in -en for a weak verb if its participle is in use."""
        for form in closed(infinitive[:-2]) if len(infinitive) > _SHORTEST else ():
            for stem in candidates(form, "V"):
                made = {features: text for features, text, _ in self._grammar.inflect(stem)}
                if made["Inf"] == infinitive and self._seen(made.get("PastPart", ""), 0):
                    if made["PastPart"] != form and (form, "V") not in self._sources.paradigms:
                        self._add_lemma(form, "V", {key: [text] for key, text in made.items()})
                    return

    def _guess_paradigm(self, word: str) -> tuple[str, Paradigm]:
        """An adjective if its form in -e is about as common as itself, and else a noun."""
        floor = self._divider.frequency(word) / 8
        inflected = [text for text in self._forms(word, "A", "Infl") if self._seen(text, floor)]
        if inflected and not word.endswith("e"):
            return "A", {"Infl": inflected[:1]}
        return "N", {"Pl": [t for t in self._forms(word, "N", "Pl") if self._seen(t, floor / 8)]}

    def _seen(self, text: str, floor: float) -> bool:
        return self._divider.frequency(text) > floor

    def _forms(self, word: str, word_class: str, wanted: str) -> Iterator[str]:
        for stem in candidates(word, word_class):
            forms = self._grammar.inflect(stem)
            yield from (text for features, text, _ in forms if features == wanted)


def _shortest_first(word: str) -> tuple[int, str]:
    return len(word), word
