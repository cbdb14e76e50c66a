"""The score of a path through the morph lattice: a sum of weights of hashed features.

Features belong to a boundary (the letters and the known words on either side), to an edge (what
the tables know of its form) or to a join (the morphs before). Scoring also records which weights
it read, so training needs no second statement of the features. Stored weights depend on all this.
"""

import numpy as np

from lattice.compiled import inner, prefetch
from lexicon.morphology.keys import extend, mix
from lexicon.morphology.learned.knowledge import WEIGHT_STEP
from recognizer.analysis.edges import COMMON, band, describe, sequence_standing
from recognizer.analysis.workspace import Workspace, letter

_WINDOW = 5  # letters on one side of a boundary
_CHANGE_WINDOW = 3


@inner
def _note(work: Workspace, template: int, first: int, second: int, third: int) -> None:
    """Add a feature to the trace. Its weight is sent for now and read later, with the others."""
    weights = work.tables.weights
    slot = (mix(mix(mix(template, first), second), third) >> 8) & (len(weights) - 1)
    work.trace[work.traced] = slot
    work.traced += 1
    if len(work.draft):
        prefetch(work.draft, slot)
    else:
        prefetch(weights, slot)


@inner
def _total(work: Workspace) -> float:
    """The sum of the weights of the features noted since the last call."""
    score, weights, draft = 0.0, work.tables.weights, work.draft
    for slot in work.trace[work.kept : work.traced]:
        score += draft[slot] if len(draft) else weights[slot] * WEIGHT_STEP
    work.kept = work.traced = work.traced if work.keep_trace else 0
    return score


@inner
def _letter_windows(work: Workspace, end: int, mark: int, reach: int) -> None:
    left = 0
    for before in range(reach + 1):
        right = 0
        for after in range(min(reach, reach + 2 - before) + 1):
            _note(work, 1, mark, left, right)
            if end + after > work.length:
                break
            right = mix(right + 1, letter(work, end + after))
        if before > end:
            break
        left = mix(left + 1, letter(work, end - before - 1))


