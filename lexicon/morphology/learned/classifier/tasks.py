"""The paper's three tasks: what a letter's class says about the morph that starts there.

M1 marks any morph. M2 tells inflection (i) from the rest (d). M3 tells inflection from stems (s),
stress-neutral affixes (1) and stress-affecting ones (2). Inside a morph the class is 0.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from lexicon.morphology.morph import ListedMorph

Task = Literal["M1", "M2", "M3"]
INSIDE = "0"
# In a language's table of affixes, the innermost level is the one that moves the stress.
_STRESS_AFFECTING_LEVEL = 1


class BoundaryClasses:
    """Labels the letters of segmented words, by a language's table of affixes."""

    def __init__(self, affixes: Iterable[ListedMorph]) -> None:
        self._prefixes: dict[str, str] = {}
        self._suffixes: dict[str, str] = {}
        for affix in affixes:
            table = self._prefixes if affix.kind == "prefix" else self._suffixes
            if affix.kind == "inflection":
                table.setdefault(affix.form, "i")
            else:
                # A form that is both, as -er is, counts as an inflection only if listed so first.
                table.setdefault(affix.form, "2" if affix.level == _STRESS_AFFECTING_LEVEL else "1")

    def label(self, word: str, morphs: Sequence[tuple[str, int]], task: Task) -> list[str]:
        """The class of each letter, given each morph's underlying form and where it starts."""
        labels = [INSIDE] * len(word)
        after_stem = False
        for place, (form, start) in enumerate(morphs):
            if after_stem:
                kind = self._suffixes.get(form, "s")
            else:
                kind = self._prefixes.get(form, "s") if place + 1 < len(morphs) else "s"
            after_stem |= kind == "s"
            if start < len(word):
                labels[start] = {"M1": "1", "M2": "i" if kind == "i" else "d", "M3": kind}[task]
        return labels
