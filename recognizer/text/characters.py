"""What each character is to a model: its kind, and the tokens that the search hears for it.

Token numbers are the network's own symbol numbers, followed by `Characters.any_mark`. The table
has a row for every code point, and Python fills a row in when its character first turns up.
"""

import re
import unicodedata
from collections import Counter

import numpy as np

from lattice.edges import EMPTY
from lexicon.networks.letters.marks import LINE_END
from lexicon.networks.letters.typography import Typography
from lexicon.networks.network import BOUNDARY_SYMBOL, OTHER_SYMBOL, Network
from recognizer.search.costs import letter_symbols

UNSEEN = 0
LOWER, UPPER, DIGIT = 1, 2, 3  # a letter without case counts as lower
SPACE, NEWLINE = 4, 5
ATTACHED = 6  # an accent, a joiner or a control: part of the character before it
FOREIGN, PROTECTED = 7, 8  # the first character of a stretch that passes through whole
WITHIN = 9  # the rest of such a stretch
OPENING, CLOSING, JOINING, STANDING = 10, 11, 12, 13  # marks, by the spaces round them
CONTEXTUAL = 14  # a mark whose spaces depend on its neighbours
PAIRED = 15  # a quote that opens and closes by turns

MOST_TOKENS = 3
"""A ligature is heard as its letters."""

CHARACTER = np.dtype([("tokens", np.int32, MOST_TOKENS), ("count", np.int8), ("kind", np.int8)])

_MARKS = {
    **dict.fromkeys("#¿¡§", OPENING),
    **dict.fromkeys(",;!?%‰°…™®", CLOSING),
    **dict.fromkeys("/\\_@+=*<>|^~`—·×", JOINING),
    **dict.fromkeys(".:'’-–&", CONTEXTUAL),
    '"': PAIRED,
}
_CATEGORIES = {"Ps": OPENING, "Pi": OPENING, "Pe": CLOSING, "Pf": CLOSING, "Sc": CONTEXTUAL}
_HEARD_AS = {"’": "'", "ʼ": "'", "‐": "-", "‑": "-", "。": "!", "！": "!", "？": "?"}
_PLAIN_LETTERS = {"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ı": "i", "ə": "e", "ŋ": "n"}
_ZERO_WIDTH_SPACE = "\u200b"
_LATIN_NAME = re.compile(r"LATIN \w+ LETTER (\w) WITH")


class Characters:
    """Shared by all streams of a segmenter. Threads that fill in one row write the same thing."""

    def __init__(self, network: Network, typography: Typography) -> None:
        self._index = network.index
        self.any_mark = len(network.symbols)
        self.line_end = network.index.get(LINE_END, BOUNDARY_SYMBOL)
        letters = [s for s in network.symbols if len(s) == 1 and s.isalpha()]
        self._scripts = set(map(_script, letters))
        self.is_wide = Counter(map(_is_wide, letters))[True] > len(letters) / 2
        self._marks = _MARKS | {
            **dict.fromkeys(typography.opening, OPENING),
            **dict.fromkeys(typography.closing, CLOSING),
            **dict.fromkeys(typography.standing, STANDING),
            **dict.fromkeys(typography.paired, PAIRED),
        }
        self.table = np.zeros(0x110000, CHARACTER)

    def learn(self, text: str) -> None:
        """Fill in the rows of a text's characters."""
        for character in set(text):
            if self.table[ord(character)]["kind"] == UNSEEN:
                kind, tokens = self._describe(character)
                self.table[ord(character)] = (tokens * MOST_TOKENS)[:MOST_TOKENS], len(tokens), kind

    def _describe(self, character: str) -> tuple[int, list[int]]:
        category = unicodedata.category(character)
        listed = self._index.get(character, self._index.get(_HEARD_AS.get(character, "")))
        if character in "\n\r":
            return NEWLINE, [self.line_end]
        if character.isspace():
            return SPACE, [BOUNDARY_SYMBOL]
        if character == _ZERO_WIDTH_SPACE:  # it ends a word, but is no room between two
            return ATTACHED, [BOUNDARY_SYMBOL]
        if (
            category[0] == "M"
            or category in ("Cc", "Cf")
            or "\U0001f3fb" <= character <= "\U0001f3ff"
        ):
            return ATTACHED, [EMPTY if listed is None else listed]
        if category == "Nd":
            return DIGIT, [self._index.get(str(int(character)), self.any_mark)]
        if category[0] == "L" and (tokens := self._letter(character)):
            return UPPER if category in ("Lu", "Lt") else LOWER, tokens[:MOST_TOKENS]
        return self._mark_kind(character, category), [self.any_mark if listed is None else listed]

    def _letter(self, letter: str) -> list[int]:
        """The tokens of a letter; none if the model does not read its script."""
        lower = _HEARD_AS.get(letter, letter).lower()
        named = _LATIN_NAME.match(unicodedata.name(letter, ""))
        plain = _PLAIN_LETTERS.get(lower) or (named[1].lower() if named else lower)
        for form in letter, unicodedata.normalize("NFKC", letter).casefold(), plain:
            found = [letter_symbols(part, self._index)[:1] for part in form]
            if all(found):
                return [symbols[0] for symbols in found]
        return [OTHER_SYMBOL] if _script(letter) in self._scripts else []

    def _mark_kind(self, character: str, category: str) -> int:
        if self.is_wide and category[0] == "P" and character not in "%-/_":
            return STANDING  # as segmented Chinese and Japanese are written
        if category == "No":
            return CLOSING
        if _is_wide(character):
            return FOREIGN
        kind = self._marks.get(character) or _CATEGORIES.get(category)
        return kind or (JOINING if category in ("Pd", "Pc", "Sk", "Sm") else _other_kind(category))


def _other_kind(category: str) -> int:
    return CLOSING if category == "Po" else FOREIGN


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def _is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in ("W", "F")
