"""The readings of Dutch words in running text, from the Alpino treebank's counts."""

import re
from collections.abc import Iterator
from pathlib import Path

from wordfreq import get_frequency_dict

from lexicon.morphology.morph import NAME, AttestedWord
from scripts.learn.dutch.sources import CLASSES, listed_words, rows

_FORM = re.compile("[a-zà-ÿ']+")
# The first pattern that a tag matches gives the features.
_FEATURES = {
    r"N\(.*,dat": "Dat", r"N\(.*,gen\)": "Gen",
    r"N\(.*,mv,dim": "Dim+Pl", r"N\(.*,dim": "Dim+Sg", r"N\(.*,mv": "Pl", r"N\(": "Sg",
    r"WW\(pv,tgw,met-t": "Pres+3Sg", r"WW\(pv,tgw,mv": "Pres+Pl", r"WW\(pv,tgw": "Pres+1Sg",
    r"WW\(pv,verl,mv": "Past+Pl", r"WW\(pv,verl": "Past+Sg", r"WW\(pv": "Subj", r"WW\(inf": "Inf",
    r"WW\(vd.*mv-n": "PastPart+Pl", r"WW\(vd.*met-e": "PastPart+Infl", r"WW\(vd": "PastPart",
    r"WW\(od.*mv-n": "PresPart+Pl", r"WW\(od.*met-e": "PresPart+Infl", r"WW\(od": "PresPart",
    r"ADJ.*comp.*mv-n": "Cmp+Pl", r"ADJ.*comp,met-e": "Cmp+Infl", r"ADJ.*comp": "Cmp",
    r"ADJ.*sup,met-e": "Sup+Infl", r"ADJ.*sup": "Sup", r"ADJ.*mv-n": "Pl", r"ADJ.*met-e": "Infl",
    r"ADJ.*met-s": "Partitive", r"ADJ": "Pos",
}  # fmt: skip
_RAREST = 5e-8
_THIRD_PERSONS = ("is", "kan", "mag", "wil", "zal")
_SECOND_PERSONS = ("bent", "kunt", "kun", "hebt", "wilt", "zult", "zul")


def attested_words(data: Path) -> Iterator[AttestedWord]:
    yield from _proper_adjectives(data)
    for word, root, _, tag, count in rows(data / "morphology" / "nl" / "alpino-words.tsv"):
        form, word_class = word.lower(), CLASSES.get(tag.partition("(")[0])
        if not _FORM.fullmatch(form):
            continue
        if tag.startswith(("N(eigen", "SPEC(deeleigen")):
            if word == root and word.istitle():
                yield AttestedWord(word, word, NAME, (), int(count))
        elif word_class in ("N", "V", "A"):
            lemma = _lemma(form, root.lower(), word_class)
            yield AttestedWord(form, lemma, word_class, _features(form, tag), int(count))
        elif word_class:
            # An ordinal is a form of its number, and 't of het.
            features = ("Ord",) if tag.startswith("TW(rang") else ()
            lemma = root.lower() if "_" not in root and (features or "'" in form) else form
            yield AttestedWord(form, lemma, word_class, features, int(count))


def _proper_adjectives(data: Path) -> Iterator[AttestedWord]:
    """Such as *Colombiaanse*. They have a capital, so the stems leave them out."""
    frequencies = get_frequency_dict("nl")
    for word in listed_words(data):
        if word.istitle() and _FORM.fullmatch(lemma := word.lower()) and re.search("s(ch)?$", word):
            inflected = re.sub(r"([aeou])\1s$", r"\1s", lemma) + "e"
            if frequencies.get(inflected, 0) > max(frequencies.get(lemma, 0), _RAREST) / 2:
                yield AttestedWord(lemma, lemma, "A", ("Pos",), 2)
                yield AttestedWord(inflected, lemma, "A", ("Infl",), 2)


def _lemma(form: str, root: str, word_class: str) -> str:
    """A root has `_` between its members, less their links, and a verb's particle even if apart."""
    *front, head = root.split("_")
    if word_class == "V":
        return "".join(front) + head if form.startswith("".join(front)) else head
    start = form.find(head[:2], sum(map(len, front))) if front else 0
    return form[:start] + head if start >= 0 else "".join(front) + head


def _features(form: str, tag: str) -> tuple[str, ...]:
    if tag.startswith("WW(pv,tgw") and form in (*_THIRD_PERSONS, *_SECOND_PERSONS):
        return "Pres", "3Sg" if form in _THIRD_PERSONS else "2Sg"
    found = next((tags for pattern, tags in _FEATURES.items() if re.match(pattern, tag)), "")
    return tuple(filter(None, found.split("+")))
