"""Spell a row of underlying forms, with the changes that training words make in like places.

A change's probability is interpolated (Witten-Bell) over ever narrower contexts, from the morph's
last letter to the whole morph between its neighbours.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexicon.morphology.learned.changes import UNCHANGED, Change, change_between

_BEAM = 8


class Allomorph(NamedTuple):
    """A morph as one word spells it."""

    written: str
    form: str


Word = tuple[Allomorph, ...]
_Context = tuple[str, ...]


class Speller:
    def __init__(self, words: Iterable[Word]) -> None:
        self._seen: dict[tuple[str, ...], list[str]] = defaultdict(list)
        self._changes: dict[_Context, Counter[Change]] = defaultdict(Counter)
        for word in words:
            forms, text = tuple(morph.form for morph in word), ""
            for (written, form), following in zip(word, (*forms[1:], ""), strict=True):
                for context in _contexts(text, form, following):
                    self._changes[context][change_between(written, form)] += 1
                text += written
            self._seen[forms].append(text)

    def spell(self, forms: Sequence[str]) -> list[str]:
        """The training words with these forms, or else the likeliest spelling."""
        if seen := self._seen.get(tuple(forms)):
            return list(dict.fromkeys(seen))
        ways = [("", 1.0)]
        for form, following in zip(forms, (*forms[1:], ""), strict=True):
            longer: dict[str, float] = defaultdict(float)
            for text, share in ways:
                for (written, underlying), chance in self._chances(text, form, following).items():
                    longer[text + form.removesuffix(underlying) + written] += share * chance
            ways = sorted(longer.items(), key=lambda way: -way[1])[:_BEAM]
        return [ways[0][0]]

    def _chances(self, before: str, form: str, following: str) -> dict[Change, float]:
        chances = {UNCHANGED: 1.0}
        for context in _contexts(before, form, following):
            seen = self._changes.get(context) or Counter()
            if fitting := {c: n for c, n in seen.items() if form.endswith(c.underlying)}:
                total = sum(fitting.values()) + len(fitting)
                chances = {
                    change: (fitting.get(change, 0) + len(fitting) * chances.get(change, 0)) / total
                    for change in chances | fitting
                }
        return chances


def _contexts(before: str, form: str, following: str) -> list[_Context]:
    """The widest first. Each is named, so that a short form is not counted twice in one."""
    return [
        ("letter", form[-1:], following[:1]),
        ("two letters", form[-2:], following[:1]),
        ("ending", form[-3:], following[:2]),
        ("morph", form, following[:1]),
        ("pair", form, following),
        ("after", form, following[:1], before[-1:]),
    ]
