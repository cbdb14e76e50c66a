"""Choose the English stems, with their classes, their doubling and their irregular forms.

A stem is a word that CMUdict can pronounce, or a simple word that AGID vouches for. Complex words
are stems too, since their sounds are seldom quite those of their parts; the table lists the parts.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from wordfreq import zipf_frequency

from lexicon.morphology.morph import END, ListedMorph
from lexicon.morphology.tables.joiner import Joiner
from scripts.learn.english.parts import historical_parts
from scripts.learn.english.sources import MAJOR_CLASSES, WORD, Paradigm, Sources

DOUBLES = "²"
MIN_UNPRONOUNCED_ZIPF = 2.0
MIN_SHARE = 0.08
GRADES = ("Comp", "Sup")
# In Zipf units: by so much a comparative may be rarer than its stem, and a form than its rival.
_RAREST_GRADE, _RAREST_RIVAL = 3.2, 0.8
_IN_USE = 3.5  # a form as common as this stays, whatever its rival: gotten, persons

# A stem that ends like a suffix takes the same suffixes next: -ize takes -ation, -ous takes -ly.
ENDINGS = {
    "N": {
        "ness": "ness", "ism": "ism", "ist": "ist", "ment": "ment", "ion": "ion", "er": "er",
        "or": "er", "y": "y",
    },
    "V": {"ize": "ize", "ise": "ize", "ify": "ify", "ate": "ate"},
    "A": {
        "less": "less", "ful": "ful", "ble": "able", "ish": "ish", "ous": "ous", "ive": "ive",
        "ic": "ic", "al": "al", "nt": "nt", "an": "an", "y": "y",
    },
}  # fmt: skip

_SYLLABLE = re.compile("[aeiouy]+(?!$)|[aiouy]+$|(?<=[^aeiou]l)e$")
_MAY_DOUBLE = re.compile("[aeiouy].*[^aeiou][aeiouy][bdfgklmnprstvz]$|[aeiouy].*qu[aei][lpt]$")
_CELLS = {
    ("N", 1): [("Pl", "s")],
    ("A", 2): [("Comp", "er"), ("Sup", "est")],
    ("V", 3): [("Past PastPart", "ed"), ("PresPart", "ing"), ("3Sg", "s")],
    ("V", 4): [("Past", "ed"), ("PastPart", "ed"), ("PresPart", "ing"), ("3Sg", "s")],
    # The verb "be": was, were, been, being, am, are, is, are.
    ("V", 8): [
        ("Past", "ed"), ("Past", "ed"), ("PastPart", "ed"), ("PresPart", "ing"),
        ("1Sg", ""), ("Pres", ""), ("3Sg", "s"), ("Pres", ""),
    ],
}  # fmt: skip
# Dictionaries list these as words. As stems they would make compounds that defy the spelling rules.
_BOUND_FORMS = re.compile(
    "ing|ness|ism|ist|ish|est|ess|ent|ful|ese|ite|ive|ian|ling|dom|ment|ology"
)
_AFTER_IRREGULAR = {"Pl": "N.irregular"}


def learn_stems(sources: Sources, listed: Collection[str], spelling: Joiner) -> list[ListedMorph]:
    evidence = _class_evidence(sources, listed, spelling)
    vouched = {paradigm.lemma for paradigm in sources.paradigms if paradigm.is_sure}
    doubling = _doubling(sources)
    parts = historical_parts(sources)
    inflected = {(step.word, step.word_class) for step in sources.inflections}
    inflected -= {(p.lemma, p.word_class) for p in sources.paradigms if p.is_sure}
    inflected |= {(form, "N") for form in _plurals(sources, evidence)}
    stems = []
    for form, classes in sorted(evidence.items()):
        if form not in listed and (form not in vouched or parts.get(form) or _is_rare(form)):
            continue
        # The 1 leaves most of a barely attested word's frequency to names and typing errors.
        total = 1 + sum(score**1.5 for score in classes.values())
        for word_class, score in sorted(classes.items()):
            share = score**1.5 / total
            if share >= MIN_SHARE and _is_stem(form, word_class, share, sources, inflected):
                lexical = form + DOUBLES * (form in doubling)
                after = continuation(form, word_class)
                stem = ListedMorph(
                    form, "stem", word_class, after, lexical, parts=parts.get(form, ())
                )
                lacks = GRADES if word_class == "A" and not _is_graded(stem, spelling) else ()
                stems.append(stem._replace(share=round(share, 1), lacks=lacks))
    return stems


def _plurals(sources: Sources, words: Collection[str]) -> Iterator[str]:
    """Dictionaries list *boys* and *arts* as nouns too. *News* has left its singular behind."""
    for lemma, word_class, is_sure, cells in sources.paradigms:
        for form in cells[0] if word_class == "N" and is_sure else ():
            if form[-1] == "s" and form != lemma and form in words:
                gap = zipf_frequency(form, "en") - zipf_frequency(lemma, "en")
                yield from [form] * (gap < _RAREST_RIVAL)


def _is_rare(form: str) -> bool:
    return bool(zipf_frequency(form, "en") < MIN_UNPRONOUNCED_ZIPF)


def _is_graded(stem: ListedMorph, spelling: Joiner) -> bool:
    """Whether an adjective takes -er and -est: it is short, or ends in -y, or text has both."""
    syllables = len(_SYLLABLE.findall(stem.form.removeprefix("un")))
    if stem.continuation == "V.ed" or syllables > 3:
        return False
    if stem.continuation == "A.short" or (syllables == 2 and stem.form.endswith("y")):
        return True
    graded = [_regular(stem.lexical, ending, spelling)[0] for ending in ("er", "est")]
    least = max(zipf_frequency(stem.form, "en") - _RAREST_GRADE, 1.0)
    return all(zipf_frequency(form, "en") > least for form in graded)


def _is_stem(
    form: str, word_class: str, share: float, sources: Sources, inflected: set[tuple[str, str]]
) -> bool:
    if _BOUND_FORMS.fullmatch(form):
        return False
    if word_class not in MAJOR_CLASSES:
        return len(form) > 2 or (
            word_class != "Name" and sources.lemma_counts[form, word_class] > 9
        )
    # Nearly every pair of letters is in some dictionary, and would be heard everywhere.
    if len(form) <= 2:
        return form in ("ox", "ax") or (word_class == "V" and sources.lemma_counts[form, "V"] > 50)
    # Nearly every participle is listed as a noun or an adjective; those can be built.
    if word_class != "V" and (form, "V") in inflected and share < 0.35:
        return False
    return (form, word_class) not in inflected or sources.lemma_counts[form, word_class] > 2


def continuation(form: str, word_class: str) -> str:
    if word_class in ENDINGS and len(_SYLLABLE.findall(form)) <= 1:
        return f"{word_class}.short"
    if word_class in "NA" and form.endswith("ing"):
        return "V.ing"
    if word_class == "A" and form.endswith("ed"):
        return "V.ed"
    for ending, name in ENDINGS.get(word_class, {}).items():
        if form.endswith(ending):
            return f"{word_class}.{name}"
    return word_class


def learn_irregulars(
    sources: Sources, stems: list[ListedMorph], spelling: Joiner
) -> Iterator[ListedMorph]:
    by_lemma = {(stem.form, stem.category): stem for stem in stems}
    for paradigm in sources.paradigms:
        stem = by_lemma.get((paradigm.lemma, paradigm.word_class))
        if stem and paradigm.is_sure:
            for form, (features, ending) in _irregular_cells(paradigm, stem, spelling).items():
                after = _AFTER_IRREGULAR.get(features[0], END)
                parts = (*(stem.parts or [stem.form]), *filter(None, [ending]))
                morph = ListedMorph(form, "irregular", stem.category, after, form, tuple(features))
                yield morph._replace(stem=stem.form, parts=parts)
    yield from _own_plurals(sources, {stem.form for stem in stems if stem.category == "N"})


def _own_plurals(sources: Sources, nouns: Collection[str]) -> Iterator[ListedMorph]:
    """Nouns that end like a plural and take no further ending. AGID is sure of none for them."""
    paradigms = (p for p in sources.paradigms if p.word_class == "N" and p.is_sure)
    listed = {paradigm.lemma for paradigm in paradigms if any(paradigm.cells)}
    for noun in sorted(nouns):
        if noun not in listed and re.search("[^suioa]s$", noun):
            yield ListedMorph(noun, "irregular", "N", "N.plural", noun, ("Pl",), stem=noun)


def _irregular_cells(
    paradigm: Paradigm, stem: ListedMorph, spelling: Joiner
) -> dict[str, tuple[list[str], str]]:
    found: dict[str, tuple[list[str], str]] = {}
    layout = _CELLS.get((paradigm.word_class, len(paradigm.cells)), [])
    for (features, ending), forms in zip(layout, paradigm.cells, strict=False):
        forms = _in_use(forms, stem.form, _regular(stem.lexical, ending, spelling)[0], features)
        if not set(forms) <= set(_regular(stem.lexical, ending, spelling)):
            for form in forms:
                own = found.setdefault(form, ([], ending))[0]
                own.extend(tag for tag in features.split() if tag not in own)
    return found


def _in_use(forms: list[str], stem: str, regular: str, features: str) -> list[str]:
    """AGID has the forms of every sense: *bani* are Romanian coins, and *dieing* is stamping."""
    unchanged = [stem] if stem in forms else []
    # Any game animal or mass noun can go without a plural ending; only sheep and its like must.
    if features == "Pl" and (forms[:1] != [stem] or stem.endswith("ing")):
        unchanged = []
    changed = {form: zipf_frequency(form, "en") for form in forms if form != stem}
    best = max(changed.values(), default=0.0)
    if unchanged and features == "Pl":
        best = max(best, zipf_frequency(stem, "en") - 1)
    kept = [form for form, zipf in changed.items() if zipf >= min(best - _RAREST_RIVAL, _IN_USE)]
    return [form for form in forms if form in unchanged or form in kept] or [regular] * bool(forms)


def _regular(lexical: str, ending: str, spelling: Joiner) -> list[str]:
    ways = spelling.join([([lexical], True), ([ending], False)])
    return ["".join(stem + suffix) for stem, suffix in ways]


def _class_evidence(
    sources: Sources, listed: Collection[str], spelling: Joiner
) -> dict[str, dict[str, float]]:
    """How strongly the sources suggest each class; one good dictionary entry is worth about 1."""
    evidence: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for lemma, word_class, is_sure, cells in sources.paradigms:
        # AGID's adjectives include adverbs, and nouns that merely have a look-alike in -er.
        evidence[lemma][word_class] += 1 if is_sure and all(cells) else 0.2 * (word_class != "A")
    for lemma, word_class in sources.lemmas:
        evidence[lemma][word_class] += 0.7 if word_class == "A" else 0.4
    for word, word_class in {(step.word, step.word_class) for step in sources.derivations}:
        evidence[word][word_class] += 0.5
    bases = Counter((step.base, step.base_class) for step in sources.derivations)
    for (base, word_class), count in bases.items():
        evidence[base][word_class] += 0.4 * count**0.5
    for (lemma, word_class), count in sources.lemma_counts.items():
        evidence[lemma][word_class] += 0.6 * count**0.4
    for form, classes in evidence.items():
        if form in listed:
            for word_class, endings in ("N", "s"), ("V", "ed ing"), ("A", "ly ness est"):
                spellings = (_regular(form, ending, spelling)[:1] for ending in endings.split())
                if classes.get(word_class):
                    classes[word_class] += 0.7 * sum(w in listed for s in spellings for w in s)
    return {form: classes for form, classes in evidence.items() if WORD.fullmatch(form)}


def _doubling(sources: Sources) -> set[str]:
    """The stems of several syllables that are usually spelled with their last consonant doubled."""
    votes: Counter[str] = Counter()
    examples = [(s.base, s.word, 1) for s in sources.derivations if s.affix in ("er", "able", "y")]
    examples += [(s.base, s.word, 1) for s in sources.inflections if s.affix in ("ed", "ing")]
    for lemma, _, _, cells in sources.paradigms:
        examples += [(lemma, form, 5) for form in cells[-2]] if len(cells) > 2 else []
    for base, word, weight in examples:
        if word.startswith(base) and _MAY_DOUBLE.search(base):
            votes[base] += weight if word.startswith(base + base[-1]) else -weight
    return {base for base, balance in votes.items() if balance > 0}
