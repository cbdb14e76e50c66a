"""Read the Dutch sources: Alpino's paradigms, compounds and tagged words, and OpenTaal's list."""

import gzip
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_WORD = re.compile(r"[a-zà-ÿ]{2,}")
CLASSES = {
    "N": "N", "WW": "V", "ADJ": "A", "BW": "Adv", "VZ": "P", "TW": "Num",
    "LID": "Det", "VNW": "Pron", "VG": "Conj", "TSW": "Interj",
}  # fmt: skip
_VERB_SLOTS = ("Pres+1Sg", "Pres+3Sg", "Inf", "PastPart", "Past+Sg", "Past+Pl")
_VERB_TAGS = {
    "WW(pv,tgw,ev)": "Pres+Sg", "WW(pv,tgw,met-t)": "Pres+3Sg", "WW(inf,vrij,zonder)": "Inf",
    "WW(vd,vrij,zonder)": "PastPart", "WW(pv,verl,ev)": "Past+Sg", "WW(pv,verl,mv)": "Past+Pl",
}  # fmt: skip
_AUXILIARIES = 15
# The treebank's tags do not tell the persons of these apart. The slots are _VERB_SLOTS.
_MODALS = (
    "ben is zijn geweest was waren", "heb heeft hebben gehad had hadden",
    "kan kan kunnen gekund kon konden", "mag mag mogen gemogen mocht mochten",
    "wil wil willen gewild wilde wilden", "zal zal zullen - zou zouden",
)  # fmt: skip
_ADJECTIVE_SLOTS = {"e": "Infl", "er": "Cmp", "ere": "Cmp+Infl", "st": "Sup", "ste": "Sup+Infl"}
# A word that Alpino gives to this many verbs as their separable part is a particle.
_PARTICLE_VERBS = 12

Paradigm = dict[str, list[str]]
"""The attested forms for each set of features."""


class Sources(NamedTuple):
    paradigms: dict[tuple[str, str], Paradigm]
    """By stem and word class."""
    compounds: dict[str, int]
    """Where the head of a known compound starts."""
    tokens: Counter[tuple[str, str]]
    """How often a form has a word class in running text."""
    undivided: set[str]
    """Nouns that the treebank does not take for compounds."""
    words: set[str]
    """OpenTaal's words."""
    particles: list[str]
    """The separable parts of verbs."""


def read_sources(data: Path) -> Sources:
    folder = data / "morphology" / "nl"
    words = {word for word in listed_words(data) if all(map(_WORD.fullmatch, word.split("-")))}
    verbs = _text(folder / "alpino-verbs.txt.gz")
    particles = _particles(verbs)
    sources = Sources({}, {}, Counter(), set(), words, particles)
    _read_tagged(folder, sources)
    for stem, word_class, paradigm in (
        *_nouns(_text(folder / "alpino-nouns.txt.gz")),
        *_verbs(verbs),
        *_adjectives(_text(folder / "alpino-adjectives.txt.gz")),
        *((particle, "P", Paradigm()) for particle in particles),
    ):
        # OpenTaal weeds out Alpino's misspellings and old spellings; it lists verbs by infinitive.
        infinitives = [start + end for end in paradigm.get("Inf", ()) for start in ("", *particles)]
        if _WORD.fullmatch(stem) and not words.isdisjoint([stem, *infinitives]):
            merged = sources.paradigms.setdefault((stem, word_class), {})
            for features, forms in paradigm.items():
                good = filter(_WORD.fullmatch, forms) if word_class != "N" else forms
                merged[features] = sorted({*merged.get(features, ()), *good})
    for stem, *forms in map(str.split, _MODALS):
        slots = zip(_VERB_SLOTS[1:], forms, strict=True)
        sources.paradigms[stem, "V"] = {slot: [form] for slot, form in slots if form != "-"}
    for stem, paradigm in _auxiliaries(folder):
        sources.paradigms.setdefault((stem, "V"), paradigm)
    return sources


def listed_words(data: Path) -> list[str]:
    return _text(data / "morphology" / "nl" / "opentaal-words.txt.gz").split("\n")


def _text(path: Path) -> str:
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return re.sub(r"%.*", "", content.decode("utf-8"))


def rows(path: Path) -> Iterator[list[str]]:
    return (line.split("\t") for line in path.read_text("utf-8").splitlines())


