"""Find a word's best segmentations: a beam search over its morph lattice, vertex by vertex.

Hypotheses are never merged, since features look back over all their morphs. The time is quadratic
in the length of the word.
"""

import numpy as np

from lattice.compiled import inner
from lexicon.morphology.learned.knowledge import INSIDE
from recognizer.analysis.edges import (
    LIKELY,
    POSSIBLE,
    UNLIKELY,
    change_fits,
    describe,
    written_size,
)
from recognizer.analysis.features import boundary_score, change_score, edge_score, join_score
from recognizer.analysis.workspace import BEAM, Workspace, class_share, letter

# How many hypotheses a vertex keeps, and how far below its best; the last vertex keeps more.
_INNER_BEAM, _INNER_WIDTH, _LAST_WIDTH = 3, 8.0, 10.0
# The most that an edge and a join are expected to add, for a known form and for any other.
_BEST_EDGE, _BEST_JOIN = 6.0, 2.0
_BEST_UNKNOWN_EDGE, _BEST_UNKNOWN_JOIN = 1.0, 0.5
_SHORT = 4  # a form with no more letters is often known by chance
_ZERO, _NINE = ord("0"), ord("9")


@inner
def _room(work: Workspace, end: int) -> int:
    return BEAM if end == work.length else _INNER_BEAM


@inner
def _floor(work: Workspace, end: int) -> float:
    """The score that a hypothesis must beat to be kept at a vertex."""
    size = work.beam_sizes[end]
    if size == 0:
        return -np.inf
    width = _LAST_WIDTH if end == work.length else _INNER_WIDTH
    floor: float = work.beam[end * BEAM]["score"] - width
    return (
        max(floor, work.beam[end * BEAM + size - 1]["score"]) if size == _room(work, end) else floor
    )


@inner
def _keep(work: Workspace, edge: np.void) -> None:
    first, end = edge["end"] * BEAM, edge["end"]
    size = work.beam_sizes[end] = min(work.beam_sizes[end] + 1, _room(work, end))
    slot = first + size - 1
    while slot > first and work.beam[slot - 1]["score"] < edge["score"]:
        work.beam[slot] = work.beam[slot - 1]
        slot -= 1
    work.beam[slot] = edge


@inner
def _is_wrong(work: Workspace, edge: np.void) -> bool:
    if work.labels[edge["end"] - 1] != edge["change"] + 1:
        return True
    start = edge["end"] - 1
    while start > 0 and work.labels[start - 1] == INSIDE:
        start -= 1
    return bool(start != edge["start"])


@inner
def _extend(work: Workspace, edge: np.void, score: float) -> None:
    if work.beam_sizes[edge["start"]] == 0:
        return
    first, known = edge["start"] * BEAM, edge["count"] > 0 or edge["classes"] > 0
    hope = _BEST_EDGE if known else _BEST_UNKNOWN_EDGE
    if work.beam[first]["score"] + score + hope < _floor(work, edge["end"]):
        return
    wrong = _is_wrong(work, edge)
    score += edge_score(work, edge) + work.margin * wrong
    hope = _BEST_JOIN if known else _BEST_UNKNOWN_JOIN
    for index in range(first, first + work.beam_sizes[edge["start"]]):
        before, floor = work.beam[index], _floor(work, edge["end"])
        if before["score"] + score + hope < floor:
            break
        edge["score"] = before["score"] + score + join_score(work, before, edge)
        if edge["score"] > floor:
            edge["back"], edge["errors"] = index, before["errors"] + wrong
            _keep(work, edge)


@inner
def _is_digit(work: Workspace, place: int) -> bool:
    return _ZERO <= letter(work, place) <= _NINE


@inner
def is_proposed(work: Workspace, edge: np.void) -> bool:
    if _is_digit(work, edge["end"]) and _is_digit(work, edge["end"] - 1):
        return False
    if edge["change"] == 0:
        return True
    known = edge["count"] > 0 or edge["classes"] > 0
    share = class_share(work, edge["end"] - 1, edge["change"] + 1)
    needed = LIKELY if not known else UNLIKELY if edge["size"] <= _SHORT else POSSIBLE
    return bool(edge["size"] > 0 and share > needed)


@inner
def _end_morphs(work: Workspace, end: int, change: int, score: float) -> None:
    edge, scored = work.edge[0], False
    for start in range(end - max(written_size(work.tables, change), 1), -1, -1):
        describe(work, edge, start, end, change)
        if is_proposed(work, edge):
            if not scored:
                score, scored = score + change_score(work, end, change), True
            _extend(work, edge, score)


@inner
def segment(work: Workspace) -> int:
    """Search the loaded word. Returns how many hypotheses reach its last vertex."""
    work.beam_sizes[0] = 1
    for end in range(1, work.length + 1):
        work.beam_sizes[end] = 0
        score = boundary_score(work, end)
        for change in range(work.class_count - 1):
            possible = change == 0 or class_share(work, end - 1, change + 1) > POSSIBLE
            if possible and change_fits(work, end, change):
                _end_morphs(work, end, change, score)
    found: int = work.beam_sizes[work.length]
    return found


@inner
def trace_back(work: Workspace, rank: int) -> int:
    """Copy a finished hypothesis into `path`; return its number of morphs."""
    index = work.length * BEAM + rank
    depth: int = work.beam[index]["depth"]
    for place in range(depth, 0, -1):
        work.path[place] = work.beam[index]
        index = work.beam[index]["back"]
    return depth


@inner
def path_score(work: Workspace, depth: int) -> float:
    """The score of the edges in `path`, whether the search found them or not."""
    score = 0.0
    for place in range(1, depth + 1):
        edge = work.path[place]
        score += boundary_score(work, edge["end"]) + change_score(work, edge["end"], edge["change"])
        score += edge_score(work, edge) + join_score(work, work.path[place - 1], edge)
    return score


@inner
def keep_whole(work: Workspace) -> int:
    """Add the undivided word to the finished hypotheses if it is missing; return their number."""
    first, found = work.length * BEAM, int(work.beam_sizes[work.length])
    for hypothesis in work.beam[first : first + found]:
        if hypothesis["depth"] == 1 and hypothesis["change"] == 0:
            return found
    work.path[1] = work.whole[0]
    work.path[1]["score"] = path_score(work, 1)
    found = min(found + 1, BEAM)
    work.beam[first + found - 1] = work.path[1]
    return found
