"""Parse one sequence of morphs bottom-up, in time cubic in their number.

A cell has one item for each symbol. The item remembers its likeliest tree but sums the probability
of all, so analyses that differ only in bracketing, or in the categories inside, become one.
"""

import math

import numpy as np
from numpy.typing import NDArray

from lattice.compiled import Struct, array, inner, integer, real, struct
from lexicon.morphology.keys import ABSENT, find
from lexicon.morphology.learned.pcfg.pcfg import IMPOSSIBLE, Pcfg
from lexicon.morphology.morph import MAX_LETTERS

LETTER_SCORE = -2.7  # log probability of each letter of an unlisted stem
_LEAF = -1
_MOST_ITEMS = 1 << 18

ITEM = np.dtype(
    [
        ("symbol", np.int32),
        ("left", np.int32),
        ("right", np.int32),
        ("best", np.float64),
        ("total", np.float64),
    ],
    align=True,
)
CELL = np.dtype([("first", np.int32), ("stop", np.int32)])
# A word class that the morphs can have: its likeliest item, and the log probability of all.
READING = np.dtype([("category", np.int32), ("item", np.int32), ("score", np.float64)])


class WordChart(Struct):
    pcfg = struct(Pcfg)
    morphs = array(np.uint32)  # the caller fills in their keys
    sizes = array(np.int32)  # and their numbers of letters
    cells = array(CELL)
    items = array(ITEM)
    item_count = integer()
    readings = array(READING)
    scale = real()  # taken out of the leaves, so that the products of a long word do not vanish
    stack = array(np.int32)


def new_chart(pcfg: Pcfg) -> WordChart:
    return WordChart(
        pcfg=pcfg,
        morphs=np.zeros(MAX_LETTERS, np.uint32),
        sizes=np.zeros(MAX_LETTERS, np.int32),
        cells=np.empty(MAX_LETTERS * MAX_LETTERS, CELL),
        items=np.empty(_MOST_ITEMS, ITEM),
        readings=np.empty(len(pcfg.symbols), READING),
        stack=np.empty(2 * MAX_LETTERS, np.int32),
    )


@inner
def _add(chart: WordChart, first: int, symbol: int, best: float, total: float) -> int:
    """Count a derivation in the cell that starts at `first`. Returns its item if it is the best."""
    index = first
    while index < chart.item_count and chart.items[index]["symbol"] != symbol:
        index += 1
    if index == len(chart.items):
        return ABSENT
    item = chart.items[index]
    if index == chart.item_count:
        chart.item_count += 1
        item["symbol"], item["left"], item["best"], item["total"] = symbol, _LEAF, -1.0, 0.0
    item["total"] += total
    if best <= item["best"]:
        return ABSENT
    item["best"] = best
    return index


@inner
def _look_up(chart: WordChart, place: int) -> None:
    pcfg, key, first = chart.pcfg, chart.morphs[place], chart.item_count
    row = find(pcfg.leaves, pcfg.leaf_directory, key)
    if row == ABSENT:
        chart.scale += LETTER_SCORE * chart.sizes[place]
        for symbol in range(len(pcfg.symbols)):
            share = np.float64(pcfg.symbols[symbol]["unlisted"])
            if share > 0:
                _add(chart, first, symbol, share, share)
    else:
        while row < len(pcfg.leaves) and pcfg.leaves[row]["key"] == key:
            share = np.float64(pcfg.leaves[row]["probability"])
            _add(chart, first, pcfg.leaves[row]["symbol"], share, share)
            row += 1
    total = 1e-30
    for item in chart.items[first : chart.item_count]:
        total += item["total"]
    for item in chart.items[first : chart.item_count]:
        item["best"] = item["total"] = item["total"] / total
    chart.scale += math.log(total)


@inner
def _reduce(chart: WordChart, first: int, lefts: np.void, rights: np.void) -> None:
    items, symbols = chart.items, len(chart.pcfg.symbols)
    for left in range(lefts["first"], lefts["stop"]):
        for right in range(rights["first"], rights["stop"]):
            rule = chart.pcfg.reductions[items[left]["symbol"] * symbols + items[right]["symbol"]]
            if rule["parent"] == IMPOSSIBLE:
                continue
            best = rule["probability"] * items[left]["best"] * items[right]["best"]
            total = rule["probability"] * items[left]["total"] * items[right]["total"]
            index = _add(chart, first, rule["parent"], best, total)
            if index != ABSENT:
                items[index]["left"], items[index]["right"] = left, right


@inner
def _read_off(chart: WordChart, top: np.void) -> int:
    count = 0
    for index in range(top["first"], top["stop"]):
        item = chart.items[index]
        symbol = chart.pcfg.symbols[item["symbol"]]
        if not symbol["top"] * item["total"] > 0:
            continue
        row = 0
        while row < count and chart.readings[row]["category"] != symbol["category"]:
            row += 1
        reading = chart.readings[row]
        if row == count:
            reading["category"], reading["item"], reading["score"] = symbol["category"], index, 0.0
            count += 1
        reading["score"] += symbol["top"] * item["total"]
        if item["best"] > chart.items[reading["item"]]["best"]:
            reading["item"] = index
    for reading in chart.readings[:count]:
        reading["score"] = math.log(reading["score"]) + chart.scale
    return count


@inner
def parse(chart: WordChart, count: int) -> int:
    """Parse the first `count` morphs; return the number of `readings`, 0 if they are no word."""
    chart.item_count, chart.scale = 0, 0.0
    for width in range(count):  # the cell of `width + 1` morphs is in row `width`
        for start in range(count - width):
            first = chart.item_count
            if width == 0:
                _look_up(chart, start)
            for split in range(width):
                right = (width - split - 1) * count + start + split + 1
                _reduce(chart, first, chart.cells[split * count + start], chart.cells[right])
            cell = chart.cells[width * count + start]
            cell["first"], cell["stop"] = first, chart.item_count
    return _read_off(chart, chart.cells[(count - 1) * count])


@inner
def best_reading(chart: WordChart, count: int) -> int:
    best = 0
    for row in range(1, count):
        if chart.readings[row]["score"] > chart.readings[best]["score"]:
            best = row
    return best


@inner
def write_leaves(chart: WordChart, count: int, out: NDArray[np.int64]) -> None:
    """For morphs that make no tree: the likeliest category of each, complemented."""
    for place in range(count):
        best = chart.cells[place]["first"]
        for index in range(best, chart.cells[place]["stop"]):
            if chart.items[index]["best"] > chart.items[best]["best"]:
                best = index
        empty = best == chart.cells[place]["stop"]
        out[place] = ~(0 if empty else chart.pcfg.symbols[chart.items[best]["symbol"]]["category"])


@inner
def write_tree(chart: WordChart, index: int, out: NDArray[np.int64]) -> None:
    """An item's tree in prefix order, `2 * morphs - 1` categories; a leaf's is complemented."""
    chart.stack[0] = index
    depth, size = 1, 0
    while depth > 0:
        depth -= 1
        item = chart.items[chart.stack[depth]]
        category = chart.pcfg.symbols[item["symbol"]]["category"]
        if item["left"] == _LEAF:
            out[size] = ~category
        else:
            out[size] = category
            chart.stack[depth], chart.stack[depth + 1] = item["right"], item["left"]
            depth += 2
        size += 1
