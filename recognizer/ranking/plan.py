"""Which scorers a search has, with their weights, and how close their rivals must be."""

from collections.abc import Callable, Collection, Sequence

from lexicon.model import Model
from lexicon.networks.network import ROUTES
from recognizer.ranking.loading import load_scorer
from recognizer.ranking.morphology import Fitted, morphological_scorers
from recognizer.ranking.scorer import Weighted, judges_readings, judges_words
from recognizer.ranking.window import Path
from recognizer.settings import RANKING_PARTS, Settings
from recognizer.words import Word

# For a user's scorer. Set with SmolLM2 on the speech development sets, as far as time allows.
_RESCORE_MARGIN = 8.0
_READINGS = 16
_CONTEXT = 2


class Plan:
    """Never changed once made, and shared by all streams with the same settings."""

    observer: Callable[[Sequence[Path]], None] | None = None
    """It is shown the best readings before each choice."""

    def __init__(
        self, scorers: Sequence[Weighted], margin: float, routes: Collection[str] = ()
    ) -> None:
        """Paths compete if they differ in a word by one of `routes`, or by a scorer's routes."""
        self.scorers, self.margin = scorers, margin
        self._of_words = [each for each in scorers if judges_words(each.scorer)]
        self.judge = next((each for each in scorers if judges_readings(each.scorer)), None)
        """The scorer of whole readings. Only a user's can be one."""
        self.readings, self.context = _READINGS, _CONTEXT if self.judge else 0
        routes = {*routes, *(route for scorer, _ in scorers for route in scorer.routes)}
        self.routes = sum(1 << ROUTES.index(route) for route in routes)

    def merit(self, word: Word) -> float:
        """What the scorers of single words add to the score of any path through this one."""
        return sum([each.of_word(word) for each in self._of_words])


def plan_ranking(model: Model, fitted: Fitted | None, settings: Settings) -> Plan | None:
    """None if nothing ranks."""
    scorers, margin = [], 0.0
    if fitted and set(settings.without) != set(RANKING_PARTS):
        own = morphological_scorers(model, fitted, settings.without)
        scorers, margin = [Weighted(each, each.weight) for each in own], fitted.margin
    if settings.rescore is not None:
        scorer = load_scorer(settings.rescore)
        weight = scorer.weight if settings.rescore_weight is None else settings.rescore_weight
        if weight:
            scorers, margin = [*scorers, Weighted(scorer, weight)], _RESCORE_MARGIN
    return Plan(scorers, margin) if scorers else None
