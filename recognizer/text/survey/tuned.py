"""The weights of the evidence in spaced text. Each is explained where its struct is declared.

scripts/learn/text_spacing.py set them, on the development texts for spacing. Where two values are
given, the second is for text that nobody has asked to have repaired.
"""

import math
from typing import NamedTuple

from lexicon.networks.letters.typography import Typography
from recognizer.text.survey.leanings import Leanings
from recognizer.text.survey.prices import Prices
from recognizer.text.survey.wordhood import Unknown

REPAIR_BEAM = 6.0
"""How much wider the beam is for repair, so that a hypothesis can afford a false space."""
REPAIR_AHEAD = 40
"""How many characters beyond a gap are evidence of how broken its line is."""
_SOLID_COMPOUND = 4.0
"""At 6, repair splits new Dutch compounds; at 2, it misses many spaces there and in German."""


class Tuned(NamedTuple):
    unknown: Unknown
    prices: Prices
    leanings: Leanings


def tuned(repairs: bool, mark_cost: float, typography: Typography) -> Tuned:
    unknown, leanings = _unknown(repairs), _leanings()
    if typography.compounds:
        unknown.compound = _SOLID_COMPOUND
    if typography.clips:
        leanings.before_ending = -math.inf
    return Tuned(unknown, _prices(repairs, mark_cost), leanings)


def _leanings() -> Leanings:
    return Leanings(
        before_comma=2.5,
        before_dot=2.0,
        before_stop=-4.0,
        before_ending=0.0,
        in_bracket=1.0,
        in_square_bracket=-4.0,
        after_hyphen=-0.7,
        by_hyphen=-4.0,
        by_mark=-5.0,
        in_year=0.4,
        in_number=-3.0,
        function_hump=2.0,
        lower_hump=0.5,
        hump=0.2,
        after_acronym=1.0,
        in_ordinal=1.0,
        before_initial=-3.0,
        after_letter=-2.0,
        short_hump=-5.0,
        function_number=2.0,
        long_word_number=0.3,
        word_number=-2.0,
        after_comma=2.0,
        after_odd_comma=-0.5,
        after_sentence=2.0,
        after_dot=-3.0,
        after_bracket=-2.0,
        before_bracket=-1.5,
        before_quote=0.3,
    )


def _unknown(repairs: bool) -> Unknown:
    return Unknown(
        lower=6.5,
        capital=3.5,
        acronym=3.0,
        acronym_letter=3.0,
        compound=8.0 if repairs else 6.0,
        least_part=9.0,
        typo=7.0,
        typo_letter=3.0,
        apart=1.0 if repairs else 2.0,
    )


def _prices(repairs: bool, mark_cost: float) -> Prices:
    return Prices(
        repairs=repairs,
        mark_cost=mark_cost,
        missing=7.0 if repairs else 9.0,
        missing_relief=4.0,
        glued=5.0,
        in_name=1.0,
        hump=3.0,
        most_missing=math.inf if repairs else 4.0,
        together=14.0,
        false=8.0,
        false_relief=5.0,
        burst_relief=5.0,
        mixed_case=6.0,
        acronym=1.0,
        variable=2.0,
        before_hyphen=1.0,
        fragment=0.3,
        lean=0.0 if repairs else -4.0,
        lean_relief=5.5,
        lean_burst=4.0,
        split_doubt=6.0,
        join_doubt=7.0,
        title_doubt=4.0,
        half_broken=0.8,
        half_burst=2.0,
        weak_sign=0.15,
        half_code=1.0 if repairs else 0.7,
        code_denial=3.0,
        missing_in_code=2.0 if repairs else 5.0,
        false_in_code=2.0,
        lean_in_code=4.0 if repairs else 6.0,
    )
