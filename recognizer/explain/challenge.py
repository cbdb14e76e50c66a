"""Why not a word that the user names? The search may have pruned it before it was finished.

The input is decoded again with the word boosted. The least boost with which it wins, found by
halving, says how far behind it was, and that decoding shows where it would stand.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from recognizer.engine.vocabulary import MAX_BOOST
from recognizer.explain.contests import Contest, compare, winning_path
from recognizer.words import WordEdge

_PRECISION = 0.1
_NUDGE = 0.02


class Challenge(NamedTuple):
    phrase: str
    boost: float
    """The least with which it wins: 0 if it has won already, and infinite if none will do."""
    contest: Contest | None


def challenge(
    phrase: str,
    path: Sequence[WordEdge],
    decode: Callable[[Mapping[str, float]], Sequence[WordEdge]],
) -> Challenge:
    """``decode`` gives the word lattice with phrases boosted by the amounts given."""
    if _holds(path, phrase):
        return Challenge(phrase, 0.0, None)
    low, high = 0.0, 2.0
    while not _holds(rival := winning_path(decode({phrase: high})), phrase):
        if high >= MAX_BOOST:
            return Challenge(phrase, float("inf"), None)
        low, high = high, min(2 * high, MAX_BOOST)
    while high - low > _PRECISION:
        middle = (low + high) / 2
        if _holds(found := winning_path(decode({phrase: middle})), phrase):
            high, rival = middle, found
        else:
            low = middle
    contest = compare(path, rival, 0)
    # The rival's language score includes the boost, at a weight that one more decoding shows.
    nudged = winning_path(decode({phrase: min(high + _NUDGE, MAX_BOOST)}))
    if contest is None or high + _NUDGE > MAX_BOOST or compare(nudged, rival, 0):
        return Challenge(phrase, high, None)
    lent = high * (_language(nudged) - _language(rival)) / _NUDGE
    return Challenge(phrase, high, contest._replace(language=contest.language + lent))


def _language(path: Sequence[WordEdge]) -> float:
    return sum(edge.language for edge in path)


def _holds(path: Sequence[WordEdge], phrase: str) -> bool:
    return says(" ".join(edge.word.text for edge in path), phrase)


def says(text: str, phrase: str) -> bool:
    return f" {' '.join(phrase.split())} ".casefold() in f" {text} ".casefold()
