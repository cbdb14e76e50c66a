"""Match costs: what it costs to hear each token of the input as each symbol of the model."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattice.conventions import is_special
from lattice.edges import BOUNDARY, Alphabet
from lattice.turns import checkpoint, in_turns
from lexicon.networks.letters.marks import ANY_MARK
from lexicon.networks.network import BOUNDARY_SYMBOL, OTHER_SYMBOL, RESERVED_SYMBOLS
from recognizer.search.chart import MATCH, Costs
from recognizer.search.phone_costs import missing_phones, phone_costs

# Defaults, in nats, for an input about which nothing has been learned.
WRONG_LETTER, SKIPPED_LETTER, MISSING_LETTER = 12.0, 12.0, 9.0
OTHER_FORM = 4.0
AS_ANY_MARK = 2.0  # for a mark that the model knows, but perhaps only inside words
SKIPPED_MARK, MISSING_MARK = 0.5, 1.0
SKIPPED_BOUNDARY, MISSING_BOUNDARY = 5.0, 5.0
UNMARKED_BOUNDARY = 0.5
"""Where no token marks spaces, the model puts them in; but a mark stays glued to its word."""
_COMMON_LETTERS = 64
_MATCH_BYTES = 70  # in a dictionary, before it is packed


class TokenCosts(NamedTuple):
    matches: Mapping[int, float]  # by symbol; any other is impossible
    skip: float


def pack_costs(tokens: Sequence[TokenCosts], missing: Sequence[float]) -> Costs:
    rows = (sorted(token.matches.items(), key=lambda match: match[1]) for token in in_turns(tokens))
    return Costs(
        first=np.cumsum([0, *(len(token.matches) for token in tokens)], dtype=np.int32),
        matches=np.fromiter(((n, *match) for n, row in enumerate(rows) for match in row), MATCH),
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
    if alphabet.kind != "phones":
        return letter_costs(alphabet, symbols, edits=True)
    checkpoint(_MATCH_BYTES * len(alphabet.symbols) * len(symbols))
    missing = missing_phones(symbols)
    missing[BOUNDARY_SYMBOL] = MISSING_BOUNDARY if BOUNDARY in alphabet.symbols else 0.0
    boundary = TokenCosts({BOUNDARY_SYMBOL: 0.0}, SKIPPED_BOUNDARY)
    tokens = [
        boundary
        if token == BOUNDARY
        else TokenCosts(*phone_costs(token, symbols, alphabet.certain))
        for token in in_turns(alphabet.symbols)
    ]
    return tokens, missing


def letter_costs(
    alphabet: Alphabet, symbols: tuple[str, ...], *, edits: bool, plain: bool = False
) -> tuple[list[TokenCosts], list[float]]:
    """Each token is heard as itself, so that the output is a path of the input.

    With `edits`, for a model that cannot read every path, a letter may also be wrong, extra or
    missing. If `plain`, a mark may stand for a space, and an apostrophe for nothing.
    """
    tokens = set(alphabet.symbols)
    checkpoint(_MATCH_BYTES * len(tokens) * (_COMMON_LETTERS // 2 if edits else 1))
    priced = {token: _letter(token, symbols, edits, plain) for token in in_turns(tokens)}
    missing = [MISSING_LETTER if s.isalnum() else MISSING_MARK for s in symbols]
    missing[BOUNDARY_SYMBOL] = MISSING_BOUNDARY
    missing = missing if edits else [math.inf] * len(symbols)
    if BOUNDARY not in alphabet.symbols:
        missing[BOUNDARY_SYMBOL] = UNMARKED_BOUNDARY
    return [priced[token] for token in alphabet.symbols], missing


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


def own_symbols(token: str, symbols: tuple[str, ...]) -> dict[int, float]:
    """The symbols as which a token is heard unchanged. Any token has one, if only OTHER_SYMBOL."""
    index = _numbered(symbols)
    same = _same_letter(token.replace("’", "'"), index)
    if is_mark(token) and ANY_MARK in index:
        rare = {index[ANY_MARK]: AS_ANY_MARK} if same else {index[ANY_MARK]: 0.0, OTHER_SYMBOL: 0.0}
        return rare | same
    return same or {OTHER_SYMBOL: 0.0}


def is_mark(token: str) -> bool:
    return len(token) == 1 and unicodedata.category(token)[0] not in "LMN"


def _letter(token: str, symbols: tuple[str, ...], edits: bool, plain: bool) -> TokenCosts:
    if token == BOUNDARY:
        return TokenCosts({BOUNDARY_SYMBOL: 0.0}, SKIPPED_BOUNDARY if edits else math.inf)
    if is_special(token):
        return TokenCosts({}, 0.0)
    own = own_symbols(token, symbols)
    if is_mark(token):
        if plain and token not in "'’":
            return TokenCosts(own | {BOUNDARY_SYMBOL: 0.0}, SKIPPED_MARK if edits else math.inf)
        return TokenCosts(own, SKIPPED_MARK if edits or plain else math.inf)
    if not edits:
        return TokenCosts(own, math.inf)
    common = range(len(RESERVED_SYMBOLS), min(len(symbols), _COMMON_LETTERS))
    wrong = {number: WRONG_LETTER for number in common if symbols[number].isalnum()}
    return TokenCosts(wrong | own, SKIPPED_LETTER)
