"""What it costs to doubt the spacing of spaced text: much in a right line, less in a broken one.

The evidence for a gap is the doubt about all the others, in its line and close by. Signs of code
count the other way, since code is full of words that are meant to run together.
"""

import numpy as np

from lattice.compiled import Struct, inner, integer, real
from recognizer.search.chart import Record
from recognizer.text.characters import LOWER, SPACE, UPPER
from recognizer.text.survey.stretches import FUNCTION_WORD, is_accent
from recognizer.text.window import (
    BOUND,
    JOINED,
    KEPT,
    PRICED,
    PUT,
    WHOLE,
    Window,
    cell_at,
    code_at,
    is_letter,
    kind_at,
)

_NEAR = 16  # characters
_FRAGMENT, _RARE, _RAREST = 5, 11.0, 15.0  # a word is a likely fragment if short and this dear


class Prices(Struct):
    """In nats. A relief counts in the measure that the line is broken, from 0 to 1."""

    repairs = integer()
    mark_cost = real()  # what the search itself charges for a by-pass
    # A space that is put in between letters.
    missing = real()
    missing_relief = real()
    glued = real()  # more, in a run that marks hold together
    in_name = real()  # more, in a word with a capital
    hump = real()  # less, before a capital within a listed word
    most_missing = real()  # what the beam has room for
    together = real()  # the gain from which a run is read as text without spaces
    # A space that is taken out from between letters.
    false = real()
    false_relief = real()
    burst_relief = real()
    mixed_case = real()  # more, if the word would have a capital within
    acronym = real()
    variable = real()  # more, between a single letter and a function word: let S be
    before_hyphen = real()  # more, since a prefix is short too: the re-sult
    fragment = real()  # less, for each nat by which a short word is rare
    # A gap on which words have no say. These are added to its leaning.
    lean = real()
    lean_relief = real()
    lean_burst = real()
    # How the line is judged.
    split_doubt = real()  # the gain at which a split is as likely as not
    join_doubt = real()
    title_doubt = real()  # what a line starts with that is a single word with a capital
    half_broken = real()  # the doubt at which a line counts as half broken
    half_burst = real()
    weak_sign = real()  # what a run counts as a sign that only has an odd mark or digits in it
    half_code = real()  # the signs at which a line counts as half code
    code_denial = real()  # the signs that a false space cancels
    missing_in_code = real()
    false_in_code = real()
    lean_in_code = real()


@inner
def price_cell(prices: Prices, window: Window, line: Record, at: int) -> None:
    cell = cell_at(window, at)
    if cell.lean > -np.inf and cell.rule != BOUND and _lean(prices, window, line, at) > 0:
        if cell.kind == SPACE:
            cell.erased = True
        else:
            cell.rule = PUT
    if cell.kind == SPACE and prices.repairs and _parts_letters(window, at):
        following = cell_at(window, at + 1)
        cell.rule = following.rule = PRICED
        following.odds = _false_price(prices, window, line, at)
    elif cell.opens:
        _price_stretch(prices, window, line, at)


@inner
def _codeness(prices: Prices, line: Record) -> float:
    signs = line.signs / (1 + prices.code_denial * line.false)
    return float(signs / (signs + prices.half_code))


@inner
def _brokenness(prices: Prices, line: Record, cell: Record) -> float:
    """By what the line shows apart from this cell."""
    is_space = cell.kind == SPACE
    false = max(line.false - cell.doubt * is_space, 0.0)
    missing = max(line.missing - cell.doubt * (not is_space), 0.0)
    doubt = false + missing * (1 - _codeness(prices, line))
    return float(doubt / (doubt + prices.half_broken))


@inner
def _burst(prices: Prices, window: Window, line: Record, space: int) -> float:
    """From 0 to 1. False spaces come in bursts, where print is wide or a scan is poor."""
    doubt = 0.0
    for at in range(max(space - _NEAR, line.start), min(space + _NEAR, line.surveyed)):
        if at != space and kind_at(window, at) == SPACE:
            doubt += cell_at(window, at).doubt
    return doubt / (doubt + prices.half_burst)


@inner
def _lean(prices: Prices, window: Window, line: Record, at: int) -> float:
    cell = cell_at(window, at)
    odds = cell.lean + prices.lean + prices.lean_relief * _brokenness(prices, line, cell)
    if cell.kind == SPACE:
        odds += prices.lean_burst * _burst(prices, window, line, at)
    return float(odds - prices.lean_in_code * _codeness(prices, line))


@inner
def _parts_letters(window: Window, at: int) -> bool:
    follows_letter = is_letter(window, at - 1) or is_accent(window, at - 1)
    return code_at(window, at) == ord(" ") and follows_letter and is_letter(window, at + 1)


@inner
def _price_stretch(prices: Prices, window: Window, line: Record, start: int) -> None:
    first = cell_at(window, start)
    end = start + first.length
    price = prices.missing - prices.missing_relief * _brokenness(prices, line, first)
    price += prices.glued * first.glued + prices.in_name * (first.kind == UPPER)
    price += prices.missing_in_code * _codeness(prices, line)
    if first.whole < first.listed:
        # What the beam has no room for is not added to the splits, but taken off the by-pass.
        beyond = max(price - prices.most_missing, 0.0)
        price -= beyond
        _open(prices, first, WHOLE, first.length, first.whole - beyond)
    if first.cost[JOINED] < np.inf and _parts_letters(window, end):
        cost = first.cost[JOINED] + _false_price(prices, window, line, end)
        _open(prices, first, JOINED, first.length + 1 + cell_at(window, end + 1).length, cost)
    for at in range(start + 1, end):
        cell = cell_at(window, at)
        if cell.rule == KEPT and is_letter(window, at) and is_letter(window, at - 1):
            is_hump = cell.kind == UPPER and kind_at(window, at - 1) == LOWER
            cell.rule, cell.odds = PRICED, prices.hump * is_hump - price


@inner
def _open(prices: Prices, cell: Record, by_pass: int, length: int, cost: float) -> None:
    cell.reach[by_pass], cell.cost[by_pass] = length, cost - prices.mark_cost


@inner
def _false_price(prices: Prices, window: Window, line: Record, space: int) -> float:
    burst = _burst(prices, window, line, space)
    price = prices.false - prices.false_relief * _brokenness(prices, line, cell_at(window, space))
    price += prices.false_in_code * _codeness(prices, line)
    return float(price - prices.burst_relief * burst + (1 - burst) * oddity(prices, window, space))


@inner
def oddity(prices: Prices, window: Window, space: int) -> float:
    """What the case and the length of two stretches say against their being one word."""
    left, right = cell_at(window, space - 1), cell_at(window, space + 1)
    cost = 0.0
    if right.kind == UPPER:
        is_hump = left.kind == LOWER or kind_at(window, space + 2) == LOWER
        cost += prices.mixed_case if is_hump else prices.acronym
    elif left.kind == UPPER and left.length > 1:
        cost += prices.mixed_case
    elif right.length < _FRAGMENT:
        cost -= prices.fragment * (min(max(right.listed, _RARE), _RAREST) - _RARE)
    if code_at(window, space + 1 + right.length) == ord("-"):
        cost += prices.before_hyphen
    if left.length == 1 and left.listed > FUNCTION_WORD > right.listed:
        cost += prices.variable
    if right.length == 1 and right.listed > FUNCTION_WORD > left.listed:
        cost += prices.variable
    return float(cost)
