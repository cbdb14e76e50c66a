"""MATCHECK as evidence: how soon the morphs of a segmentation are all recognised.

The entries that race are the known forms embedded in the word, stored full forms among them, and
the morphs of the segmentations under comparison. A full form stands in for the morphs it covers.
"""

import math

import numpy as np

from lattice.compiled import Array, inner
from recognizer.analysis.edges import COMMON, describe
from recognizer.analysis.race import CORPUS_SIZE, NEVER, ActivationParameters, race
from recognizer.analysis.workspace import Workspace

TOKENS_A_TYPE = 20.0  # an affix is as frequent as the words that hold it
_LATE = 2000  # the time step given to what never arrives
STORED_ZIPF = 25  # rarer strings in running text are mostly noise
_LONGEST_FULL_FORM = 24
_PARAMETERS = ActivationParameters()


@inner
def _entry(work: Workspace, start: int, end: int) -> int:
    """The row of a span, or `entry_count` if it has none."""
    row = 0
    while row < work.entry_count and (
        work.entries[row]["start"] != start or work.entries[row]["end"] != end
    ):
        row += 1
    return row


@inner
def enter(work: Workspace, edge: np.void) -> None:
    row = _entry(work, edge["start"], edge["end"])
    if row == len(work.entries):
        return
    entry = work.entries[row]
    if row == work.entry_count:
        entry["start"], entry["end"], entry["frequency"] = edge["start"], edge["end"], 1.0
        work.entry_count += 1
    in_text = math.pow(10.0, edge["zipf"] / 10 - 9) * CORPUS_SIZE
    entry["frequency"] = max(entry["frequency"], in_text, TOKENS_A_TYPE * edge["count"])


@inner
def run_race(work: Workspace, course: Array) -> None:
    """Add the embedded forms to what has been entered, and find when each arrives."""
    edge = work.edge[0]
    for start in range(work.length):
        for end in range(start + 3, min(start + _LONGEST_FULL_FORM, work.length) + 1):
            describe(work, edge, start, end, 0)
            if edge["count"] >= COMMON or edge["zipf"] >= STORED_ZIPF:
                enter(work, edge)
    race(work.entries[: work.entry_count], work.length, CORPUS_SIZE, _PARAMETERS, course)


@inner
def activation_score(work: Workspace, depth: int) -> float:
    """Minus the log of the time step at which `path` is spanned."""
    work.arrivals[0] = 1
    for last in range(1, depth + 1):
        soonest = _LATE
        # The whole word would stand in for every segmentation alike, so it stands for none.
        for first in range(2 if 1 < last == depth else 1, last + 1):
            row = _entry(work, work.path[first]["start"], work.path[last]["end"])
            if row < work.entry_count and work.entries[row]["arrival"] != NEVER:
                soonest = min(soonest, max(work.entries[row]["arrival"], work.arrivals[first - 1]))
        work.arrivals[last] = soonest
    return -math.log(work.arrivals[depth])