@inner
def boundary_score(work: Workspace, end: int) -> float:
    """For any morph that ends at `end`."""
    length = work.length
    if end == length:
        return 0.0
    _letter_windows(work, end, -1, _WINDOW)
    rest = work.edge[1]
    describe(work, rest, end, length, 0)
    _note(work, 2, rest["key"], 0, 0)
    _note(work, 3, work.states[end], 0, 0)
    _note(work, 4, rest["standing"], min(length - end, 9), min(end, 5))
    _note(work, 5, rest["standing"], work.states[end] if end < 6 else 0, 0)
    _note(work, 6, rest["zipf"] // 8, min(length - end, 7), work.capitals)
    return _total(work)


@inner
def change_score(work: Workspace, end: int, change: int) -> float:
    """For any morph that ends at `end` with this change."""
    _letter_windows(work, end, change, _CHANGE_WINDOW)
    if change:
        for place in range(max(end - 5, 0), end):  # vowel harmony looks this far back
            _note(work, 7, change, letter(work, place), 0)
    if end == work.length:
        return _total(work)
    base, whole = work.edge[1], work.whole[0]
    describe(work, base, 0, end, change)
    rest = work.states[end * (work.length + 1) + work.length]
    commoner = (base["zipf"] - whole["zipf"]) // 6 if whole["zipf"] and base["zipf"] else 99
    _note(work, 8, change, rest, 0)
    _note(work, 9, base["standing"], min(end, 9), change > 0)
    _note(work, 10, base["standing"], base["classes"], rest)
    _note(work, 11, commoner, min(work.length - end, 4), min(end, 5))
    _note(work, 12, base["standing"], whole["standing"], rest)
    return _total(work)


@inner
def _own_features(work: Workspace, edge: np.void, place: int) -> None:
    key, start, end = edge["key"], edge["start"], edge["end"]
    before = mix(letter(work, start - 1), letter(work, start - 2))
    after = mix(letter(work, end), letter(work, end + 1))
    _note(work, 13, key, place, work.capitals)
    _note(work, 14, key, edge["change"], 0)
    _note(work, 15, key, letter(work, start - 1), 0)
    _note(work, 16, key, letter(work, end), 0)
    _note(work, 17, key, before, 0)
    _note(work, 18, key, after, 0)
    _note(work, 19, key, mix(before, letter(work, start - 3)), 0)
    _note(work, 20, key, min(start, 6), min(work.length - end, 6))


@inner
def _spelling_features(work: Workspace, edge: np.void, place: int) -> None:
    """A rare or unknown form is judged by how it begins and ends."""
    start, end, known = edge["start"], edge["end"], edge["count"] > 0
    head, tail = 0, int(edge["change"])
    for size in range(min(end - start, 5)):
        head = mix(head + 1, letter(work, start + size))
        tail = mix(tail + 1, letter(work, end - 1 - size))
        _note(work, 21, head, place & 1, known)
        _note(work, 22, tail, place & 2, known)


@inner
def edge_score(work: Workspace, edge: np.void) -> float:
    place = (edge["start"] == 0) + 2 * (edge["end"] == work.length)
    setting = place + 4 * (edge["change"] > 0)
    count, size, standing = band(edge["count"]), min(edge["size"], 12), edge["standing"]
    _note(work, 23, setting, count, size)
    _note(work, 24, setting, count, band(edge["in_place"]))
    _note(work, 25, setting, standing, min(size, 8))
    _note(work, 26, setting + 8 * standing, edge["zipf"] // 8, min(size, 8) // 2)
    _note(work, 27, setting + 8 * standing, edge["classes"], work.capitals)
    _note(work, 28, edge["change"], standing, 0)
    if edge["count"] >= COMMON:
        _own_features(work, edge, place)
    else:
        _spelling_features(work, edge, place)
    return _total(work)


@inner
def _continued(work: Workspace, sequence: int, edge: np.void) -> tuple[int, int]:
    """The key and the standing of a known sequence with one more morph, or two zeros."""
    if sequence == 0 or edge["count"] <= 0:
        return 0, 0
    key = extend(sequence, edge["key"])
    standing = sequence_standing(work, key)
    return (key, standing) if standing > 0 else (0, 0)


@inner
def _rough(standing: int) -> int:
    return min(standing, 4 + standing % 2)


@inner
def join_score(work: Workspace, before: np.void, edge: np.void) -> float:
    """For `edge` after the hypothesis `before`. Sets the fields of `edge` that look back."""
    depth, kind = before["depth"] + 1, edge["kind"]
    alone = edge["key"] if edge["count"] > 0 else 0
    edge["depth"], edge["kind_before"] = depth, before["kind"]
    if depth == 1:
        edge["beginning"], edge["remainder"] = alone, 0
        return 0.0
    edge["beginning"], begun = _continued(work, before["beginning"], edge)
    edge["remainder"], remaining = _continued(work, before["remainder"], edge)
    paired = begun
    if depth == 2:
        edge["remainder"] = alone
    else:
        paired = _continued(work, before["key"] if before["count"] > 0 else 0, edge)[1]
    last = edge["end"] == work.length
    stage = 2 * min(depth, 4) + last
    counts = 9 * band(before["count"]) + band(edge["count"])
    vouched = (before["beginning"] != 0) + 2 * (before["remainder"] != 0)
    _note(work, 29, before["kind"], kind, 0)
    _note(work, 30, before["kind"], kind, mix(before["kind_before"], last))
    _note(work, 31, paired, counts, last)
    _note(work, 32, _rough(begun) + 8 * _rough(remaining), stage, _rough(paired))
    _note(work, 33, before["shape"], edge["shape"], stage)
    _note(work, 34, before["shape"], kind, paired > 0)
    _note(work, 35, before["kind"], edge["shape"], paired > 0)
    _note(work, 36, before["change"], kind, 0)
    _note(work, 37, before["kind_before"], kind, 0)
    _note(work, 38, work.whole[0]["standing"], _rough(begun), stage)
    _note(work, 39, vouched + 4 * (begun > 0), kind, stage)
    return _total(work)
