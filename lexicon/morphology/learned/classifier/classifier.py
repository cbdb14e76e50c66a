"""Classify each letter of a word by the window of letters around it.

Classes are any strings: the paper's boundary types, or boundaries together with the spelling
change that gives the underlying form back.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Annotated, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import kernel
from lattice.errors import LexchartError
from lexicon.model.parts import Part, require
from lexicon.morphology.keys import code_points
from lexicon.morphology.learned.classifier.lookup import (
    STEP,
    Records,
    Shares,
    igtree_votes,
    neighbour_votes,
)
from lexicon.morphology.learned.classifier.tree import COUNT, LEVEL, NODE, grow_tree, read_tree

Algorithm = Literal["ib1", "ib1-ig", "igtree"]
PADDING = 0
REACH = 3


def windows(words: Sequence[str], reach: int = REACH) -> NDArray[np.int32]:
    """A row for each letter of each word: its code point amid `reach` others on either side."""
    gap = chr(PADDING) * reach
    codes = code_points(gap + gap.join(words) + gap)
    gaps_before = np.repeat(np.arange(len(words)), [len(word) for word in words])
    starts = np.arange(len(gaps_before)) + reach * gaps_before
    return np.stack([codes[starts + shift] for shift in range(2 * reach + 1)], axis=1)


def learn(
    words: Sequence[str],
    labels: Sequence[Sequence[str]],
    algorithm: Algorithm = "ib1-ig",
    reach: int = REACH,
) -> Part:
    """Remember `words`; `labels[i][k]` is the class of letter k of word i."""
    for word, row in zip(words, labels, strict=True):
        if len(word) != len(row):
            raise LexchartError(f"{word!r} has {len(row)} classes; give one for each letter")
    # Commonest first, so that a tied vote goes to the commoner class.
    classes = [name for name, _ in Counter(chain.from_iterable(labels)).most_common()]
    if not classes:
        raise LexchartError("there is nothing to learn from; give at least one word")
    number = {name: index for index, name in enumerate(classes)}
    numbers = np.array([number[name] for row in labels for name in row], np.int32)
    tree = grow_tree(windows(words, reach), numbers, whole=algorithm != "igtree")
    if algorithm == "ib1":
        tree.levels["gain"] = 1
    return Part({"algorithm": algorithm, "classes": classes}, tree._asdict())


class Memory:
    """What `learn` remembered, ready to classify. Threads may share it."""

    def __init__(self, part: Part) -> None:
        algorithm, classes = part.meta.get("algorithm"), part.meta.get("classes", ())
        require(algorithm in get_args(Algorithm), "the classifier's algorithm is not known")
        self.classes: tuple[str, ...] = tuple(classes)
        self.tree = read_tree(part.arrays, len(self.classes))
        self.reach = len(self.tree.levels) // 2
        self._nearest = algorithm != "igtree"

    def distributions(self, words: Sequence[str]) -> Shares:
        """For each letter of each word, each class's share among the instances that decide it."""
        instances = windows(words, self.reach)
        votes = np.zeros((len(instances), len(self.classes)), np.float32)
        trail = np.zeros(len(self.tree.levels), STEP)
        _vote(*self.tree, self._nearest, instances, trail, votes)
        votes /= votes.sum(axis=1, keepdims=True)
        return votes

    def classify(self, words: Sequence[str]) -> list[list[str]]:
        """The class of each letter of each word."""
        winners = iter(self.distributions(words).argmax(axis=1).tolist())
        return [[self.classes[next(winners)] for _ in word] for word in words]


@kernel
def _vote(
    nodes: Annotated[Records, NODE],
    counts: Annotated[Records, COUNT],
    levels: Annotated[Records, LEVEL],
    nearest: bool,
    instances: Annotated[NDArray[np.int32], 2],
    trail: Annotated[Records, STEP],
    votes: Annotated[Shares, 2],
) -> None:
    for row in range(len(instances)):
        if nearest:
            neighbour_votes(nodes, counts, levels, instances[row], trail, votes[row])
        else:
            igtree_votes(nodes, counts, levels, instances[row], votes[row])
