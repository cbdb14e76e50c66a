"""Fit the lattice's weights to segmented words, by AdaGrad on a softmax over the beam.

Each word is searched as if it were new: its own morphs, sequences and windows are taken out of the
counts. Otherwise every stem would be known, and nothing would be learned about those that are not.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Struct, array, inner, integer, kernel, real
from lexicon.morphology.keys import Integers, code_points, offsets_of
from lexicon.morphology.learned.counts import list_sequences
from lexicon.morphology.learned.knowledge import INSIDE, Knowledge
from lexicon.morphology.learned.rows import fold
from recognizer.analysis.edges import describe, load_word
from recognizer.analysis.segmentations import is_proposed, path_score, segment, trace_back
from recognizer.analysis.workspace import BEAM, Workspace, capitals_in, new_workspace

_RATE = 0.1
_MARGIN = 1.0
_NEGLIGIBLE = 0.01  # a hypothesis with less probability than this teaches nothing
_TRACE = 1 << 19  # room for the features of a whole beam of the longest words


class Example(NamedTuple):
    word: str
    labels: list[int]  # the classifier's class for each letter, which spells out the right path


class _Lesson(Struct):
    letters = array(np.int32)
    labels = array(np.int32)
    offsets = array(np.int32)
    capitals = array(np.int32)
    gradient = array(np.float32)
    squares = array(np.float32)
    drift = array(np.float32)  # each update times the words before it, for averaging
    seen = integer()
    rate = real()


def fit_weights(
    knowledge: Knowledge, weights: NDArray[np.float32], examples: Sequence[Example], epochs: int
) -> None:
    """Change `weights` in place, to their average over the course of training."""
    work = new_workspace(knowledge)
    work.draft, work.trace, work.margin = weights, np.zeros(_TRACE, np.int32), _MARGIN
    lesson = _Lesson(
        letters=code_points("".join(fold(example.word) for example in examples)),
        labels=np.array([label for example in examples for label in example.labels], np.int32),
        offsets=offsets_of([len(example.word) for example in examples]),
        capitals=np.array([capitals_in(example.word) for example in examples], np.int32),
        gradient=np.zeros_like(weights),
        squares=np.full_like(weights, 0.1),
        drift=np.zeros_like(weights),
        rate=_RATE,
    )
    random = np.random.default_rng(0)
    for _ in range(epochs):
        _learn(work, lesson, random.permutation(len(examples)).astype(np.int32))
    weights -= lesson.drift / max(lesson.seen, 1)


@inner
def right_path(work: Workspace) -> int:
    """Put the edges that `labels` spell out into `path`; return their number."""
    depth = start = 0
    for end in range(1, work.length + 1):
        if work.labels[end - 1] != INSIDE:
            depth += 1
            describe(work, work.path[depth], start, end, work.labels[end - 1] - 1)
            start = end
    return depth


@inner
def _leave_out(work: Workspace) -> bool:
    """Hide the loaded word from the tables. Returns whether the search can still get it right."""
    work.own_morph_count = 0
    depth = right_path(work)
    for place in range(depth):
        work.own_morphs[place] = work.path[place + 1]["key"]
    work.own_morph_count = depth
    work.own_sequence_count = list_sequences(work.own_morphs[:depth], work.own_sequences)
    describe(work, work.whole[0], 0, work.length, 0)
    proposed = 0
    for place in range(1, right_path(work) + 1):
        proposed += is_proposed(work, work.path[place])
    return proposed == depth


@inner
def _push(work: Workspace, lesson: _Lesson, depth: int, amount: float) -> None:
    first = work.traced
    path_score(work, depth)
    for slot in work.trace[first : work.traced]:
        lesson.gradient[slot] += amount


@inner
def _gradient(work: Workspace, lesson: _Lesson) -> None:
    work.keep_trace = work.kept = work.traced = 0
    found = segment(work)
    right = path_score(work, right_path(work))
    rivals = work.beam[work.length * BEAM : work.length * BEAM + found]
    top = max(right, rivals[0]["score"])
    total = math.exp(right - top)
    for rival in rivals:
        total += math.exp(rival["score"] - top) if rival["errors"] else 0.0
    work.keep_trace, lost = 1, 0.0
    for rank in range(found):
        share = math.exp(rivals[rank]["score"] - top) / total
        if rivals[rank]["errors"] and share > _NEGLIGIBLE:
            _push(work, lesson, trace_back(work, rank), -share)
            lost += share
    if lost:
        _push(work, lesson, right_path(work), lost)


@kernel
def _learn(work: Workspace, lesson: _Lesson, order: Integers) -> None:
    for word in order:
        first, stop = lesson.offsets[word], lesson.offsets[word + 1]
        for place in range(first, stop):
            work.labels[place - first] = lesson.labels[place]
        load_word(work, lesson.letters[first:stop], lesson.capitals[word])
        if not _leave_out(work):
            continue
        _gradient(work, lesson)
        for slot in work.trace[: work.traced]:
            gradient, lesson.gradient[slot] = lesson.gradient[slot], 0.0
            lesson.squares[slot] += gradient * gradient
            step = lesson.rate * gradient / math.sqrt(lesson.squares[slot])
            work.draft[slot] += step
            lesson.drift[slot] += step * lesson.seen
        lesson.seen += 1
