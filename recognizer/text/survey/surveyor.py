"""The Python side of the survey: it owns the state of one text, and runs the kernels in turn."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from lattice.compiled import direct
from lexicon.networks.network import Network
from recognizer.engine.vocabulary import UserTrees
from recognizer.text.characters import Characters
from recognizer.text.survey.added import bind_added
from recognizer.text.survey.hyphens import join_broken
from recognizer.text.survey.lines import LINE, NEEDS_GRAMS, REACH, Survey, survey_text
from recognizer.text.survey.speller import GRAM, count_grams
from recognizer.text.survey.tuned import REPAIR_AHEAD, Tuned
from recognizer.text.survey.wordhood import MOST_SYMBOLS, Wordhood
from recognizer.text.window import Window


class Terms(NamedTuple):
    """What the surveys of one segmenter share."""

    network: Network
    characters: Characters
    tuned: Tuned
    repair: bool
    dehyphenate: bool
    max_delay: int


@cache
def _compiled_survey() -> Callable[[Survey, int, bool], int]:
    return direct(survey_text, Survey(), 0, False)


class Surveyor:
    def __init__(self, terms: Terms, window: Window) -> None:
        self._terms, self._window = terms, window
        self._words = Wordhood(
            model=terms.network.trees,
            characters=terms.characters.table,
            any_mark=terms.characters.any_mark,
            grams=np.zeros(0, GRAM),
            unknown=terms.tuned.unknown,
            symbols=np.zeros(MOST_SYMBOLS, np.int64),
            covers=np.zeros(MOST_SYMBOLS + 1),
        )
        self._survey = Survey(
            window=window,
            words=self._words,
            prices=terms.tuned.prices,
            leanings=terms.tuned.leanings,
            first_reach=max(min(REACH, terms.max_delay), 1),
            ahead=REPAIR_AHEAD * terms.repair,
            has_spaces=not terms.characters.is_wide,
        )
        self._run = _compiled_survey()
        self._user: UserTrees | None = None
        self._has_added = False
        self.restart()

    def restart(self) -> None:
        self._survey.line = np.zeros(1, LINE)
        self._joined = self._bound = 0  # how far hyphens, and added words, are settled

    def follow(self, other: "Surveyor") -> None:
        """Go on from where another has got to, in a copy of its window."""
        self._survey.line = other._survey.line.copy()
        self._joined, self._bound = other._joined, other._bound

    def weigh(self, user: UserTrees, end: int, final: bool) -> int:
        """Gather the evidence in the text before `end`. Returns how far it is all in."""
        words = self._words
        if user is not self._user:
            words.added, words.blocked = user.added.trees, user.blocked
            self._user, self._has_added = user, len(user.added.trees.arcs) > 0
        if self._terms.dehyphenate:
            words.grams = count_grams(self._terms.network)
            end = join_broken(words, self._window, self._joined, final)
        self._joined = end
        if self._has_added:
            end = bind_added(words, self._window, self._bound, end, final)
        self._bound = end
        while (ready := self._run(self._survey, end, final)) == NEEDS_GRAMS:
            words.grams = count_grams(self._terms.network)
        return ready
