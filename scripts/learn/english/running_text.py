"""The readings of English words in running text, and the contractions, which it takes apart."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lexicon.morphology.morph import NAME, AttestedWord
from scripts.learn.english.sources import MAJOR_CLASSES, WORD, Token

_FEATURES = {
    "NN": "Sg", "NNS": "Pl", "VB": "Inf", "VBP": "Inf", "VBZ": "3Sg", "VBD": "Past",
    "VBN": "PastPart", "VBG": "PresPart", "JJR": "Comp", "JJS": "Sup", "RBR": "Comp", "RBS": "Sup",
}  # fmt: skip
_PRESENT_OF_BE = {"am": "1Sg", "are": "Pres"}

# Each clitic as it is written, the word that it stands for, its tags, and its hosts.
_SINGULAR = "it he she that there here what who where when why how"
_PERSONS = "i you he she it we they that there who what"
_CLITICS = (
    ("'s", "be", "Be+3Sg", _SINGULAR),
    ("'s", "have", "Have+3Sg", _SINGULAR),
    ("'m", "be", "Be+1Sg", "i"),
    ("'re", "be", "Be+Pres", "you we they who what there"),
    ("'ve", "have", "Have", "i you we they who what could would should might must"),
    ("'ll", "will", "Will", _PERSONS),
    ("'d", "would", "Would", _PERSONS),
    ("'d", "have", "Have+Past", _PERSONS + " how where why"),
)
_UNCOUNTED = 10  # sightings: enough to outweigh a possessive or a name
_MODALS = ("could", "would", "should", "might", "must", "need", "ought")
_NEGATED = (
    ("do", "V", "Inf", "do"), ("do", "V", "3Sg", "do:doe s"), ("do", "V", "Past", "do:did"),
    ("be", "V", "3Sg", "be:is"), ("be", "V", "Pres", "be:are"), ("be", "V", "Past", "be:was"),
    ("be", "V", "Past", "be:were"), ("be", "V", "Pres+Informal", "be:ai"),
    ("have", "V", "Inf", "have"), ("have", "V", "3Sg", "have:has"),
    ("have", "V", "Past", "have:had"), ("can", "Aux", "", "can:ca"), ("will", "Aux", "", "will:wo"),
    ("shall", "Aux", "", "shall:sha"),
    *((verb, "Aux", "", verb) for verb in _MODALS),
)  # fmt: skip
_FUSED = (
    ("let", "V", "Inf+Us", "let us:'s"), ("can", "Aux", "Neg+Full", "can not"),
    ("go", "V", "PresPart+To", "go ing:n to:na"), ("want", "V", "Inf+To", "want:wan to:na"),
    ("get", "V", "Past+To", "get:got to:ta"), ("you", "Pron", "All", "you:y' all"),
)  # fmt: skip


def attested_words(tokens: Sequence[Token]) -> Iterator[AttestedWord]:
    yield from _contractions(tokens)
    for token in tokens:
        if (token.is_standard or token.form == token.lemma) and WORD.fullmatch(token.form):
            yield from _reading(token)


def _reading(token: Token) -> Iterator[AttestedWord]:
    form, lemma, word_class = token.form, token.lemma, token.word_class
    if word_class == NAME:
        if form == lemma:
            yield AttestedWord(form.capitalize(), form.capitalize(), NAME, (), 1)
        return
    if word_class == "Aux" and token.tag != "MD":
        word_class = "V"
    elif form == "not":
        word_class = "Adv"
    if word_class == "Aux":  # Text that is cut into tokens has the ca of can't.
        yield AttestedWord(form, lemma, word_class, (), 1, (f"{lemma}:{form}",) * (lemma != form))
    elif word_class not in MAJOR_CLASSES:
        yield AttestedWord(form, form, word_class, (), 1, (form,))
    elif features := _PRESENT_OF_BE.get(form) or _FEATURES.get(token.tag):
        yield AttestedWord(form, lemma, word_class, (features,), 1)
    elif form == lemma and word_class in ("A", "Adv"):
        yield AttestedWord(form, lemma, word_class, (), 1)


def _contractions(tokens: Sequence[Token]) -> Iterator[AttestedWord]:
    pairs = Counter((a.form, b.form.replace("’", "'"), b.lemma) for a, b in pairwise(tokens))
    classes = Counter((token.form, token.word_class) for token in tokens)
    for written, verb, tags, hosts in _CLITICS:
        for host in hosts.split():
            word_class = max(("Pron", "Adv", "Aux"), key=lambda name: classes[host, name])
            count, parts = 1 + pairs[host, written, verb], (host, f"{verb}:{written}")
            yield AttestedWord(host + written, host, word_class, (*tags.split("+"),), count, parts)
    negated = [(verb, kind, f"{tags}+Neg", f"{parts} n't") for verb, kind, tags, parts in _NEGATED]
    for lemma, word_class, tags, joined in (*negated, *_FUSED):
        form = "".join(part.rpartition(":")[2] for part in joined.split())
        features = tuple(filter(None, tags.split("+")))
        yield AttestedWord(form, lemma, word_class, features, _UNCOUNTED, tuple(joined.split()))
