"""The script of a letter or word-piece input: what its tokens can write, and how words come out.

Tokens of both cases are given out as they were heard. Tokens of one case say nothing of case, so
there a word is spelled as the model spells it, wherever that agrees with what was heard.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from lattice.conventions import is_special, joined_bytes, written_as
from lattice.edges import BOUNDARY, Alphabet
from lexicon.networks.letters.marks import ANY_MARK
from lexicon.networks.network import OTHER_SYMBOL, RESERVED_SYMBOLS, Network
from recognizer.engine.shape_costs import NAME_BONUS, NEW_SCRIPT, shape_costs, shape_of
from recognizer.engine.trimming import trimmed
from recognizer.search.chart import Costs
from recognizer.search.costs import is_mark, own_symbols
from recognizer.search.shapes import (
    CAPITAL,
    FOREIGN,
    LOWER,
    NO_SHAPE,
    SHAPES,
    START,
    UPPER,
    Writing,
)

_CASELESS = "\n"  # goes before a letter that was put for a token with no case, as "o" for "0"
_CACHED_WORDS = 8192
_SAMPLED_LABELS = 200


class Script:
    def __init__(
        self,
        tokens: Alphabet,
        columns: int,
        network: Network,
        costs: Costs,
        *,
        unknown_cost: float,
        is_closed: bool,
        plain: bool = False,
        keeps_spellings: bool = False,
    ) -> None:
        """The first `columns` of the search's `tokens` stand for the input's own."""
        self._tokens, self._network, self._costs = tokens.symbols, network, costs
        letters = {t for t in tokens.symbols if len(t) == 1}
        cases = {letter.isupper() for letter in letters if letter.lower() != letter.upper()}
        self.has_two_cases = len(cases) == 2 and not plain
        self._writable = frozenset(letter.lower().replace("’", "'") for letter in letters)
        self._plain = plain
        self.gives_labels = False
        """Whether words come out as they are listed, however they were heard."""
        self._may_edit = costs.least_missing < np.inf
        self._is_model_upper = _is_upper(network)
        self.trees = trimmed(network, self._writable, plain)
        self.writing = self._writing(columns, unknown_cost, is_closed)
        self.writing.keeps_spellings = keeps_spellings
        self._character = lru_cache(None)(self._character_of)
        self.text = lru_cache(_CACHED_WORDS)(self._text)

    def heard(self, matches: Sequence[int]) -> str:
        """The characters of some matches, with the corrections that they made."""
        text = "".join(map(self._character, matches))
        text = text if text.isascii() else joined_bytes(text)
        return _with_case_of_rest(text) if _CASELESS in text else text

    def as_heard(self) -> list[str]:
        """By match: what it adds to a word that comes out as heard; nothing, if that depends."""
        count = len(self._costs.matches)
        if self._may_edit or self.gives_labels:
            return [""] * count
        # A byte is part of a character, and the lower case of a sigma hangs on its place.
        depends = re.compile(f"[{_CASELESS}Σ\udc80-\udcff]").search
        return ["" if depends(c) else self.unlisted(c) for c in map(self._character, range(count))]

    def unlisted(self, heard: str) -> str:
        """The text of a word that the model has no spelling for."""
        if self.has_two_cases:
            return heard
        return heard.upper() if self._is_model_upper else heard.lower()

    def _text(self, listed: str, heard: str, is_users: bool) -> str:
        """The text of a word that was heard in one way, and is listed in another or the same."""
        writable = "".join(map(self._nearest_writable, listed))
        if (self._may_edit or is_users) and listed != ANY_MARK and _bare(writable) != _bare(heard):
            return _in_case_of(heard, listed) if self.has_two_cases else listed
        if not self.has_two_cases and writable.lower() == heard.lower():
            return listed
        return self.unlisted(heard)

    def _nearest_writable(self, character: str) -> str:
        if character.lower() in self._writable:
            return character
        return "" if is_mark(character) else _bare(character)

    def _character_of(self, match: int) -> str:
        number, symbol, _ = self._costs.matches[match].item()
        token, symbols = str(self._tokens[number]), self._network.symbols
        if symbol in own_symbols(token, symbols) or symbols[symbol] in (
            *RESERVED_SYMBOLS,
            ANY_MARK,
        ):
            return written_as(token)
        if token.lower() == token.upper() and symbols[symbol].isalpha():
            return f"{_CASELESS}{symbols[symbol]}"
        return str(symbols[symbol].upper() if token.isupper() else symbols[symbol])

    def _writing(self, columns: int, unknown_cost: float, is_closed: bool) -> Writing:
        shapes = {token: self._shape(token) for token in set(self._tokens)}
        unknown = np.full((SHAPES, SHAPES), unknown_cost, np.float32)
        unknown[:, UPPER] -= min(NAME_BONUS, max(unknown_cost, 0.0))
        spelled = np.zeros(SHAPES, np.float32)
        if not is_closed:
            # The model knows nothing of foreign letters, so it must not count against them.
            trees, other = self._network.trees, [self._network.symbols[OTHER_SYMBOL]]
            inside, first = self._network.descend(trees.spelled_root, other)
            unknown[:, FOREIGN] = -first - trees.spelled_cost
            unknown[[LOWER, CAPITAL, UPPER, START], FOREIGN] += NEW_SCRIPT
            spelled[FOREIGN] = -self._network.descend(inside, other)[1]
        within, glued = shape_costs(is_closed)
        return Writing(
            is_on=True,
            has_pieces=columns < len(self._tokens),
            has_stops="." in self._writable and not self._plain,
            columns=columns,
            shape=np.array([shapes[token] for token in self._tokens], np.int8),
            within=within,
            glued=glued,
            unknown=unknown.reshape(-1),
            spelled=spelled,
        )

    def _shape(self, token: str) -> int:
        if token == BOUNDARY or is_special(token):
            return NO_SHAPE
        if not is_mark(token) and OTHER_SYMBOL in own_symbols(token, self._network.symbols):
            return FOREIGN
        shape = shape_of(token)
        return LOWER if shape == UPPER and not self.has_two_cases else shape


def _is_upper(network: Network) -> bool:
    """Whether a model writes its words in capitals, as LibriSpeech's language models do."""
    labels = network.labels
    sample = [labels[n] for n in range(0, len(labels), len(labels) // _SAMPLED_LABELS + 1)]
    return sum(map(str.isupper, sample)) > 2 * sum(map(str.islower, sample))


def _with_case_of_rest(text: str) -> str:
    rest, whole = re.sub(f"{_CASELESS}.", "", text), text.replace(_CASELESS, "")
    return whole.upper() if rest.isupper() and len(rest) > 1 else whole


def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold().replace("’", "'"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _in_case_of(heard: str, listed: str) -> str:
    if heard.isupper() and len(heard) > 1:
        return listed.upper()
    return listed[:1].upper() + listed[1:] if heard[:1].isupper() else listed