def _read_tagged(folder: Path, sources: Sources) -> None:
    for word, modifier, _, head in rows(folder / "alpino-compounds.tsv"):
        if word == modifier + head and all(map(_WORD.fullmatch, word.split("-"))):
            sources.compounds[word] = len(modifier)
    for word, root, _, tag, count in rows(folder / "alpino-words.tsv"):
        word_class = CLASSES.get(tag.partition("(")[0])
        if word_class is None or not _WORD.fullmatch(word):
            continue
        sources.tokens[word, word_class] += int(count)
        if word_class == "N" and word == root:
            sources.undivided.add(word)
        elif word_class == "N" and "_" in root and word.endswith(head := root.rpartition("_")[2]):
            sources.compounds.setdefault(word, len(word) - len(head))
        elif word_class not in ("N", "V", "A") and word in sources.words:
            sources.paradigms[word, word_class] = {}


def _auxiliaries(folder: Path) -> Iterator[tuple[str, Paradigm]]:
    """The commonest verbs as the treebank inflects them, since the lexicon has them as code."""
    paradigms: dict[str, Paradigm] = {}
    tokens: Counter[str] = Counter()
    for word, root, stem, tag, count in rows(folder / "alpino-words.tsv"):
        if (
            tag in _VERB_TAGS
            and word.isascii()
            and word.islower()
            and word != stem
            and "_" not in root
        ):
            paradigms.setdefault(stem, {}).setdefault(_VERB_TAGS[tag], []).append(word)
            tokens[stem] += int(count)
    return ((stem, paradigms[stem]) for stem, _ in tokens.most_common(_AUXILIARIES))


def _facts(text: str, functor: str) -> Iterator[str]:
    """The arguments of each Prolog fact with this functor."""
    return iter(re.findall(rf"^{functor}\((.*?)\)\.\s*$", text, re.MULTILINE | re.DOTALL))


def _slots(fact: str) -> Paradigm:
    """The one-word forms in the list that opens a fact, such as `[sg(dag),pl(dagen)]`."""
    opening = re.split(r"\)\s*\]", fact, maxsplit=1)[0] + ")"
    slots: Paradigm = {}
    for slot, form in re.findall(r"(\w+)\('?((?:[\w-]|\\')+)'?\)", opening):
        slots.setdefault(slot, []).append(form.replace("\\", ""))
    return slots


def _nouns(text: str) -> Iterator[tuple[str, str, Paradigm]]:
    for fact in _facts(text, "n"):
        slots = _slots(fact)
        for stem in (*slots.get("sg", ()), *slots.get("mass", ()), *slots.get("meas", ())):
            # One fact may hold several spellings, or unrelated words, each with its own plural.
            own = [form for form in slots.get("pl", ()) if _plural_of(stem, form)]
            yield stem, "N", {"Pl": own}


def _plural_of(stem: str, form: str) -> bool:
    def skeleton(word: str) -> str:
        return re.sub("[aeiouëï]", "", word).translate(str.maketrans("vz", "fs"))

    lower = form.replace("'", "").isalpha() and form.islower()
    return lower and form != stem and skeleton(form).startswith(skeleton(stem)[:-1])


def _verbs(text: str) -> Iterator[tuple[str, str, Paradigm]]:
    for fact in _facts(text, "v"):
        fact = re.sub(r"inflected\((\w+),\w+\)", r"\1", re.sub(r"\s", "", fact))
        arguments = re.findall(r"\[[^\[\]]*\]|[^,\[\]]+", fact)[: len(_VERB_SLOTS)]
        forms = [argument.strip("[]").replace("'", "").split(",") for argument in arguments]
        if len(forms) == len(_VERB_SLOTS):
            # Where the stem has several spellings, so has every form: the first is the standard.
            paradigm = [slot[:1] for slot in forms] if len(forms[0]) > 1 else forms
            yield forms[0][0], "V", dict(zip(_VERB_SLOTS[1:], paradigm[1:], strict=True))


def _adjectives(text: str) -> Iterator[tuple[str, str, Paradigm]]:
    for fact in _facts(text, "a"):
        slots = _slots(fact)
        for stem in (*slots.get("no_e", ())[:1], *slots.get("both", ()), *slots.get("pred", ())):
            yield stem, "A", {name: slots.get(slot, []) for slot, name in _ADJECTIVE_SLOTS.items()}


def _particles(verbs: str) -> list[str]:
    facts = _facts(verbs, "v")
    uses = Counter(word for fact in facts for word in set(re.findall(r"part_\w+\((\w+)", fact)))
    return [word for word, count in uses.items() if count >= _PARTICLE_VERBS]
