"""The shapes of written characters, and the tables by which the search prices their order."""

import numpy as np

from lattice.compiled import Struct, array, integer

NO_SHAPE = -1
LOWER, CAPITAL, UPPER, FOREIGN, DIGIT, OPENING, CLOSING, STOP, JOINING, SIGN, START = range(11)
"""CAPITAL is an UPPER letter with none before it. FOREIGN is a letter that the model lacks."""
SHAPES = START + 1


class Writing(Struct):
    """How input whose tokens are part of the answer is read. For any other, `is_on` is 0."""

    is_on = integer()
    has_pieces = integer()  # then its side paths are short: the letters of one word piece
    has_stops = integer()  # then only a full stop ends a sentence, and no pause or last edge
    keeps_spellings = integer()  # whether spelled words stay apart, though their futures are alike
    columns = integer()  # the tokens below this are those that CTC can repeat
    shape = array(np.int8)  # by token
    within = array(np.float32)  # by shape before and shape after, inside one word of the model
    glued = array(np.float32)  # the same, from one word to the next with no space between
    unknown = array(np.float32)  # by shape before and first shape: what a spelled word pays besides
    spelled = array(np.float32)  # by shape: what each further character of it pays besides


NOT_WRITTEN = Writing()
