"""Written input: what stands between two spaces is one word, however many the model sees in it.

A word that starts with no boundary before it is *glued* to the last. That one's record is then
copied as a PART, so that a WORD is always a whole written word.
"""

import numpy as np

from lattice.compiled import inlined, inner
from lexicon.networks.network import BOUNDARY_SYMBOL
from recognizer.search.chart import (
    AFTER_WORD,
    LONGEST_WRITTEN,
    WORD,
    Chart,
    Record,
    last_word,
    next_key,
    record_at,
)
from recognizer.search.shapes import CAPITAL, DIGIT, SHAPES, START, UPPER

_GLUE = 0x10000
"""Goes into a history, where no symbol has this number."""


@inlined
def next_shape(before: int, shape: int) -> int:
    return CAPITAL if shape == UPPER and before > UPPER else shape


@inner
def open_word(chart: Chart, new: Record) -> float:
    """Make a copy of a hypothesis ready to start a word on this span. Returns what that costs."""
    parameters, writing = chart.parameters, chart.parameters.writing
    match = max(0.0, -chart.boundary)
    if new.place == AFTER_WORD and chart.boundary < np.inf:
        missing = parameters.costs.missing[BOUNDARY_SYMBOL]
        word = record_at(chart, new.trace)
        if last_word(chart, new.trace) == chart.committed or word.length >= LONGEST_WRITTEN:
            missing = 0.0  # nothing can be added to that word, so a space must do
        elif word.kind == WORD:
            glued = parameters.lm_weight * writing.glued[new.shape * SHAPES + chart.shape]
            if glued + max(0.0, chart.boundary) < match + missing:
                _glue(chart, new, word)
                return float(glued + max(0.0, chart.boundary) - parameters.word_cost)
        match += missing
    new.shape = START
    new.match += match
    return float(match + parameters.lm_weight * writing.within[START * SHAPES + chart.shape])


@inlined
def _glue(chart: Chart, new: Record, word: Record) -> None:
    new.glued, new.history = True, next_key(new.history, _GLUE)
    new.match, new.length, new.began = word.match, word.length, word.start
    if max(new.shape, chart.shape) <= DIGIT:
        new.key = word.key  # so that a blocked word does not get through in two halves
