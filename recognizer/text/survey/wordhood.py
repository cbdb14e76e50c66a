"""What some letters cost as one word, and as several, with no regard to their context.

In spaced text, a string that no list holds is mostly a word all the same: a name, a term, a
compound or a slip of the pen. The cheapest of those accounts is its cost as an unknown word.
"""

import numpy as np

from lattice.compiled import Struct, array, count_bits, inner, integer, real, struct
from lattice.edges import EMPTY
from lexicon.networks.network import HIGH_SYMBOL, Trees
from recognizer.search.chart import NONE, next_key
from recognizer.text.characters import CHARACTER, MOST_TOKENS, UPPER
from recognizer.text.survey.speller import GRAM, ending_cost, spelling_cost
from recognizer.text.window import Window, cell_at, kind_at

LONGEST_STRETCH = 40
"""More letters in a row than this are taken to have run together."""
_MARGIN = 1e-3  # so that rounding cannot bring a bound below itself
MOST_SYMBOLS = 2 * LONGEST_STRETCH * MOST_TOKENS


class Unknown(Struct):
    """What an unknown word costs, in nats."""

    lower = real()  # at the start, by its case
    capital = real()
    acronym = real()
    acronym_letter = real()  # the most that a letter of an acronym costs
    compound = real()  # for each part but the first
    least_part = real()  # common words are no likelier as parts than others are
    typo = real()
    typo_letter = real()  # more, if a letter has come in that must be chosen
    apart = real()  # for each space that letters lack, in the guess of whether they ran together


class Wordhood(Struct):
    """The words that one text is read with, and room to work in."""

    model = struct(Trees)
    added = struct(Trees)
    blocked = array(np.int64)
    characters = array(CHARACTER)
    any_mark = integer()
    grams = array(GRAM)  # empty until it is first needed
    unknown = struct(Unknown)
    symbols = array(np.int64)  # those of the letters in hand
    count = integer()
    covers = array(np.float64)


@inner
def take(words: Wordhood, window: Window, start: int, end: int, after: int) -> None:
    """Take some characters in hand, behind the first `after` symbols that are there."""
    for position in range(start, end):
        cell = cell_at(window, position)
        character = words.characters[cell.code]
        for step in range(0 if cell.erased else character.count):
            if character.tokens[step] != EMPTY:
                words.symbols[after] = character.tokens[step]
                after += 1
    words.count = after


@inner
def arc_from(trees: Trees, node: int, symbol: int) -> int:
    branches, bit = trees.nodes[node].symbols, np.uint64(1) << np.uint64(min(symbol, HIGH_SYMBOL))
    if branches & bit:
        first = trees.nodes[node].first_arc + count_bits(branches & (bit - np.uint64(1)))
        for index in range(first, trees.nodes[node + 1].first_arc):
            if trees.arcs[index].symbol == symbol:
                return index
    return NONE


@inner
def _cost_from(words: Wordhood, trees: Trees, node: int, first: int, bound: float) -> float:
    """Of ending a word with the symbols from `first` on; perhaps infinite if above `bound`."""
    cost = 0.0
    for index in range(first, words.count):
        arc = arc_from(trees, node, words.symbols[index])
        if arc == NONE or cost > bound:
            return np.inf
        node, cost = trees.arcs[arc].target, cost + trees.arcs[arc].cost
    return cost + ending_cost(trees, node)


@inner
def listed_cost(words: Wordhood) -> float:
    return min(
        words.model.root_cost + _cost_from(words, words.model, 0, 0, np.inf),
        words.added.root_cost + _cost_from(words, words.added, 0, 0, np.inf),
    )


@inner
def is_blocked(words: Wordhood) -> bool:
    if len(words.blocked) == 0:
        return False
    key, low, high = 0, 0, len(words.blocked) - 1
    for index in range(words.count):
        key = next_key(key, words.symbols[index])
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if words.blocked[middle] < key else (low, middle)
    return bool(words.blocked[low] == key)


@inner
def unknown_cost(words: Wordhood, window: Window, start: int, bound: float) -> float:
    """The letters in hand as a word that no list holds, or `bound` if that is less.

    They begin at `start`.
    """
    unknown = words.unknown
    entry = unknown.capital if kind_at(window, start) == UPPER else unknown.lower
    if kind_at(window, start) == kind_at(window, start + 1) == UPPER:
        entry = unknown.acronym
        bound = min(bound, entry + unknown.acronym_letter * words.count)
    bound = min(
        bound, entry + spelling_cost(words.grams, words.symbols, words.count, bound - entry)
    )
    if bound > 2 * unknown.least_part + unknown.compound:
        bound = _cover(words, unknown.compound, unknown.least_part, bound)
    return min(bound, unknown.typo + _typo_cost(words, bound - unknown.typo + _MARGIN))


@inner
def apart_cost(words: Wordhood, bound: float) -> float:
    """The letters in hand as two or more listed words, or `bound` if that is less."""
    return _cover(words, words.unknown.apart, 0.0, bound)


@inner
def _cover(words: Wordhood, seam: float, least: float, bound: float) -> float:
    """The cheapest row of two or more listed words. Each costs at least `least`."""
    trees, covers, count = words.model, words.covers, words.count
    for index in range(count + 1):
        covers[index] = bound if index else -seam
    for first in range(count):
        node, cost, before = 0, trees.root_cost, covers[first] + seam
        for index in range(first, count - (first == 0)):
            arc = arc_from(trees, node, words.symbols[index])
            if arc == NONE or before + cost >= bound:
                break
            node, cost = trees.arcs[arc].target, cost + trees.arcs[arc].cost
            total = before + max(cost + ending_cost(trees, node), least)
            covers[index + 1] = min(covers[index + 1], total)
    return float(covers[count]) if count else bound


@inner
def _typo_cost(words: Wordhood, bound: float) -> float:
    """The cheapest listed word that is one slip away, or `bound` if that is less."""
    trees, node, cost = words.model, 0, words.model.root_cost
    for index in range(words.count + 1):
        if cost >= bound:
            break
        bound = cost + _slip_at(words, node, index, bound - cost)
        arc = arc_from(trees, node, words.symbols[index]) if index < words.count else NONE
        if arc == NONE:
            break
        node, cost = trees.arcs[arc].target, cost + trees.arcs[arc].cost
    return bound


@inner
def _slip_at(words: Wordhood, node: int, index: int, bound: float) -> float:
    """The rest of a word in which a letter is left out, wrong, extra or swapped just here."""
    trees, symbols, letter = words.model, words.symbols, words.unknown.typo_letter
    for number in range(trees.nodes[node].first_arc, trees.nodes[node + 1].first_arc):
        meant = trees.arcs[number]
        for wrong in range(1 + (index < words.count)):
            paid = meant.cost + wrong * letter
            if paid < bound:
                rest = _cost_from(words, trees, meant.target, index + wrong, bound - paid)
                bound = min(bound, paid + rest)
    if index < words.count:
        bound = min(bound, letter + _cost_from(words, trees, node, index + 1, bound - letter))
    if index + 1 < words.count:
        symbols[index], symbols[index + 1] = symbols[index + 1], symbols[index]
        bound = min(bound, _cost_from(words, trees, node, index, bound))
        symbols[index], symbols[index + 1] = symbols[index + 1], symbols[index]
    return bound
