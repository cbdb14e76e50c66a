"""Match costs: what it costs to hear each token of the input as each symbol of the model."""

import math
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattice.compiled import Struct, array, real
from lattice.edges import BOUNDARY, Alphabet
from lexicon.networks.network import BOUNDARY_SYMBOL, OTHER_SYMBOL, RESERVED_SYMBOLS
from recognizer.search.phone_costs import missing_phones, phone_costs

MATCH = np.dtype([("symbol", np.int32), ("cost", np.float32)], align=True)

# Defaults, in nats, for an input about which nothing has been learned.
WRONG_LETTER, SKIPPED_LETTER, MISSING_LETTER = 12.0, 12.0, 9.0
OTHER_FORM = 4.0
FOREIGN_LETTER = -7.0
"""A letter that the model lacks is so dear to spell that, without this, it would be dropped."""
SKIPPED_MARK, MISSING_MARK = 0.5, 1.0
SKIPPED_BOUNDARY, MISSING_BOUNDARY = 5.0, 5.0
_COMMON_LETTERS = 64


class Costs(Struct):
    first = array(np.int32)  # by token: where its matches start
    matches = array(MATCH)  # within a token, cheapest first
    skip = array(np.float32)  # by token
    missing = array(np.float32)  # by symbol
    least = array(np.float32)  # by token: the least that it can cost
    between = array(np.float32)  # by token: the least that it can cost between two words
    least_missing = real()  # the boundary aside


class TokenCosts(NamedTuple):
    matches: Mapping[int, float]  # by symbol; any other is impossible
    skip: float


def pack_costs(tokens: Sequence[TokenCosts], missing: Sequence[float]) -> Costs:
    rows = [sorted(token.matches.items(), key=lambda match: match[1]) for token in tokens]
    return Costs(
        first=np.cumsum([0, *map(len, rows)], dtype=np.int32),
        matches=np.array([match for row in rows for match in row], MATCH),
        skip=np.array([token.skip for token in tokens], np.float32),
        least=np.array([min([t.skip, *t.matches.values()]) for t in tokens], np.float32),
        between=np.array(
            [min(t.skip, t.matches.get(BOUNDARY_SYMBOL, math.inf)) for t in tokens], np.float32
        ),
        missing=np.array(missing, np.float32),
        least_missing=min(missing[len(RESERVED_SYMBOLS) :], default=math.inf),
    )


def default_costs(
    alphabet: Alphabet, symbols: tuple[str, ...]
) -> tuple[list[TokenCosts], list[float]]:
    """Costs from phonetic features, or for letters from case and accents alone."""
    price: Callable[[str, tuple[str, ...]], TokenCosts]
    if alphabet.kind == "phones":
        price, missing = _phone_costs, missing_phones(symbols)
    else:
        price = _letter_costs
        missing = [MISSING_LETTER if s.isalnum() else MISSING_MARK for s in symbols]
    missing[BOUNDARY_SYMBOL] = MISSING_BOUNDARY if BOUNDARY in alphabet.symbols else 0.0
    boundary = TokenCosts({BOUNDARY_SYMBOL: 0.0}, SKIPPED_BOUNDARY)
    return [boundary if t == BOUNDARY else price(t, symbols) for t in alphabet.symbols], missing


def _phone_costs(token: str, symbols: tuple[str, ...]) -> TokenCosts:
    return TokenCosts(*phone_costs(token, symbols))


@lru_cache(maxsize=8)
def _numbered(symbols: tuple[str, ...]) -> dict[str, int]:
    return {symbol: number for number, symbol in enumerate(symbols)}


def letter_symbols(letter: str, index: Mapping[str, int]) -> list[int]:
    """The symbols that a letter may stand for: itself, in either case, and without its accents."""
    bare = unicodedata.normalize("NFD", letter)[:1] if len(letter) == 1 else letter
    forms = dict.fromkeys([letter, letter.lower(), letter.upper(), bare, bare.lower()])
    return [index[form] for form in forms if form in index]


def _same_letter(letter: str, index: Mapping[str, int]) -> dict[int, float]:
    """The nearest form that the model has is free, and the others are not."""
    forms = letter_symbols(letter, index)
    return {symbol: OTHER_FORM if rank else 0.0 for rank, symbol in enumerate(forms)}


def _letter_costs(token: str, symbols: tuple[str, ...]) -> TokenCosts:
    same = _same_letter(token, _numbered(symbols))
    if not token.isalnum():
        return TokenCosts(same, SKIPPED_MARK)
    common = range(len(RESERVED_SYMBOLS), min(len(symbols), _COMMON_LETTERS))
    wrong = {number: WRONG_LETTER for number in common if symbols[number].isalpha()}
    return TokenCosts(wrong | (same or {OTHER_SYMBOL: FOREIGN_LETTER}), SKIPPED_LETTER)
