"""Analyses of everyday words, which the morphology lists and running text has counted.

Segmented word lists are mostly rare words, and divide by history. So here the listing decides the
morphs and the probabilities, and the learned scores only describe them and give them a tree.
"""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate

from lexicon.morphology.interface import Reading, join_fields
from lexicon.morphology.learned.changes import align
from lexicon.morphology.morph import NAME
from recognizer.analysis.readings import PLAUSIBLE
from recognizer.analysis.results import Analysis, Morph, Origin, flat_tree

Morphs = tuple[Morph, ...]


def listed_analyses(
    origin: Origin,
    readings: Sequence[Reading],
    judge: Callable[[Morphs], list[Analysis]],
    guess: Callable[[], list[Analysis]],
    every: bool,
) -> list[Analysis]:
    """`judge` gives the learned analyses of one division, and `guess` those of the word."""
    least = readings[0].weight * math.exp(PLAUSIBLE)
    total = sum(reading.weight for reading in readings if reading.weight >= least)
    judged: dict[Morphs, list[Analysis]] = {}
    found = []
    for reading in readings:
        if reading.weight < least and not every:
            break
        morphs = _morphs(origin.word, reading) or _first_of(guess(), reading.category).morphs
        if morphs not in judged:
            judged[morphs] = judge(morphs)
        learned = _first_of(judged[morphs], reading.category)
        is_same = learned.category == reading.category
        nodes = learned.nodes if is_same else flat_tree(reading.category, len(morphs))
        score = math.log(reading.weight / total)
        made = Analysis(score, morphs, reading.category, reading.features, nodes, learned._evidence)
        made._origin, made._lemma, made._spoken = origin, reading.lemma, reading.spoken
        if reading.is_usual:
            made._analysis = join_fields([reading.lemma, reading.category, *reading.features])
        found.append(made)
    return found + _others(found, guess()) if every else found


def _morphs(word: str, reading: Reading) -> Morphs:
    """None, if the reading does not know them."""
    if reading.category == NAME and (size := len(reading.lemma)) <= len(word):
        ending = [Morph(word[size:].lower(), size, len(word))] * (size < len(word))
        return Morph(reading.lemma, 0, size), *ending
    forms = tuple(form for _, forms in reading.pieces for form in forms)
    ends = list(accumulate(len(surface) for surface, _ in reading.pieces if surface))
    if forms and (len(ends) != len(forms) or ends[-1] != len(word)):
        alignment = align(word.lower(), forms)
        ends = [end for end, _ in alignment or ()]
    return tuple(map(Morph, forms, [0, *ends], ends))


def _first_of(analyses: list[Analysis], category: str) -> Analysis:
    return next((analysis for analysis in analyses if analysis.category == category), analyses[0])


def _others(listed: list[Analysis], guessed: list[Analysis]) -> list[Analysis]:
    """The guesses that the listing lacks, all below it and below what is plausible."""
    known = {(analysis.morphs, analysis.category, analysis.features) for analysis in listed}
    others = [each for each in guessed if (each.morphs, each.category, each.features) not in known]
    for analysis in others:
        analysis.score += min(listed[-1].score, listed[0].score + PLAUSIBLE) - 1
    return others
