"""Learn an analyzer from segmented words.

The spelling changes and the classifier come first, then the counts and the word grammar, then the
lattice's weights. The final ranking must see words that all of those have not, so some are held
back until it is fitted; afterwards they are learned like the rest.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lattice.errors import LexchartError
from lexicon.model.parts import Part
from lexicon.morphology.keys import Records, code_points
from lexicon.morphology.learned.changes import UNCHANGED, Alignment, Change, align
from lexicon.morphology.learned.classifier.classifier import windows
from lexicon.morphology.learned.classifier.tree import Tree, grow_tree
from lexicon.morphology.learned.counts import LISTED, count_morphs
from lexicon.morphology.learned.knowledge import (
    INSIDE,
    REACH,
    SCORES,
    Knowledge,
    Learned,
    quantised,
)
from lexicon.morphology.learned.loglinear import Reals, fit_loglinear
from lexicon.morphology.learned.morphology import pack_words
from lexicon.morphology.learned.pcfg.estimation import ONE_CLASS, count_rules, induce_leaves
from lexicon.morphology.learned.pcfg.pcfg import build_pcfg
from lexicon.morphology.learned.rows import Segmented, fold
from recognizer.analysis.fitting import Example, fit_weights
from recognizer.analysis.ranking import new_ranked, rank
from recognizer.analysis.workspace import capitals_in, new_workspace

_MOST_CHANGES = 300
_MOST_HELD_BACK = 4000
_PRIOR = dict.fromkeys(SCORES, 0.0) | {"search": 1.0, "pcfg": 0.05, "ungrammatical": -1.0}
_NOTHING_LISTED = np.zeros(0, LISTED)

# Gives the forms, the sequences and the word grammar that follow from words, given as morphs.
Tabulate = Callable[[Sequence[tuple[str, ...]]], tuple[Records, Records, Part]]


@dataclass(frozen=True)
class Effort:
    epochs: int = 5
    weight_bits: int = 21
    tree_floor: int = 1  # the classifier forgets contexts with fewer instances


def tabulate_unaided(
    words: Sequence[tuple[str, ...]], tokens: bool = False
) -> tuple[Records, Records, Part]:
    """For a language known by these words alone. With `tokens`, the grammar counts repeats."""
    weights = {morphs: float(count if tokens else 1) for morphs, count in Counter(words).items()}
    leaves = induce_leaves(weights)
    pcfg = build_pcfg(ONE_CLASS, leaves, count_rules(ONE_CLASS, leaves, weights))
    return *count_morphs(list(weights)), pcfg


def train(rows: Sequence[Segmented], tokens: bool = False) -> Part:
    """A model's analyzer part, from nothing but segmented words."""
    part = learn(rows, partial(tabulate_unaided, tokens=tokens), Effort()).to_part()
    return Part(part.meta, part.arrays | pack_words(rows))


def learn(
    rows: Sequence[Segmented],
    tabulate: Tabulate,
    effort: Effort,
    listed: Records = _NOTHING_LISTED,
    everyday: Sequence[Segmented] = (),
) -> Learned:
    """`everyday` words, from running text, go only into the fit of the final ranking."""
    alignments = {row: align(fold(row.word), row.folded) for row in dict.fromkeys(rows)}
    changes = _common_changes(list(alignments.values()))
    examples = _examples(alignments, changes)
    if not examples:
        raise LexchartError("has no words to learn from; write rows such as flies<TAB>fly @@s")
    usable = list(examples)
    order = np.random.default_rng(0).permutation(len(usable))
    held = {
        usable[i]: examples[usable[i]] for i in order[: min(len(usable) // 10, _MOST_HELD_BACK)]
    }
    rest = [example for row, example in examples.items() if row not in held]

    forms, sequences, pcfg = tabulate([row.folded for row in rows if row not in held])
    weights = np.zeros(1 << effort.weight_bits, np.float32)
    learned = Learned(
        forms, sequences, changes, _grow(rest, effort), pcfg, quantised(weights), _PRIOR, listed
    )
    fit_weights(Knowledge(learned.to_part()), weights, rest, effort.epochs)
    knowledge = Knowledge(replace(learned, weights=quantised(weights)).to_part())
    common = _examples({row: align(fold(row.word), row.folded) for row in everyday}, changes)
    ranking = _fit_ranking(knowledge, [*held.values(), *common.values()])

    forms, sequences, pcfg = tabulate([row.folded for row in rows])
    tree = _grow(list(examples.values()), effort)
    learned = replace(learned, forms=forms, sequences=sequences, tree=tree, pcfg=pcfg)
    fit_weights(Knowledge(learned.to_part()), weights, [*held.values(), *held.values(), *rest], 1)
    return replace(learned, weights=quantised(weights), ranking=ranking)


def _common_changes(alignments: Sequence[Alignment | None]) -> list[Change]:
    seen = Counter(change for alignment in alignments for _, change in alignment or ())
    del seen[UNCHANGED]
    return [UNCHANGED, *(change for change, _ in seen.most_common(_MOST_CHANGES))]


def _examples(
    alignments: Mapping[Segmented, Alignment | None], changes: Sequence[Change]
) -> dict[Segmented, Example]:
    """The words that these changes can account for."""
    numbers = {change: number for number, change in enumerate(changes)}
    return {
        row: Example(row.word, _labels(alignment, numbers))
        for row, alignment in alignments.items()
        if alignment and all(change in numbers for _, change in alignment)
    }


def _labels(alignment: Alignment, numbers: dict[Change, int]) -> list[int]:
    labels = [INSIDE] * alignment[-1][0]
    for end, change in alignment:
        labels[end - 1] = numbers[change] + 1
    return labels


def _grow(examples: Sequence[Example], effort: Effort) -> Tree:
    instances = windows([fold(example.word) for example in examples], REACH)
    labels = np.array([label for example in examples for label in example.labels], np.int32)
    return grow_tree(instances, labels, effort.tree_floor)


def _fit_ranking(knowledge: Knowledge, examples: Sequence[Example]) -> dict[str, float]:
    prior = [_PRIOR[name] for name in SCORES]
    work, ranked = new_workspace(knowledge), new_ranked(prior)
    contests: list[tuple[Reals, int]] = []
    for word, labels in examples:
        count = rank(work, ranked, code_points(fold(word)), capitals_in(word))
        rivals: dict[tuple[int, ...], list[float]] = {}
        for _, depth, start, _, *scores in sorted(ranked.candidates[:count].tolist(), reverse=True):
            rivals.setdefault(tuple(ranked.layouts[start : start + 2 * depth].tolist()), scores)
        ends = [end for end, label in enumerate(labels, 1) if label != INSIDE]
        if (right := (*ends, *(labels[end - 1] - 1 for end in ends))) in rivals:
            contests.append((np.array(list(rivals.values())), list(rivals).index(right)))
    weights = fit_loglinear(contests, np.array(prior), pull=5.0)
    return dict(zip(SCORES, weights.round(4).tolist(), strict=True))
