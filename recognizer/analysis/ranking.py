"""One log-linear ranking of a word's segmentations and the classes that each can have.

    score = w . (search, pcfg, ungrammatical, activation, boundaries) + class

`search` is the morph lattice's score; `pcfg` the log probability of the morphs as a word of their
likeliest class; `ungrammatical` is 1 if they are no word; `activation` is minus the log of their
arrival time; `boundaries` is the classifier's log probability; `class` is the log odds of this
class against the likeliest.
"""

import numpy as np

from lattice.compiled import Struct, array, inner, integer, kernel
from lexicon.learning.keys import ABSENT, Integers
from lexicon.learning.knowledge import SCORES
from lexicon.learning.rows import MAX_LETTERS
from lexicon.wordgrammar.chart import write_tree
from recognizer.analysis.arrival import activation_score, enter, run_race
from recognizer.analysis.edges import load_word
from recognizer.analysis.evidence import boundaries_score, parse_path
from recognizer.analysis.segmentations import keep_whole, segment, trace_back
from recognizer.analysis.workspace import BEAM, Workspace

_CLASS_WIDTH = 7.0  # classes this far below a segmentation's likeliest are left out
_MOST_CANDIDATES = 8 * BEAM

# `layout` is where `Ranked.layouts` has each morph's end and change, and then the tree if any.
CANDIDATE = np.dtype(
    [("score", np.float64), ("category", np.int64), ("depth", np.int64), ("layout", np.int64)]
    + [(name, np.float64) for name in SCORES]
)


class Ranked(Struct):
    weights = array(np.float64)  # in the order of SCORES
    candidates = array(CANDIDATE)
    count = integer()
    layouts = array(np.int32)
    size = integer()


def new_ranked(weights: list[float]) -> Ranked:
    return Ranked(
        weights=np.array(weights),
        candidates=np.zeros(_MOST_CANDIDATES, CANDIDATE),
        layouts=np.zeros(_MOST_CANDIDATES * 4 * MAX_LETTERS, np.int32),
    )


@inner
def _lay_out(work: Workspace, ranked: Ranked, depth: int, category: int) -> np.void:
    candidate: np.void = ranked.candidates[ranked.count]
    candidate["category"], candidate["depth"], candidate["layout"] = category, depth, ranked.size
    for edge in work.path[1 : depth + 1]:
        ranked.layouts[ranked.size], ranked.layouts[ranked.size + 1] = edge["end"], edge["change"]
        ranked.size += 2
    ranked.count += 1
    return candidate


@inner
def _weigh_path(work: Workspace, ranked: Ranked, depth: int) -> None:
    search, (readings, pcfg) = work.path[depth]["score"], parse_path(work, depth)
    activation, boundaries = activation_score(work, depth), boundaries_score(work, depth)
    weights = ranked.weights
    score = weights[0] * search + weights[1] * pcfg + weights[2] * (readings == 0)
    score += weights[3] * activation + weights[4] * boundaries
    for row in range(max(readings, 1)):
        reading = work.chart.readings[row]
        odds = reading["score"] - pcfg if readings else 0.0
        if odds < -_CLASS_WIDTH or ranked.count == _MOST_CANDIDATES:
            continue
        candidate = _lay_out(work, ranked, depth, reading["category"] if readings else ABSENT)
        if readings:
            write_tree(work.chart, reading["item"], ranked.layouts[ranked.size :])
            ranked.size += 2 * depth - 1
        candidate["score"], candidate["search"] = score + odds, search
        candidate["pcfg"], candidate["ungrammatical"] = pcfg + odds, readings == 0
        candidate["activation"], candidate["boundaries"] = activation, boundaries


@kernel
def rank(work: Workspace, ranked: Ranked, letters: Integers, capitals: int, whole: bool) -> int:
    """Fill `ranked` for a word of 1 to MAX_LETTERS letters; return the number of candidates.

    With `whole`, the word as one morph is among them however badly it scores.
    """
    load_word(work, letters, capitals)
    found = segment(work)
    if whole:
        found = keep_whole(work)
    work.entry_count = ranked.count = ranked.size = 0
    for hypothesis in range(found):
        for edge in work.path[1 : trace_back(work, hypothesis) + 1]:
            enter(work, edge)
    run_race(work, np.empty((0, 0), np.float32))
    for hypothesis in range(found):
        _weigh_path(work, ranked, trace_back(work, hypothesis))
    return ranked.count
