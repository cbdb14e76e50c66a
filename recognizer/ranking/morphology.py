"""The morphology's evidence on words that are not listed, as scorers, and its fitted weights."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from lattice.errors import LexchartError
from lexicon.model import Model
from lexicon.model.parts import Part
from lexicon.morphology import has_ranking
from recognizer.ranking.scorer import Scorer
from recognizer.words import Word

InputKind = Literal["phones", "typed", "letters", "text"]
"""Weights hang on the input's noise: a front end's phones or letters, typed phones, or text."""

UNLISTED = ("built", "spelled")
PARTS = {
    "lexicon": (*UNLISTED, "alone", "letters", "morphs", "attested", "zipf", "listed", "search"),
    "pcfg": ("pcfg", "ungrammatical"),
    "activation": ("activation",),
    "boundaries": ("boundaries",),
}
"""The scorers, and the evidence that each weighs."""
EVIDENCE = tuple(name for names in PARTS.values() for name in names)

_MARGIN = "margin"
_FIRST_MARGIN = 1.5  # for the first release's weights, which name none
_WIDEST_MARGIN = 50.0
_PART = "ranking"


@dataclass(frozen=True)
class Fitted:
    margin: float
    """How far a path may trail in the search, and yet be ranked."""
    weights: Mapping[str, tuple[float, float]]
    """For each piece of evidence, its weight and its mean."""

    def as_table(self) -> dict[str, list[float]]:
        """As it is stored, in a model or a profile."""
        return {_MARGIN: [self.margin, 0.0]} | {n: list(pair) for n, pair in self.weights.items()}

    @classmethod
    def from_table(cls, table: Mapping[str, Sequence[float]]) -> "Fitted | None":
        """None if it holds no weights."""
        try:
            pairs = {name: (float(weight), float(mean)) for name, (weight, mean) in table.items()}
        except (AttributeError, TypeError, ValueError):
            raise LexchartError("the ranking's weights must be pairs of numbers") from None
        margin, _ = pairs.get(_MARGIN, (_FIRST_MARGIN, 0.0))
        if not (0 < margin <= _WIDEST_MARGIN and math.isfinite(sum(map(sum, pairs.values())))):
            raise LexchartError("the ranking's weights are out of range")
        weights = {name: pairs[name] for name in EVIDENCE if name in pairs}
        return cls(margin, weights) if weights else None


def fitted_for(model: Model, kind: InputKind) -> Fitted | None:
    """A model has weights only for the kinds of input on which they were found to help."""
    if not has_ranking(model):
        return None
    if model.has(_PART):
        return model.view(_PART, _read_part).get(kind)
    return model.view("analyzer", _read_first_release) if kind == "phones" else None


def with_fitted(model: Model, fitted: Mapping[InputKind, Fitted]) -> Model:
    """The model with these weights in place of any that it has."""
    return model.with_part(_PART, Part({kind: f.as_table() for kind, f in fitted.items()}, {}))


def _read_part(part: Part) -> dict[str, Fitted | None]:
    return {kind: Fitted.from_table(table) for kind, table in part.meta.items()}


def _read_first_release(analyzer: Part) -> Fitted | None:
    return Fitted.from_table(analyzer.meta["reranking"])


def evidence_of(model: Model, word: Word) -> Mapping[str, float]:
    """Of a word spelled from phones, or a very long one, only the route is known."""
    from recognizer.analysis.witness import witness_of

    morphs = tuple(morph.form for morph in word._structure.morphs) if word._structure else ()
    known = {} if word.phones else witness_of(model).evidence(word.text, morphs)
    return {route: word.route == route for route in UNLISTED} | {"alone": word._is_alone} | known


class MorphologyScorer(Scorer):
    """One of PARTS. What is switched off or unknown counts as average, so that it tilts nothing."""

    weight, routes = 1.0, UNLISTED

    def __init__(self, name: str, model: Model, fitted: Fitted, is_on: bool) -> None:
        self._name, self._model, self._is_on = name, model, is_on
        self._weights = {n: fitted.weights[n] for n in PARTS[name] if n in fitted.weights}

    @property
    def name(self) -> str:
        return self._name

    def score_word(self, word: Word) -> float:
        evidence = evidence_of(self._model, word) if self._is_on else {}
        return sum(w * evidence.get(name, mean) for name, (w, mean) in self._weights.items())


def morphological_scorers(model: Model, fitted: Fitted, without: Collection[str]) -> list[Scorer]:
    return [MorphologyScorer(name, model, fitted, name not in without) for name in PARTS]
