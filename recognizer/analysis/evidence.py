"""What the classifier, the word grammar and the dictionary make of the segmentation in `path`."""

import math

from lattice.compiled import inner
from lexicon.morphology.keys import ABSENT, extend, find
from lexicon.morphology.learned.knowledge import INSIDE
from lexicon.morphology.learned.pcfg.chart import best_reading, parse
from recognizer.analysis.workspace import Workspace, class_share

_FAILED_JOIN = -4.0  # stands in for the rules of a tree that does not exist


@inner
def boundaries_score(work: Workspace, depth: int) -> float:
    score = 0.0
    for edge in work.path[1 : depth + 1]:
        for place in range(edge["start"], edge["end"]):
            label = edge["change"] + 1 if place == edge["end"] - 1 else INSIDE
            score += math.log(class_share(work, place, label) + 1e-12)
    return score


@inner
def parse_path(work: Workspace, depth: int) -> tuple[int, float]:
    """The number of classes that `path` can have, and its log probability under the likeliest."""
    chart = work.chart
    for place in range(depth):
        edge = work.path[place + 1]
        chart.morphs[place], chart.sizes[place] = edge["key"], edge["size"]
    readings = parse(chart, depth)
    if readings == 0:
        return 0, chart.scale + _FAILED_JOIN * depth
    return readings, chart.readings[best_reading(chart, readings)]["score"]


@inner
def listed_score(work: Workspace, depth: int) -> float:
    key = work.path[1]["key"]
    for edge in work.path[2 : depth + 1]:
        key = extend(key, edge["key"])
    row = find(work.tables.listed, work.tables.listed_directory, key)
    return 0.0 if row == ABSENT else float(work.tables.listed[row]["support"])
