"""What the ranking asks of a scorer."""

import math
from collections.abc import Callable, Iterable, Sequence

from lattice.errors import LexchartError
from lexicon.networks.network import ROUTES
from recognizer.words import Word

_CLOSING_MARKS = frozenset(".,;:!?)]}%”’…")
_OPENING_MARKS = frozenset("([{“‘¿¡")


class Scorer:
    """A judge of competing readings. Override `score_word`, `score_readings` or both.

    Scores are natural logarithms, and higher is better. Streams and threads share one scorer; one
    that keeps state gives each utterance its own from `begin`.
    """

    weight: float = 0.5
    """What a score is multiplied by, unless `Settings.rescore_weight` says otherwise."""
    routes: tuple[str, ...] = ROUTES
    """It is asked only about words by these routes, and about readings that differ in one."""

    @property
    def name(self) -> str:
        """What `explain` and error messages call it."""
        return type(self).__name__

    def score_word(self, word: Word) -> float:
        """The score of a word, whatever its neighbours. It counts on every path through it."""
        return 0.0

    def score_readings(
        self, before: Sequence[str], readings: Sequence[Sequence[Word]], is_end: bool
    ) -> Sequence[float]:
        """A score for each of the best few readings of one stretch. Only differences count.

        Args:
            before: The last words given out in this utterance or line.
            readings: The ways to go on from there, the search's favourite first.
            is_end: Whether the utterance or line ends with them.
        """
        return [0.0] * len(readings)

    def begin(self) -> "Scorer":
        """The scorer whose `score_readings` serves one utterance or line, and is then let go."""
        return self


class TextScorer(Scorer):
    """A function from a text to its log probability, as a scorer."""

    def __init__(self, function: Callable[[str], float]) -> None:
        self._function = function

    @property
    def name(self) -> str:
        return getattr(self._function, "__name__", type(self._function).__name__)

    def score_readings(
        self, before: Sequence[str], readings: Sequence[Sequence[Word]], is_end: bool
    ) -> Sequence[float]:
        return [self._function(as_text([*before, *(w.text for w in each)])) for each in readings]


def judges_words(scorer: Scorer) -> bool:
    return type(scorer).score_word is not Scorer.score_word


def judges_readings(scorer: Scorer) -> bool:
    kind = type(scorer)
    return kind.score_readings is not Scorer.score_readings or kind.begin is not Scorer.begin


def as_text(words: Iterable[str]) -> str:
    """Words with spaces between them. In text, a mark is a word, and clings to its neighbour."""
    pieces: list[str] = []
    for word in words:
        if pieces and word[:1] not in _CLOSING_MARKS and pieces[-1][-1:] not in _OPENING_MARKS:
            pieces.append(" ")
        pieces.append(word)
    return "".join(pieces)


def checked(scorer: Scorer, scores: Iterable[float], count: int) -> list[float]:
    """Scores as floats. Minus infinity rules a reading out; NaN would pick a winner by chance."""
    try:
        numbers = [float(score) for score in scores]
    except (TypeError, ValueError):
        raise LexchartError(f"the scorer {scorer.name} must give numbers") from None
    if len(numbers) != count:
        raise LexchartError(
            f"the scorer {scorer.name} gave {len(numbers)} scores for {count} readings"
        )
    if not all(number < math.inf for number in numbers):
        raise LexchartError(f"the scorer {scorer.name} gave a score that is NaN or infinite")
    return numbers
