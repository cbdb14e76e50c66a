"""Fit a stem to the spelling rules: find the marks and the paradigm that give its attested forms.

Whatever forms the best choice still misses are irregular.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lexicon.morphology.morph import END, ListedMorph
from lexicon.morphology.tables.source import read_affixes
from lexicon.rules.script import compile_script
from scripts.learn.dutch.sources import Paradigm

Word = tuple[ListedMorph, ...]

# The rules see no further back into a stem than this, so stems that end alike share the work.
_REACH = 4

_PRESENT = {"Pres+3Sg": ["-t.Pres"], "Inf": ["-en.Inf"]}
_PAST = {"Past+Sg": ["-de.Past"], "Past+Pl": ["-den.Past"]}
# For each continuation class, the affixes that express each set of features.
PARADIGMS: dict[str, dict[str, list[str]]] = {
    "N": {},
    "N.en": {"Pl": ["-en.Pl"]},
    "N.s": {"Pl": ["-s.Pl"]},
    "N.both": {"Pl": ["-en.Pl", "-s.Pl"]},
    "V.strong": _PRESENT,
    "V": {**_PRESENT, **_PAST, "PastPart": ["ge-.PastPart -d.PastPart"]},
    "V.bare": {**_PRESENT, **_PAST, "PastPart": ["-d.Bare"]},
    "A": {
        "Infl": ["-e.Infl"],
        "Cmp": ["-er.Cmp"],
        "Cmp+Infl": ["-er.Cmp -e.Infl"],
        "Sup": ["-st.Sup"],
        "Sup+Infl": ["-st.Sup -e.Infl"],
    },
}


class Fit(NamedTuple):
    stem: ListedMorph
    regular: dict[str, list[str]]
    """The attested forms that the rules give, each with the names of its affixes."""
    irregular: list[ListedMorph]


class Grammar:
    """The tables that are written rather than learned: the affixes and the spelling rules."""

    def __init__(self, tables: Path) -> None:
        self.affixes = {affix.name: affix for affix in read_affixes(tables / "affixes.tsv")}
        rules = compile_script((tables / "spelling.foma").read_text("utf-8"), "spelling.foma")
        self._down = cache(lambda lexical: "".join(rules.down(lexical)[0]))

    def spell(self, morphs: Iterable[ListedMorph]) -> str:
        """Prefixes, then one stem, then suffixes."""
        start = end = ""
        for morph in morphs:
            if morph.starts_afresh:
                start, end = start + end + morph.lexical[:-_REACH], morph.lexical[-_REACH:]
            else:
                end += "^" + morph.lexical
        return start + self._down(end)

    def affix(self, word: Word, names: Iterable[str]) -> Word:
        for affix in map(self.affixes.__getitem__, names):
            word = (affix, *word) if affix.kind == "prefix" else (*word, affix)
        return word

    def inflect(self, stem: ListedMorph) -> Iterator[tuple[str, str, list[str]]]:
        """The features, spelling and affixes of each regular form."""
        for features, ways in PARADIGMS.get(stem.continuation, {}).items():
            for names in map(str.split, ways):
                yield features, self.spell(self.affix((stem,), names)), names

    def fit(self, form: str, word_class: str, attested: Paradigm) -> Fit:
        wanted = {(features, text) for features, texts in attested.items() for text in texts}

        def merit(stem: ListedMorph) -> int:
            made = {(features, text) for features, text, _ in self.inflect(stem)}
            return 2 * len(made & wanted) - len(made - wanted)

        stem = max(candidates(form, word_class), key=merit)
        made = {(features, text): names for features, text, names in self.inflect(stem)}
        missed: dict[str, list[str]] = {}
        for features, text in sorted(wanted - made.keys()):
            missed.setdefault(text, []).append(features)
        irregular = [
            ListedMorph(text, "irregular", word_class, END, text, tuple(features), stem=form)
            for text, features in missed.items()
        ]
        regular = {key[1]: names for key, names in made.items() if key in wanted}
        return Fit(stem, regular, irregular)


def candidates(form: str, word_class: str) -> Iterator[ListedMorph]:
    """Each way to mark a stem and to inflect it; the likeliest comes first and wins a tie."""
    unstressed = len(form) > 4 and form.endswith(("el", "er", "en", "em", "ig", "um"))
    plain = [form + "·", form] if unstressed and form[-3] not in "aeiou" else [form, form + "·"]
    marked = [form[:-1] + voiced for last, voiced in ("fV", "sZ") if form.endswith(last)]
    if form.endswith("heid"):
        marked.append(form[:-2] + "Id·")
    classes = [name for name in PARADIGMS if name.partition(".")[0] == word_class]
    for continuation in classes or [word_class]:
        for lexical in (*plain, *marked) if classes else (form,):
            yield ListedMorph(form, "stem", word_class, continuation, lexical)
