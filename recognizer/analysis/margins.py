"""What stands at a word's margins in running text: white space, and a possessive ending.

Segmented word lists have neither, so the ranking has learned nothing of them. The word is analysed
without them, and they are put back.
"""

import math
from collections.abc import Sequence

from lexicon.morphology.morph import NAME
from recognizer.analysis.readings import PLAUSIBLE
from recognizer.analysis.results import Analysis, Morph, Origin

NOUN, NOUN_ENDING, PLURAL, POSSESSIVE = "N", "N\\N", "Pl", "Poss"


def padded(analysis: Analysis, word: str) -> Analysis:
    """An analysis of `word.strip()`, with the white space inside its outer morphs' spans."""
    shift = len(word) - len(word.lstrip())
    cuts = [0, *(morph.start + shift for morph in analysis.morphs[1:]), len(word)]
    morphs = tuple(map(Morph, [morph.form for morph in analysis.morphs], cuts, cuts[1:]))
    made = _copy(analysis, analysis.score, morphs, analysis.spoken)
    made._analysis = analysis.analysis
    return made


def possessive_ending(folded: str) -> str:
    """The ending that would make a possessive, as in cats', geese's and Jo's; or none."""
    if folded.endswith("s'"):
        return "'"
    return "'s" if folded[2:].endswith("'s") and not folded.endswith("s's") else ""


def possessives(bases: Sequence[Analysis], origin: Origin, ending: str) -> list[Analysis]:
    """A word's analyses, from those of what precedes its ending, if that is a plural or a name."""
    word = origin.word
    owners = [base for base in bases if _may_own(base, ending)]
    is_plural = any(PLURAL in owner.features and owner.score >= PLAUSIBLE for owner in owners)
    if not (is_plural or bases[0].category == NAME):
        return []
    least = owners[0].score + PLAUSIBLE
    log_total = math.log(sum(math.exp(owner.score) for owner in owners if owner.score >= least))
    last = Morph(ending, len(word) - len(ending), len(word))
    found: list[Analysis] = []
    for owner in owners:
        made = _copy(owner, owner.score - log_total, (*owner.morphs, last), (*owner.spoken, ending))
        made.features, made._origin = (*owner.features, POSSESSIVE), origin
        made.nodes = ((owner.category, 2), *owner.nodes, (NOUN_ENDING, 0))
        found.append(made)
    return found


def _may_own(base: Analysis, ending: str) -> bool:
    is_noun = base.category == NOUN and (PLURAL in base.features or ending != "'")
    return is_noun or base.category == NAME


def _copy(
    base: Analysis, score: float, morphs: tuple[Morph, ...], spoken: tuple[str, ...]
) -> Analysis:
    """With other morphs. An irregular form need not be the last of them any more."""
    made = Analysis(score, morphs, base.category, base.features, base.nodes, base._evidence)
    made._lemma, made._spoken = base.lemma, spoken
    return made
