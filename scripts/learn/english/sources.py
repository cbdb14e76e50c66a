"""Read the English training files. data/README.md says where each comes from."""

import gzip
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

WORD = re.compile("[a-z]+")
MAJOR_CLASSES = ("N", "V", "A", "Adv")

_MORPHYNET_CLASSES = {"N": "N", "V": "V", "J": "A", "R": "Adv", "ADJ": "A"}
_UD_CLASSES = {
    "NOUN": "N", "VERB": "V", "ADJ": "A", "ADV": "Adv", "PROPN": "Name", "DET": "Det",
    "PRON": "Pron", "ADP": "Prep", "PART": "Prep", "CCONJ": "Conj", "SCONJ": "Conj",
    "AUX": "Aux", "NUM": "Num", "INTJ": "Interj",
}  # fmt: skip
_AGID_FORM = re.compile(r"([A-Za-z']+)([~<!?]*)(?: ([\d.]+))?")


class Step(NamedTuple):
    """A word that is one affix from its base."""

    word: str
    word_class: str
    base: str
    base_class: str
    affix: str
    kind: str


class Paradigm(NamedTuple):
    """AGID's usual spellings of each inflected form, in its order of forms."""

    lemma: str
    word_class: str
    is_sure: bool
    cells: list[list[str]]


class Token(NamedTuple):
    form: str
    lemma: str
    word_class: str
    tag: str
    is_standard: bool = True
    """Not a slip, an abbreviation or a playful spelling."""


class Sources:
    def __init__(self, folder: Path) -> None:
        self.derivations = list(_derivations(folder / "derivations.tsv.gz"))
        self.lemmas: set[tuple[str, str]] = set()
        self.inflections = list(self._inflections(folder / "inflections.tsv.gz"))
        self.paradigms = list(_paradigms(folder / "agid.txt.gz"))
        self.tokens = list(_tokens(folder / "running-text.conllu.gz"))
        self.lemma_counts = Counter((token.lemma, token.word_class) for token in self.tokens)
        self.segmented = {
            word: morphs.split(" @@")
            for word, morphs, *_ in _rows(folder / "words.train.tsv")
            if WORD.fullmatch(word)
        }

    def _inflections(self, path: Path) -> Iterator[Step]:
        for lemma, form, features, split, *_ in _rows(path):
            word_class = _MORPHYNET_CLASSES.get(re.split("[;|]", features)[0])
            if word_class and WORD.fullmatch(lemma + form):
                self.lemmas.add((lemma, word_class))
                base, _, ending = split.partition("|")
                if base == lemma and ending:
                    yield Step(form, word_class, lemma, word_class, ending, "inflection")


def _rows(path: Path, separator: str = "\t") -> Iterator[list[str]]:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    rows = (line.split(separator) for line in data.decode().split("\n"))
    return (row for row in rows if len(row) > 1)


def _derivations(path: Path) -> Iterator[Step]:
    for base, word, base_tag, word_tag, affix, kind in _rows(path):
        base_class, word_class = map(_MORPHYNET_CLASSES.get, (base_tag, word_tag))
        if base_class and word_class and WORD.fullmatch((base + word).lower()):
            base_class = base_class if base.islower() else "Name"
            yield Step(word.lower(), word_class, base.lower(), base_class, affix, kind)


def _paradigms(path: Path) -> Iterator[Paradigm]:
    for head, body, *_ in _rows(path, ": "):
        lemma, tag = head.split()
        cells = [
            [form for form, doubts, level in _AGID_FORM.findall(cell) if _usual(doubts, level)]
            for cell in re.sub("{.*?}", "", body).split("|")
        ]
        if WORD.fullmatch(lemma):
            yield Paradigm(lemma, tag[0], not tag.endswith("?"), cells)


def _usual(doubts: str, level: str) -> bool:
    return not doubts and float(level or 0) < 1


def _tokens(path: Path) -> Iterator[Token]:
    for row in _rows(path):
        if row[0].isdigit() and row[3] in _UD_CLASSES:
            is_standard = not re.search("Typo|Abbr|Style|Foreign", row[5])
            yield Token(row[1].lower(), row[2].lower(), _UD_CLASSES[row[3]], row[4], is_standard)
