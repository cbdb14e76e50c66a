"""The morphology's evidence on a built word, as scorers."""

from collections.abc import Callable, Mapping

from lexicon.model import Model
from lexicon.morphology import has_ranking
from recognizer.ranking.scorer import Scorer
from recognizer.settings import RANKING_PARTS, Settings
from recognizer.words import Word

MARGIN = 1.5

_PARTS = {
    "lexicon": ("built", "morphs", "attested", "zipf"),
    "pcfg": ("pcfg", "ungrammatical"),
    "activation": ("activation",),
    "boundaries": ("boundaries",),
}


class _Part(Scorer):
    weight, routes = 1.0, ("built", "spelled")

    def __init__(self, name: str, score: Callable[[Word], float]) -> None:
        self._name, self._score = name, score

    @property
    def name(self) -> str:
        return self._name

    def score_word(self, word: Word) -> float:
        return self._score(word)


def morphological_scorers(model: Model, settings: Settings) -> list[Scorer]:
    if not has_ranking(model) or set(settings.without) == set(RANKING_PARTS):
        return []

    def part(name: str) -> Scorer:
        def score(word: Word) -> float:
            from recognizer.analysis.reranking import witness_of

            witness = witness_of(model)
            morphs = tuple(morph.form for morph in word.morphs) if word._structure else ()
            evidence: Mapping[str, float] = witness.evidence(word.text, morphs)
            is_average = name in settings.without or not morphs
            return sum(
                weight * (mean if is_average else evidence[feature])
                for feature, (weight, mean) in witness.weights.items()
                if feature in _PARTS[name]
            )

        return _Part(name, score)

    return [part(name) for name in _PARTS]
