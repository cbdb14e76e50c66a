"""What stands at a word's margins in running text: white space, and a plural's possessive ending.

Segmented word lists have neither, so the ranking has learned nothing of them. The word is analysed
without them, and they are put back.
"""

import math
from collections.abc import Sequence

from recognizer.analysis.readings import PLAUSIBLE
from recognizer.analysis.results import Analysis, Morph

NOUN, NOUN_ENDING, PLURAL, POSSESSIVE = "N", "N\\N", "Pl", "Poss"


def padded(analysis: Analysis, word: str) -> Analysis:
    """An analysis of `word.strip()`, with the white space inside its outer morphs' spans."""
    shift = len(word) - len(word.lstrip())
    cuts = [0, *(morph.start + shift for morph in analysis.morphs[1:]), len(word)]
    morphs = tuple(map(Morph, [morph.form for morph in analysis.morphs], cuts, cuts[1:]))
    return _Derived(analysis, analysis.score, morphs, analysis.spoken)


def possessive_ending(folded: str) -> str:
    """The ending that would make a possessive of a plural, as in cats' and geese's; or none."""
    if folded.endswith("s'"):
        return "'"
    return "'s" if folded[2:].endswith("'s") and not folded.endswith("s's") else ""


def possessives(bases: Sequence[Analysis], word: str, ending: str) -> list[Analysis]:
    """The analyses of `word`, from those of what precedes its ending; none if that is no plural."""
    nouns = [
        base
        for base in bases
        if base.category == NOUN and (PLURAL in base.features or ending != "'")
    ]
    if not any(PLURAL in noun.features and noun.score >= PLAUSIBLE for noun in nouns):
        return []
    least = nouns[0].score + PLAUSIBLE
    log_total = math.log(sum(math.exp(noun.score) for noun in nouns if noun.score >= least))
    last = Morph(ending.upper() if word.isupper() else ending, len(word) - len(ending), len(word))
    found: list[Analysis] = []
    for noun in nouns:
        made = _Derived(noun, noun.score - log_total, (*noun.morphs, last), (*noun.spoken, ending))
        made.features = (*noun.features, POSSESSIVE)
        made.nodes = ((NOUN, 2), *noun.nodes, (NOUN_ENDING, 0))
        found.append(made)
    return found


class _Derived(Analysis):
    """A copy with other morphs. An irregular form need not be the last of them any more."""

    __slots__ = ("_spoken",)

    def __init__(
        self, base: Analysis, score: float, morphs: tuple[Morph, ...], spoken: tuple[str, ...]
    ) -> None:
        super().__init__(score, morphs, base.category, base.features, base.nodes, base._evidence)
        self._spoken = spoken

    @property
    def spoken(self) -> tuple[str, ...]:
        return self._spoken
