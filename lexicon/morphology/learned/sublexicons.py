"""The sub-lexicons of a trained model: a bigram of the morphs in its training words.

A word's rarest morph is taken for its stem, and the others for prefixes and suffixes. A morph goes
on in the sub-lexicon of what has been seen after it. From there an empty entry backs off to all
that follows any morph of its kind, so a suffix seldom leads to a new stem, as the next word does.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lexicon.morphology.interface import piece_label
from lexicon.morphology.learned.speller import Word
from lexicon.networks.trees import ROOT, Entry

_DISCOUNT = 0.75  # Kneser and Ney's usual one


class _Morph(NamedTuple):
    written: str
    form: str
    kind: str


_EDGE = _Morph("", "", "prefix")  # what starts a word may also follow a prefix


def bigram_sublexicons(words: Sequence[Word]) -> dict[str, list[Entry]]:
    following: dict[_Morph, Counter[_Morph]] = defaultdict(Counter)
    for word in _with_kinds(words):
        for morph, after in pairwise((_EDGE, *word, _EDGE)):
            following[morph][after] += 1
    by_kind: dict[str, Counter[_Morph]] = defaultdict(Counter)
    for morph, seen in following.items():
        by_kind[morph.kind].update(seen.keys())
    shares = {kind: _shares(seen) for kind, seen in by_kind.items()}

    def entries(kind: str, seen: Counter[_Morph]) -> Iterator[Entry]:
        visits = seen.total()
        freed = _DISCOUNT * len(seen) / visits
        for morph, count in seen.items():
            yield _entry(morph, (count - _DISCOUNT) / visits + freed * shares[kind][morph])
        yield Entry("", "", -math.log(freed), kind)

    sublexicons = {kind: list(map(_entry, seen, seen.values())) for kind, seen in shares.items()}
    return sublexicons | {_name(m): list(entries(m.kind, seen)) for m, seen in following.items()}


def _with_kinds(words: Sequence[Word]) -> Iterator[list[_Morph]]:
    counts = Counter(morph.form for word in words for morph in word)
    for word in filter(None, words):
        stem = min(range(len(word)), key=lambda place: counts[word[place].form])
        kinds = ["prefix"] * stem + ["stem"] + ["suffix"] * (len(word) - stem - 1)
        yield [_Morph(*morph, kind) for morph, kind in zip(word, kinds, strict=True)]


def _shares(counts: Counter[_Morph]) -> dict[_Morph, float]:
    total = counts.total()
    return {morph: count / total for morph, count in counts.items()}


def _name(morph: _Morph) -> str:
    return ROOT if morph == _EDGE else repr(tuple(morph))


def _entry(morph: _Morph, probability: float) -> Entry:
    if morph == _EDGE:
        return Entry("", "", -math.log(probability))
    label = piece_label(morph.written, [morph.form])
    return Entry(morph.written, label, -math.log(probability), _name(morph))
