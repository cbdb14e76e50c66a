"""Tune the objective's weights, and fit confidences, on utterances that the costs have not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from lattice.compiled import Array
from lattice.edges import Alphabet
from lexicon.model import Model
from lexicon.networks.network import Network
from recognizer.adapt.learn import Example, learn_costs
from recognizer.engine.channel import Channel
from recognizer.engine.transcript import Transcript
from recognizer.profile import Profile
from recognizer.search.chart import EVIDENCE
from recognizer.settings import RANKING_PARTS, Settings, Weights

Fold = tuple[Profile, Sequence[Example]]
"""A profile, and examples that it was not learned from."""

_STEPS = {"edge_weight": 0.2, "lm_weight": 0.1, "word_cost": 0.5}
_MOST_STEPS = 6
_CLEAR_GAIN = 0.01
"""A step must remove this share of the errors; less than that is chance."""
_FEWEST_WORDS = 200
"""With fewer words than this, tuning would follow chance."""
_PROBE = 0.01


def cross_folds(examples: Sequence[Example], alphabet: Alphabet, network: Network) -> list[Fold]:
    """Each half with the other's profile. Halves, as files in order keep a speaker together."""
    first, second = examples[: len(examples) // 2], examples[len(examples) // 2 :]
    pairs = ((first, second), (second, first)) if first else ()
    return [(learn_costs(seen, alphabet, None, network), unseen) for seen, unseen in pairs]


def _decode(
    model: Model, folds: Sequence[Fold], weights: Weights
) -> Iterator[tuple[Transcript, Example]]:
    for profile, examples in folds:
        settings = Settings(without=RANKING_PARTS)
        channel = Channel(model, replace(profile, weights=weights), profile.alphabet, settings)
        for example in examples:
            yield channel.decode(example.edges), example


def error_rate(model: Model, folds: Sequence[Fold], weights: Weights) -> float:
    errors = words = 0
    for transcript, example in _decode(model, folds, weights):
        errors += Levenshtein.distance(transcript.text.split(), example.words)
        words += len(example.words)
    return errors / max(words, 1)


def tune(model: Model, folds: Sequence[Fold], weights: Weights) -> Weights:
    """Move each weight in turn for as long as the error rate falls."""
    if sum(len(example.words) for _, examples in folds for example in examples) < _FEWEST_WORDS:
        return weights
    best = error_rate(model, folds, weights)
    for name, size in [*_STEPS.items()] * 2:
        for step in (size, -size):
            for _ in range(_MOST_STEPS):
                trial = weights._replace(**{name: round(getattr(weights, name) + step, 3)})
                if min(trial.edge_weight, trial.lm_weight) <= 0:
                    break
                if (rate := error_rate(model, folds, trial)) >= best * (1 - _CLEAR_GAIN):
                    break
                best, weights = rate, trial
    return weights._replace(confidence=_fit_confidence(model, folds, weights))


def _fit_confidence(model: Model, folds: Sequence[Fold], weights: Weights) -> tuple[float, ...]:
    """Logistic regression of being right on the search's evidence, by Newton's method."""
    right: list[bool] = []
    for transcript, example in _decode(model, folds, weights):
        heard = transcript.text.split()
        wrong = {e.src_pos for e in Levenshtein.editops(heard, example.words) if e.tag != "insert"}
        right += [index not in wrong for index in range(len(heard))]
    evidence = np.column_stack([_evidence(model, folds, weights, n) for n in range(EVIDENCE)])
    fitted = np.zeros(EVIDENCE)
    for _ in range(15):
        chance = 0.5 + 0.5 * np.tanh(evidence @ fitted / 2)
        slope = evidence.T @ (np.array(right) - chance) - (fitted - weights.confidence)
        curve = (evidence.T * (chance * (1 - chance))) @ evidence + np.eye(EVIDENCE)
        fitted += np.linalg.solve(curve, slope)
    return tuple(fitted.round(4).tolist())


def _evidence(model: Model, folds: Sequence[Fold], weights: Weights, index: int) -> Array:
    """One feature of every word. With one weight alone, the confidence gives the feature away."""
    probe = weights._replace(confidence=tuple(_PROBE * np.eye(EVIDENCE)[index]))
    decoded = _decode(model, folds, probe)
    chance = np.array([word.confidence for transcript, _ in decoded for word in transcript.words])
    return np.asarray(np.log(chance / (1 - chance)) / _PROBE)
