"""What it costs for one shape of character to follow another.

The language model sees folded words, and marks as words of their own. These costs, in its nats,
are all that the search knows of case, and of where a mark stands. They weigh rivals in the input
against each other, and can add nothing to it. They were set on the OCR development sets.
"""

import math
import unicodedata
from collections.abc import Sequence

import numpy as np

from lattice.compiled import Array
from recognizer.search.shapes import (
    CAPITAL,
    CLOSING,
    DIGIT,
    FOREIGN,
    JOINING,
    LOWER,
    OPENING,
    SHAPES,
    SIGN,
    START,
    STOP,
    UPPER,
)

LETTERS = (LOWER, CAPITAL, UPPER, FOREIGN)
MARKS = (OPENING, CLOSING, STOP, JOINING, SIGN)

LETTER_BONUS = 1.2
"""Each letter costs the language model something, so without this it would drop doubtful ones."""
NAME_BONUS = 4.0
"""A word with a capital is that much likelier to be unknown."""
NEW_SCRIPT = 8.0
"""A foreign word costs nothing after another. Else it costs what an everyday word does."""
_NATIVE = (LOWER, CAPITAL, UPPER)
_ANY_LETTER_OR_DIGIT = (*LETTERS, DIGIT)

# Rows are (shapes before, shapes after, cost); a later row replaces an earlier one.
_Rows = tuple[tuple[Sequence[int], Sequence[int], float], ...]
_WITHIN: _Rows = (
    ([START], [UPPER], 1.5),
    ([START], [OPENING], -2.0),
    ([START], [JOINING, DIGIT], -1.0),
    ([START], [SIGN], 3.0),
    ([START], [CLOSING, STOP], 5.0),
    ([LOWER], [UPPER], 5.0),
    ([CAPITAL], [UPPER], 1.5),
    ([UPPER], [LOWER], 3.0),
    (LETTERS, [DIGIT, SIGN], 4.0),
    ([DIGIT], LETTERS, 4.0),
    (LETTERS, [OPENING], 5.0),
)
# The model charges a mark as it does a rare word, which is too much for one in its usual place.
_GLUED: _Rows = (
    (_ANY_LETTER_OR_DIGIT, [CLOSING, JOINING], -3.0),
    (_ANY_LETTER_OR_DIGIT, [STOP], -2.5),
    (MARKS, MARKS, -1.0),
    ([CLOSING, STOP], LETTERS, 5.0),
    ([SIGN], LETTERS, 4.0),
    (LETTERS, [DIGIT], 6.0),
    ([DIGIT], LETTERS, 6.0),
    ([DIGIT], [DIGIT], 10.0),
    (LETTERS, LETTERS, 10.0),
)


def shape_of(character: str) -> int:
    category = unicodedata.category(character[0])
    if category[0] in "LM":
        return UPPER if character.isupper() else LOWER
    if category == "Nd":
        return DIGIT
    if character in "\"'’/" or category in ("Pd", "Zs", "Cf"):
        return JOINING
    if character in "¿¡" or category in ("Ps", "Pi"):
        return OPENING
    if character in ".!?":
        return STOP
    return CLOSING if character in ",:;%…。，、！？；：।،؟" or category in ("Pe", "Pf") else SIGN


def shape_costs(is_closed: bool) -> tuple[Array, Array]:
    """`Writing.within` and `Writing.glued`. In a closed model only marks are glued to words."""
    within = np.zeros((SHAPES, SHAPES), np.float32)
    for before, after, cost in _WITHIN:
        within[np.ix_(before, after)] = cost
    glued = within.copy()
    for before, after, cost in _GLUED:
        glued[np.ix_(before, after)] = cost
    if is_closed:
        glued[np.ix_(_ANY_LETTER_OR_DIGIT, _ANY_LETTER_OR_DIGIT)] = math.inf
    else:
        within[:, _NATIVE] -= LETTER_BONUS
        glued[:, _NATIVE] -= LETTER_BONUS
    return within.reshape(-1), glued.reshape(-1)
