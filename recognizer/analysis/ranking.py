"""One log-linear ranking of a word's segmentations and the classes that each can have.

    score = w . (search, pcfg, ungrammatical, activation, boundaries, listed) + class

`search` is the morph lattice's score; `pcfg` the log probability of the morphs as a word of their
likeliest class; `ungrammatical` is 1 if they are no word; `activation` is minus the log of their
arrival time; `boundaries` is the classifier's log probability; `listed` is the dictionary's
support; `class` is the log odds of this class against the likeliest. A word that is rare in
text has most likely been built, so a language may add a reward for each of its morphs.
"""

import math

import numpy as np

from lattice.compiled import Struct, array, inner, integer, kernel, real
from lexicon.morphology.keys import ABSENT, Integers
from lexicon.morphology.learned.knowledge import SCORES
from lexicon.morphology.learned.pcfg.chart import write_leaves, write_tree
from lexicon.morphology.morph import MAX_LETTERS
from recognizer.analysis.arrival import activation_score, enter, run_race
from recognizer.analysis.edges import describe, load_word
from recognizer.analysis.evidence import boundaries_score, listed_score, parse_path
from recognizer.analysis.segmentations import keep_whole, path_score, segment, trace_back
from recognizer.analysis.workspace import BEAM, Workspace

_CLASS_WIDTH = 5.0  # classes this far below a segmentation's likeliest are left out
_RARE = 20  # in tenths of a Zipf unit: once in ten million words
_MOST_CANDIDATES = 8 * BEAM

# In `Ranked.layouts`, the tree lies from `start` to `stop`. At `morphs` lies their number, and then
# their ends, their changes and their keys.
CANDIDATE = np.dtype(
    [("score", np.float64), ("morphs", np.int64), ("start", np.int64), ("stop", np.int64)]
    + [(name, np.float64) for name in SCORES]
)


class Ranked(Struct):
    weights = array(np.float64)  # in the order of SCORES
    rare_morph = real()
    candidates = array(CANDIDATE)
    count = integer()
    layouts = array(np.int64)
    size = integer()


def new_ranked(weights: list[float], rare_morph: float = 0.0) -> Ranked:
    return Ranked(
        weights=np.array(weights),
        rare_morph=rare_morph,
        candidates=np.zeros(_MOST_CANDIDATES, CANDIDATE),
        layouts=np.zeros(_MOST_CANDIDATES * 5 * MAX_LETTERS, np.int64),
    )


@inner
def _lay_out_morphs(work: Workspace, ranked: Ranked, depth: int) -> int:
    start: int = ranked.size
    ranked.layouts[start] = depth
    for place in range(1, depth + 1):
        edge = work.path[place]
        ranked.layouts[start + place] = edge["end"]
        ranked.layouts[start + depth + place] = edge["change"]
        ranked.layouts[start + 2 * depth + place] = edge["key"]
    ranked.size += 1 + 3 * depth
    return start


@inner
def _lay_out_tree(work: Workspace, ranked: Ranked, depth: int, item: int) -> np.void:
    start = ranked.size
    if item == ABSENT:
        write_leaves(work.chart, depth, ranked.layouts[start:])
        ranked.size += depth
    else:
        write_tree(work.chart, item, ranked.layouts[start:])
        ranked.size += 2 * depth - 1
    candidate: np.void = ranked.candidates[ranked.count]
    candidate["start"], candidate["stop"] = start, ranked.size
    ranked.count += 1
    return candidate


@inner
def _rounded(score: float) -> float:
    """Scores are there to be printed, and rounding costs far less here than in Python."""
    return math.floor(score * 1000 + 0.5) / 1000


@inner
def _weigh_path(work: Workspace, ranked: Ranked, depth: int) -> None:
    search, (readings, pcfg) = work.path[depth]["score"], parse_path(work, depth)
    activation, boundaries = activation_score(work, depth), boundaries_score(work, depth)
    weights, listed = ranked.weights, listed_score(work, depth)
    score = weights[0] * search + weights[1] * pcfg + weights[2] * (readings == 0)
    score += weights[3] * activation + weights[4] * boundaries + weights[5] * listed
    score += ranked.rare_morph * depth * (work.whole[0]["zipf"] < _RARE)
    morphs = _lay_out_morphs(work, ranked, depth)
    for row in range(max(readings, 1)):
        reading = work.chart.readings[row]
        odds = reading["score"] - pcfg if readings else 0.0
        if odds < -_CLASS_WIDTH or ranked.count == _MOST_CANDIDATES:
            continue
        candidate = _lay_out_tree(work, ranked, depth, reading["item"] if readings else ABSENT)
        candidate["morphs"] = morphs
        candidate["score"], candidate["ungrammatical"] = score + odds, readings == 0
        candidate["search"], candidate["pcfg"] = _rounded(search), _rounded(pcfg + odds)
        candidate["activation"], candidate["listed"] = _rounded(activation), _rounded(listed)
        candidate["boundaries"] = _rounded(boundaries)


@kernel
def rank(work: Workspace, ranked: Ranked, letters: Integers, capitals: int) -> int:
    """Fill `ranked` for a word of 1 to MAX_LETTERS letters; return the number of candidates."""
    load_word(work, letters, capitals)
    found = segment(work)
    work.path[1] = work.whole[0]
    if listed_score(work, 1):
        found = keep_whole(work)
    work.entry_count = ranked.count = ranked.size = 0
    for hypothesis in range(found):
        for edge in work.path[1 : trace_back(work, hypothesis) + 1]:
            enter(work, edge)
    run_race(work, np.empty((0, 0), np.float32))
    for hypothesis in range(found):
        _weigh_path(work, ranked, trace_back(work, hypothesis))
    return int(ranked.count)


@kernel
def rank_path(work: Workspace, ranked: Ranked, letters: Integers, path: Integers) -> None:
    """The same for one given segmentation: each morph's end, and then the number of its change."""
    load_word(work, letters, 0)
    depth = len(path) // 2
    work.entry_count = ranked.count = ranked.size = 0
    for place in range(depth):
        edge = work.path[place + 1]
        describe(work, edge, work.path[place]["end"], path[2 * place], path[2 * place + 1])
        enter(work, edge)
    work.path[depth]["score"] = path_score(work, depth)
    run_race(work, np.empty((0, 0), np.float32))
    _weigh_path(work, ranked, depth)
