"""What each token of a text costs as each symbol: nothing as itself, and with typos, a little more.

Costs are in nats, for text in which about one letter in fifty is wrong.
"""

import math
from itertools import pairwise

from lexicon.networks.letters.marks import ANY_MARK
from lexicon.networks.letters.tuning import read_tuning
from lexicon.networks.network import BOUNDARY_SYMBOL, HIGH_SYMBOL, OTHER_SYMBOL, Network
from recognizer.search.chart import Costs
from recognizer.search.costs import TokenCosts, letter_symbols, pack_costs

NEXT_KEY, WRONG_LETTER, EXTRA_LETTER, MISSING_LETTER, SWAPPED_LETTERS = 6.3, 7.5, 8.0, 7.0, 6.5
UNREADABLE = 12.0
"""What a closed model pays to skip a token, or to do without a letter, where no word fits."""

_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_NEIGHBOURS = {
    frozenset(pair)
    for pairs in (
        *map(pairwise, _ROWS),
        *(zip(up[shift:], down, strict=False) for up, down in pairwise(_ROWS) for shift in (0, 1)),
    )
    for pair in pairs
}


def is_closed(network: Network) -> bool:
    """Whether the network lacks the spelled route."""
    return network.trees.spelled_root >= len(network.trees.nodes) - 1


def text_costs(network: Network, typos: bool) -> Costs:
    symbols, index = network.symbols, network.index
    skip = UNREADABLE if is_closed(network) else math.inf
    common = {n: s for n, s in enumerate(symbols[:HIGH_SYMBOL]) if typos and s.isalpha()}
    other_form = read_tuning(network.part).other_form
    tokens = []
    for number, symbol in enumerate(symbols):
        matches = dict.fromkeys(letter_symbols(symbol, index), other_form) | {number: 0.0}
        if number in common:
            tokens.append(TokenCosts(_mistyped(symbol, common) | matches, EXTRA_LETTER))
        else:
            tokens.append(TokenCosts(matches, math.inf if number == BOUNDARY_SYMBOL else skip))
    # A user's word holds OTHER_SYMBOL for a mark that the network lacks, as "c++" does.
    marks = {OTHER_SYMBOL: 0.0, index.get(ANY_MARK, OTHER_SYMBOL): 0.0}
    tokens.append(TokenCosts(marks, skip))
    missing = [MISSING_LETTER if n in common else skip for n in range(len(symbols))]
    missing[BOUNDARY_SYMBOL] = 0.0
    return pack_costs(tokens, missing)


def _mistyped(typed: str, letters: dict[int, str]) -> dict[int, float]:
    return {
        number: NEXT_KEY if frozenset((typed, meant)) in _NEIGHBOURS else WRONG_LETTER
        for number, meant in letters.items()
    }
