"""What the ranking asks of a scorer."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from lattice.errors import LexchartError
from lexicon.networks.network import ROUTES
from recognizer.words import Word

Result = TypeVar("Result")

_RULED_OUT = -1e9  # finite, so that the search decides among readings that are all ruled out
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


class Weighted(NamedTuple):
    """A scorer as the ranking calls it: its scores are checked, and multiplied by a weight."""

    scorer: Scorer
    weight: float

    def begin(self) -> "Weighted":
        return Weighted(self._call(self.scorer.begin), self.weight)

    def of_word(self, word: Word) -> float:
        if word.route not in self.scorer.routes:
            return 0.0
        return self._checked(self._call(self.scorer.score_word, word))

    def of_readings(
        self, before: Sequence[str], readings: Sequence[Sequence[Word]], is_end: bool
    ) -> list[float]:
        given = self._call(lambda: list(self.scorer.score_readings(before, readings, is_end)))
        if len(given) != len(readings):
            raise self._fault(f"gave {len(given)} scores for {len(readings)} readings")
        return list(map(self._checked, given))

    def _call(self, method: Callable[..., Result], *arguments: object) -> Result:
        try:
            return method(*arguments)
        except LexchartError:
            raise
        except Exception as error:  # it is the user's code, and may raise anything
            raise self._fault(f"failed: {type(error).__name__}: {error}") from error

    def _checked(self, score: object) -> float:
        """Minus infinity rules a reading out, but NaN would pick a winner by chance."""
        if not hasattr(score, "__float__"):
            raise self._fault(f"gave a {type(score).__name__}, and not a number")
        if not (number := self._call(float, score)) < math.inf:
            raise self._fault(f"gave the score {number}")
        return self.weight * max(number, _RULED_OUT)

    def _fault(self, what: str) -> LexchartError:
        return LexchartError(f"the scorer {self.scorer.name} {what}")
