"""What a profile holds for letters and word pieces: a few changes to the default costs.

The defaults hear each character as itself, so that what is sure comes out as it went in. A profile
keeps that, and departs from it only where the front end was seen to err.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lattice.edges import BOUNDARY
from lexicon.networks.network import BOUNDARY_SYMBOL
from recognizer.search.costs import TokenCosts, letter_symbols

AllCosts = tuple[list[TokenCosts], list[float]]
"""The costs of each token, and of each symbol's being missing."""


class Corrections(NamedTuple):
    biases: Mapping[str, float]  # by character: above 0 if the front end writes it too often
    edits: Sequence[tuple[str, str, float]]  # what it writes, what was meant, and the cost

    def applied(self, tokens: Sequence[str], symbols: Sequence[str], costs: AllCosts) -> AllCosts:
        """In an edit, the empty string stands for a character that is extra or missing."""
        index = {symbol: number for number, symbol in enumerate(symbols)} | {" ": BOUNDARY_SYMBOL}
        characters = [" " if token == BOUNDARY else token for token in tokens]
        priced = dict(zip(characters, costs[0], strict=True))
        missing = list(costs[1])
        for written, meant, cost in self.edits:
            symbol = next(iter(letter_symbols(meant, index)), None)
            if not written and symbol is not None:
                missing[symbol] = min(missing[symbol], cost)
            elif written in priced and not meant:
                priced[written] = priced[written]._replace(skip=min(priced[written].skip, cost))
            elif written in priced and symbol is not None:
                matches, skip = priced[written]
                cheaper = min(matches.get(symbol, math.inf), cost)
                priced[written] = TokenCosts({**matches, symbol: cheaper}, skip)
        for character in priced.keys() & self.biases.keys():
            (matches, skip), bias = priced[character], self.biases[character]
            shifted = {symbol: cost + bias for symbol, cost in matches.items()}
            priced[character] = TokenCosts(shifted, skip + bias)
        return [priced[character] for character in characters], missing
